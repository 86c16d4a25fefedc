//! How time and memory grow with the input.

use grammar_runtime::{__private::Engine, grammar};

use crate::{
    forests::ours::s,
    measure::{Outcome, Timer, ensure, heading, memory, race, row, timer},
};

grammar! {
    grammar lists for str {
        pub star: usize ::= items:item* => { items.len() };
        #[left_recursive]
        pub left: usize ::= count:left item => { count + 1 } | "" => { 0 };
        pub right: usize ::= item count:right => { count + 1 } | "" => { 0 };

        pub item ::= r"[0-9]+" ",";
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
    for (name, engine) in
        [("one pass", Engine::OnePass), ("backtracker", Engine::Backtracker), ("chart", Engine::Chart)]
    {
        compare(&format!("`*`, {name}"), &inputs, |input| {
            is_count(input, lists::star().__engine(engine).parse(input).ok())
        })?;
        compare(&format!("left recursion, {name}"), &inputs, |input| {
            is_count(input, lists::left().__engine(engine).parse(input).ok())
        })?;
        compare(&format!("right recursion, {name}"), &inputs, |input| {
            is_count(input, lists::right().__engine(engine).parse(input).ok())
        })?;
    }
    compare("`parse_prefix` in a loop", &inputs, |input| {
        let rests = std::iter::successors(Some(input), |rest| Some(lists::item().parse_prefix(rest).ok()?.1));
        is_count(input, Some(rests.count() - 1))
    })?;

    heading(r#"`s ::= s s s | s s | "b"`, from 150 to 300 `b`: cubic growth is 8"#, &columns);
    let inputs = [150, 300].map(|size| "b".repeat(size));
    compare("the forest", &inputs, |input| s().parse_all(input).is_ok())?;
    compare("the forest and the first of its parses", &inputs, |input| {
        s().parse_all(input).is_ok_and(|mut all| all.next().is_some_and(|first| first.is_ok()))
    })
}
