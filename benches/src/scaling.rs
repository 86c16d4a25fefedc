//! How time and memory grow with the input.

use grammar_runtime::{__private::Shortcuts, grammar};

use crate::{
    forests::ours::s,
    measure::{Outcome, Timer, ensure, heading, memory, race, row, timer},
};

grammar! {
    grammar lists for str {
        pub star: usize ::= items:item* => { items.len() };
        #[left_recursive]
        pub left: usize ::= count:left item => { count + 1 } | "" => { 0 };
        #[left_recursive]
        pub indirect: usize ::= count:before item => { count + 1 };
        before: usize ::= indirect | "" => { 0 };
        pub right: usize ::= item count:right => { count + 1 } | "" => { 0 };

        pub item ::= r"[0-9]+" ",";
    }
}

grammar! {
    grammar nested for str {
        pub lines: usize ::= all:(expr ";")* => { all.len() };

        // Each `(` may begin an expression or a pattern, and only what follows its `)` says which.
        expr ::= "(" expr ")" | pattern "=>" expr | "x";
        pattern ::= "(" pattern ")" | "x";
    }
}

grammar! {
    #[allow(ambiguous)]
    grammar c for str {
        lexer { skip r"\s+"; }

        pub file: usize ::= all:(function | declaration)* => { all.len() };

        // In `typedef a b;`, `b` may be a specifier or the declarator, as C has it without a table of names.
        declaration ::= specifier+ declarator ** "," ";";
        function ::= specifier* declarator declaration* "{" "}";
        specifier ::= "typedef" | "int" | name;
        declarator ::= "*"* name ("(" ")")?;
        name ::= r"[a-z]+";
    }
}

const ITEM: &str = "1234,";

/// Prints the growth from the smaller input to the larger. `work` says whether its result is right.
fn compare(name: &str, inputs: &[String; 2], work: impl Fn(&str) -> bool) -> Outcome {
    ensure(inputs.iter().all(|input| work(input)), format!("{name} gives a wrong result"))?;
    let times = race(3, &inputs.each_ref().map(|input| on_fresh_pages(timer(|| work(input)))));
    let [small, large] = inputs.each_ref().map(|input| memory(|| work(input)).peak as f64);
    let growth = if large == 0.0 { "none used".into() } else { format!("{:.1}", large / small) };
    row(
        name,
        [
            format!("{:.1}", times[1] / times[0]),
            growth,
            format!("{:.0}", times[1] * 1e3),
            format!("{:.1}", large / 1e6),
        ],
    );
    Ok(())
}

/// glibc would reuse the smaller input's memory from run to run but give back the larger one's, so
/// that only the larger paid for fresh pages. This has it give back both.
fn on_fresh_pages(timer: Timer<'_>) -> Timer<'_> {
    Box::new(move || {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        {
            unsafe extern "C" {
                safe fn malloc_trim(pad: usize) -> i32;
            }
            malloc_trim(0);
        }
        timer()
    })
}

pub fn run() -> Outcome {
    let columns = ["Work", "Growth in time", "Growth in memory", "ms, larger", "MB, larger"];
    heading("From 1 MB to 10 MB", &columns);
    let inputs = [1_000_000, 10_000_000].map(|size| ITEM.repeat(size / ITEM.len()));
    let is_count = |input: &str, count: Option<usize>| count == Some(input.len() / ITEM.len());
    for (name, shortcuts) in
        [("one pass", Shortcuts::ALL), ("search", Shortcuts::SEARCH), ("chart", Shortcuts::CHART)]
    {
        compare(&format!("`*`, {name}"), &inputs, |input| {
            is_count(input, lists::star().__shortcuts(shortcuts).parse(input).ok())
        })?;
        compare(&format!("left recursion, {name}"), &inputs, |input| {
            is_count(input, lists::left().__shortcuts(shortcuts).parse(input).ok())
        })?;
        compare(&format!("indirect left recursion, {name}"), &inputs, |input| {
            is_count(input, lists::indirect().__shortcuts(shortcuts).parse(input).ok())
        })?;
        compare(&format!("right recursion, {name}"), &inputs, |input| {
            is_count(input, lists::right().__shortcuts(shortcuts).parse(input).ok())
        })?;
    }
    compare("`parse_prefix` in a loop", &inputs, |input| {
        let rests = std::iter::successors(Some(input), |rest| Some(lists::item().parse_prefix(rest).ok()?.1));
        is_count(input, Some(rests.count() - 1))
    })?;

    heading("Choices that no lookahead settles, at ten times the size", &columns);
    let inputs = [90, 900].map(|depth| format!("{}x{};", "(".repeat(depth), ")".repeat(depth)).repeat(1_000));
    compare("1,000 times `((((x))))`, from 90 to 900 deep", &inputs, |input| {
        nested::lines().__shortcuts(Shortcuts::NO_CHART).parse(input).ok() == Some(1_000)
    })?;
    let inputs = [10_000, 100_000].map(|count| "typedef a b;\n".repeat(count) + "int main() {}\n");
    compare("`typedef a b;` before a function, from 10,000 to 100,000 times", &inputs, |input| {
        c::file().__shortcuts(Shortcuts::NO_CHART).parse(input).ok() == Some(input.lines().count())
    })?;

    heading(r#"`s ::= s s s | s s | "b"`, from 150 to 300 `b`: cubic growth is 8"#, &columns);
    let inputs = [150, 300].map(|size| "b".repeat(size));
    compare("the forest", &inputs, |input| s().parse_all(input).is_ok())?;
    compare("the forest and the first of its parses", &inputs, |input| {
        s().parse_all(input).is_ok_and(|mut all| all.next().is_some_and(|first| first.is_ok()))
    })
}
