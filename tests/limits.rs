//! No input overflows the stack or hangs. Tests run on 1 MiB threads, in a debug or a release build.

#[path = "../examples/json/syntax.rs"]
mod json;
#[path = "../examples/lua/syntax.rs"]
#[allow(dead_code, reason = "only the grammar is used")]
mod lua;

use std::hint::black_box;

use grammar_runtime::{ErrorKind, ErrorKind::*, grammar};

const MILLION: usize = 1_000_000;

/// The kind of the error, on a thread with the stack that the limits are made for.
fn kind<T>(parse: impl FnOnce() -> Result<T, grammar_runtime::Error> + Send) -> Option<ErrorKind> {
    kind_on(1 << 20, parse)
}

fn kind_on<T>(
    stack: usize,
    parse: impl FnOnce() -> Result<T, grammar_runtime::Error> + Send,
) -> Option<ErrorKind> {
    let thread = std::thread::Builder::new().stack_size(stack);
    std::thread::scope(|scope| {
        thread.spawn_scoped(scope, || parse().err().map(|error| error.kind())).unwrap().join().unwrap()
    })
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn ordinary_nesting_parses() {
    assert_eq!(kind(|| json::json::value().parse(&nested("[", "", "]", 500)).map(drop)), None);
    assert_eq!(
        kind(|| lua::lua::block().parse(format!("x = {}", nested("(", "1", ")", 200)).as_bytes()).map(drop)),
        None
    );
}

#[test]
fn a_million_brackets_are_too_deep_to_build_but_not_to_check() {
    let pairs = nested("[", "", "]", MILLION);
    assert_eq!(kind(|| json::json::value().parse(&pairs)), Some(TooDeep));
    assert_eq!(kind(|| json::json::value().check(&pairs)), None);
    assert_eq!(kind(|| json::json::value().parse(&pairs[..MILLION])), Some(Incomplete));
}

#[test]
fn every_kind_of_lua_nesting_stops_in_time() {
    for (open, close) in [("(", ")"), ("{", "}"), ("f(", ")"), ("function() return ", " end"), ("a[1+", "]")]
    {
        let source = format!("x = {}", nested(open, "1", close, 5000));
        assert_eq!(kind(|| lua::lua::block().parse(source.as_bytes()).map(drop)), Some(TooDeep), "{open}");
    }
}

#[test]
fn max_stack_suits_smaller_and_larger_threads() {
    let tables = |depth| format!("x = {}", nested("{", "", "}", depth));
    let parse = |stack, source: &str| {
        kind_on(stack, || lua::lua::block().max_stack(stack).parse(source.as_bytes()).map(drop))
    };
    for stack in [128 << 10, 256 << 10] {
        assert_eq!([parse(stack, &tables(3)), parse(stack, &tables(900))], [None, Some(TooDeep)]);
        assert_eq!(parse(stack, &format!("x = {}", ["a"; 4000].join("+"))), Some(TooDeep));
    }
    assert_eq!(parse(64 << 20, &tables(900)), None);
}

grammar! {
    grammar flat for str {
        pub star: Vec<&'i str> ::= "1" ** "+";
        #[left_recursive]
        pub left: usize ::= n:left "+" "1" => { n + 1 } | "1" => { 1 };
        pub right: usize ::= "1" rest:("+" right)? => { rest.unwrap_or(0) + 1 };
        pub operators: usize ::= precedence {
            left { a:operators "+" b:operators => { a + b } }
            right { a:operators "^" b:operators => { a + b } }
            prefix { "-" operators }
            atom { "1" => { 1 } }
        };
        pub tall: enum Tall ::= precedence {
            left { tall "+" tall => Add }
            right { tall "^" tall => Power }
            atom { "1" => One | "(" tall ")" }
        };
        pub cons: struct Cons ::= "1" next:("+" cons)?;
        #[left_recursive]
        pub items: enum Items ::= items "," "1" => More | "1" => One;
        #[allow(dropped)]
        pub first: struct First ::= one:"1" ("+" first)?;
        pub text: &'i str ::= @text("1" ("+" text)?);
        pub heavy_chain: [u8; 8000] ::= precedence {
            left { a:heavy_chain "+" heavy_chain }
            atom { "(" heavy_chain ")" | "1" => { [0; 8000] } }
        };
        pub heavy: [u8; 20_000] ::= "(" heavy ")" | "1" => { [0; 20_000] };
        pub holding: u8 ::= held:ballast inner:holding ")" => { black_box(&held)[0] + inner } | "1" => { 0 };
        ballast: [u8; 20_000] ::= "(" => { black_box([0; 20_000]) };

        #[left_recursive]
        #[allow(ambiguous)]
        pub s ::= s s s | s s | "b";
        #[allow(ambiguous)]
        pub comments ::= (r"/\*([^*]|\*+[^*/])*\*+/" | "/" | "*" | " ")*;
    }
}

#[test]
fn flat_input_is_never_too_deep() {
    let sum = ["1"; MILLION].join("+");
    assert_eq!(flat::star().parse(&sum).unwrap().len(), MILLION);
    assert_eq!(flat::left().parse(&sum).unwrap(), MILLION);
    assert_eq!(flat::right().parse(&sum).unwrap(), MILLION);
    assert_eq!((flat::first().parse(&sum).unwrap().one, flat::text().parse(&sum).unwrap()), ("1", &*sum));
    assert_eq!(flat::operators().parse(&sum).unwrap(), MILLION);
    assert_eq!(flat::operators().parse(&sum.replace('+', "^-")).unwrap(), MILLION);
    let error = flat::operators().parse(&format!("{sum}+x")).unwrap_err();
    assert_eq!((error.kind(), error.span().start), (Unexpected, 2 * MILLION));
}

#[test]
fn a_high_tree_can_be_dropped_copied_and_printed() {
    let tree = flat::operators().parse_tree(&["1"; 100_000].join("+")).unwrap();
    assert!(tree.clone() == tree && tree.to_string().len() > MILLION && tree.to_dot().len() > MILLION);
}

#[test]
fn generated_types_stop_growing_before_they_are_too_high_to_drop() {
    for operator in ["+", "^"] {
        assert_eq!(kind(|| flat::tall().parse(&["1"; 4000].join(operator))), None);
        assert_eq!(kind(|| flat::tall().parse(&["1"; MILLION].join(operator))), Some(TooDeep));
    }
    assert_eq!(kind(|| flat::cons().parse(&["1"; 4000].join("+"))), None);
    assert_eq!(kind(|| flat::cons().parse(&["1"; MILLION].join("+"))), Some(TooDeep));
    let chain = "+1".repeat(3000);
    assert_eq!(kind(|| flat::tall().parse(&nested("(", "1", &format!("{chain})"), 100))), Some(TooDeep));
    assert_eq!(kind(|| flat::tall().parse(&vec![format!("(1{chain})"); 100].join("^"))), None);
    // The highest value, dropped at the deepest level.
    for depth in (50..1000).step_by(50) {
        let source = format!("x = {}", nested("(", &["a"; 5000].join("+"), ")", depth));
        assert_eq!(kind(|| lua::lua::block().parse(source.as_bytes()).map(drop)), Some(TooDeep));
    }
}

#[test]
fn a_list_that_is_too_high_is_named_with_its_cure() {
    let message = flat::items().parse(&["1"; 5000].join(",")).unwrap_err().to_string();
    assert!(message.contains("`items`") && message.contains(r#"++ ",""#), "{message}");
}

#[test]
fn large_values_run_out_of_levels_sooner() {
    let input = nested("(", "1", ")", 900);
    assert_eq!(kind(|| flat::holding().parse(&input)), Some(TooDeep));
    // An optimiser can pass these values up without a copy at each level, and then they fit.
    for kind in [kind(|| flat::heavy_chain().parse(&input)), kind(|| flat::heavy().parse(&input))] {
        assert!(kind == Some(TooDeep) || kind.is_none() && !cfg!(debug_assertions), "{kind:?}");
    }
}

#[test]
fn a_token_may_be_ten_megabytes() {
    let string = format!("\"{}\"", "abc\\n é".repeat(1_250_000));
    assert_eq!(kind(|| lua::lua::block().parse(format!("x = {string}").as_bytes()).map(drop)), None);
    assert_eq!(kind(|| json::json::value().parse(&string[..string.len() - 1])), Some(Incomplete));
}

/// With the memory limited to 2 GB, where a shell can do that.
#[test]
fn an_explosion_of_parses_is_too_complex() {
    if cfg!(target_os = "linux") && std::env::var_os("IS_LIMITED").is_none() {
        let script =
            "ulimit -v 2000000 && IS_LIMITED=1 exec \"$0\" --exact an_explosion_of_parses_is_too_complex";
        let output = std::process::Command::new("sh")
            .args(["-c", script])
            .arg(std::env::current_exe().unwrap())
            .output()
            .unwrap();
        return assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
    }
    assert_eq!(kind(|| flat::s().parse(&"b".repeat(100_000)).map(drop)), Some(TooComplex));
}

grammar! {
    grammar lexed for str {
        lexer { skip " "; skip r"/\*([^*]|\*+[^*/])*\*+/"; }
        pub signs: usize ::= signs:("/" | "*")* => { signs.len() };
        pub statements: usize ::= all:@text("x" ";" | "(" @error ")" | string | @error ";")* => { all.len() };
        string ::= r#""([^"\\]|\\.)*""#;
    }
}

/// These would take hours if they were quadratic.
#[test]
fn unclosed_openers_do_not_make_scanning_quadratic() {
    let openers = "/* ".repeat(100_000);
    assert_eq!(lexed::signs().parse(&openers).unwrap(), 200_000);
    assert!(lexed::signs().check(&openers).is_ok() && flat::comments().parse(&openers).is_ok());
    assert_eq!(lexed::signs().parse(&format!("{openers}*/ / {openers}")).unwrap(), 200_001);
    assert_eq!(lexed::statements().parse_recovering(&format!("{};", "\\\"".repeat(100_000))).1.len(), 1);
    assert_eq!(lua::lua::block().parse_recovering("--[[\n".repeat(100_000).as_bytes()).1.len(), 1);
}

fn comment(rest: &str) -> Option<usize> {
    Some(rest[2..].find("*/")? + 4)
}

grammar! {
    grammar scanned for str {
        lexer { skip " "; skip @scan(r"/\*", comment); }
        pub signs: usize ::= signs:@text("a" | "/" | "*" | @error ";")* => { signs.len() };
    }
}

#[test]
fn a_scan_that_is_never_closed_ends_the_input() {
    assert_eq!(scanned::signs().parse("a /* a */ / *").unwrap(), 3);
    assert_eq!(kind(|| scanned::signs().parse("a/*a")), Some(Incomplete));
    let openers = "/* ".repeat(MILLION);
    assert_eq!(kind(|| scanned::signs().parse(&openers)), Some(Incomplete));
    assert_eq!(scanned::signs().parse_recovering(&openers).1.len(), 1);
}

#[test]
fn recovery_is_linear() {
    for mistake in ["x x;", "( x;", "?;", "/* ;"] {
        let (value, errors) = lexed::statements().parse_recovering(&mistake.repeat(30_000));
        assert_eq!((value, errors.len()), (Some(30_000), 30_000), "{mistake}");
    }
}

grammar! {
    grammar context for str {
        lexer spaces { skip " "; }
        lexer blanks { skip " "; skip "\n"; }

        #[lexer = spaces]
        pub block: usize ::= lines:(@aligned line)+ => { lines.len() };
        line ::= "x" "\n" @indent(block)?;
        #[lexer = spaces]
        pub long_line: usize ::= words:(@indent("x") | @aligned "x")* => { words.len() };
        #[lexer = spaces]
        pub breaks: usize ::= items:("\n" | @with(blanks, "x"))* "." => { items.len() };
        pub counted ::= n:@number(r"[0-9]+") ":" ("x"{n} | "-" @take(n) | "+" @sized(n, "x"*));
        pub until: usize ::= items:(!("x"* "y") "x")* => { items.len() };
    }
}

#[test]
fn deep_indentation_is_too_deep_to_build_but_not_to_check() {
    let stairs: String = (0..1500).map(|level| " ".repeat(level) + "x\n").collect();
    assert_eq!(kind(|| context::block().check(&stairs)), None);
    assert_eq!(kind(|| context::block().parse(&stairs)), Some(TooDeep));
    assert_eq!(kind(|| context::block().parse(&format!("{stairs}?"))), Some(Unexpected));
}

/// Each of these would take hours if the same text were read again at each step.
#[test]
fn context_reads_no_text_again_and_again() {
    const MANY: usize = 200_000;
    assert_eq!(context::long_line().parse(&"x ".repeat(MANY)).unwrap(), MANY);
    assert_eq!(context::breaks().parse(&format!("{}.", "\n".repeat(MANY))).unwrap(), MANY);
    assert_eq!(context::until().parse(&"x".repeat(MANY)).unwrap(), MANY);
}

#[test]
#[cfg(target_pointer_width = "64")]
fn an_absurd_count_or_length_reserves_nothing() {
    for sign in ["", "-", "+"] {
        let input = format!("{}:{sign}xxx", 1usize << 60);
        assert_eq!(kind(|| context::counted().parse(&input)), Some(Incomplete), "{input}");
        assert_eq!(kind(|| context::counted().parse_all(&input).map(drop)), Some(Incomplete), "{input}");
    }
}

/// These too would take hours if they were quadratic.
#[test]
fn repair_takes_many_mistakes_deep_nests_and_noise() {
    let errors = |text: String| json::json::value().repair(&text).unwrap().errors().len();
    assert_eq!(errors(format!("[{}]", "[1 2],".repeat(3_000) + "3")), 3_000);
    assert_eq!(
        kind(|| json::json::value()
            .repair(&"[{\"\":".repeat(5_000))
            .map(|repair| assert_eq!(repair.errors().len(), 1))),
        None
    );
    let noise: Vec<u8> =
        (0..200_000_u32).map(|at| (at.wrapping_mul(at).wrapping_mul(0x9e37_79b9) >> 24) as u8).collect();
    let repair = lua::lua::block().repair(&noise).unwrap();
    assert!(!repair.errors().is_empty() && lua::lua::block().check(repair.text()).is_ok());
}
