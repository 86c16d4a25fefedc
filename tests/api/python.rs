//! The Python example.

#[path = "../../examples/python/checks.rs"]
mod checks;
#[path = "../../examples/python/syntax.rs"]
pub mod syntax;
#[path = "../../examples/python/visitors.rs"]
mod visitors;

use grammar_runtime::{__private::Shortcuts, ErrorKind, Spanned};
use syntax::python::{self, Expr, Simple, Stmt, Str, Visit, VisitMut};

use crate::{failure, message, on_every_engine};

const MODULE: &str = r#"
from . import (a as b,
               c,)

@decorated(1, *x, key=2, **rest)
async def f[T: int, *Ts](a, /, b=1, *c: *Ts, d, **e) -> T:
    """Two
    lines."""
    with (g() as h, i):  # a comment

        x: int = yield from \
            await j[1:2, ::3, *k]
    try: pass
    except* E as e: raise
    finally: del a.b, (c)

class C(B): match = case = type = _ = lambda *, k=1: -k ** 2 if not k else {**k, 1: 2}

match (x), y:
    case [1 | -2 + 3j, *_] | {"k": C(0, n=a.b), **rest} if z := 1: pass
type A = [n async for n, in m if n is not None]
"#;

fn expr(source: &str) -> Expr<'_> {
    match on_every_engine!(python::module(), parse(source)).unwrap().pop().map(|stmt| stmt.node) {
        Some(Stmt::Simple(mut line)) => match line.pop().map(|simple| simple.node) {
            Some(Simple::Expr(expr)) => expr.node,
            other => panic!("{other:?}"),
        },
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_module_needs_no_search_of_the_whole_input() {
    let local = Shortcuts { search: false, ..Shortcuts::NO_CHART };
    let module = on_every_engine!(python::module(), parse(MODULE)).unwrap();
    assert_eq!((module.len(), &module), (5, &python::module().__shortcuts(local).parse(MODULE).unwrap()));
}

#[test]
fn files_may_be_saved_in_any_usual_way() {
    let tabs = MODULE.replace("    ", "\t");
    for source in
        [MODULE.replace('\n', "\r\n"), MODULE.replace('\n', "\r"), tabs, format!("\u{feff}{}", MODULE.trim())]
    {
        assert_eq!(python::module().parse(&source).unwrap().len(), 5, "{source}");
    }
}

#[test]
fn operators_nest_as_in_python() {
    struct Parts(Vec<&'static str>, &'static str);
    impl<'i> Visit<'i> for Parts {
        fn visit_expr(&mut self, node: &Spanned<Expr<'i>>) {
            self.0.push(&self.1[node.span.clone()]);
            python::walk_expr(self, node);
        }
    }
    let parts = |source| {
        let mut parts = Parts(Vec::new(), source);
        parts.visit_stmt(&python::module().parse(source).unwrap()[0]);
        parts.0
    };
    assert_eq!(parts("-a ** -b ** c"), ["-a ** -b ** c", "a ** -b ** c", "a", "-b ** c", "b ** c", "b", "c"]);
    assert_eq!(parts("(a) is not b"), ["(a) is not b", "(a)", "a", "b"]);
}

#[test]
fn visitors_list_functions_and_end_statements_where_python_does() {
    const SOURCE: &str = "class A:\n  def f(): pass  # b\n\n  async def g():\n    def h(): 1\n\nx";
    let (mut module, mut functions) =
        (python::module().parse(SOURCE).unwrap(), visitors::Functions::default());
    functions.visit_stmt(&module[0]);
    let found: Vec<_> =
        functions.found.iter().map(|name| (name.as_str(), &SOURCE[name.span.clone()])).collect();
    assert_eq!(found, [("A.f", "f"), ("A.g", "g"), ("A.g.h", "h")]);
    visitors::Trimmer::default().visit_stmt_mut(&mut module[0]);
    assert_eq!(&SOURCE[module[0].span.end..], "\n\nx");
}

#[test]
fn f_strings_nest() {
    let Expr::Strings(parts) = expr("f'{{a}} {f'{b!r:>{c}}' # d\n}\\N{DASH}'") else { panic!() };
    let [Str::Formatted(outer)] = &parts[..] else { panic!("{parts:?}") };
    assert_eq!((outer.head, outer.fields.len(), outer.fields[0].1), ("{{a}} ", 1, "\\N{DASH}"));
    assert!(format!("{outer:?}").contains(r#"conversion: Some("r"), spec: Some(Text { head: ">""#));
}

#[test]
fn what_python_refuses_is_refused() {
    for source in [
        "a + not b",
        "f(x for x in y, 1)",
        "(*a)",
        "(class)",
        "'''a'",
        "f'{a'",
        "f'}'",
        "a = 1 +\n2",
        "try: a\nb",
        "a := 1",
    ] {
        assert!(on_every_engine!(python::module(), check(source)).is_err(), "{source}");
    }
    for source in [
        "f() = 1",
        "a, b += 1",
        "def f(a=1, b): pass",
        "f(a=1, b)",
        "del *a",
        "for 1 in a: b",
        "f'{a!x}'",
        "b'é'",
    ] {
        assert!(python::module().parse(source).is_err(), "{source}");
    }
}

#[test]
fn errors_speak_of_columns_and_brackets() {
    let error = |source| message(on_every_engine!(python::module(), parse(source)));
    assert_eq!(
        error("if a:\n    b\n  c\n"),
        r#"wrong indentation: expected column 0 or 4, found "c" in column 2 at 3:3"#
    );
    assert_eq!(error("x = (1 +\n  )"), r#"expected an expression, found ")" at 2:3"#);
    for unfinished in ["if a:\n", "f(a,\n", "'''a\n", "f'{a"] {
        assert_eq!(failure(python::module().parse(unfinished)).0, ErrorKind::Incomplete, "{unfinished}");
    }
}
