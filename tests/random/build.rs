//! Writes the random cases that go through the macro.

mod models;

use std::{fmt::Write, path::Path};

use models::{grammar, operators, regex};

/// Writes grammars, and a list named `CASES` with one expression for each case.
fn write(file: &str, grammars: impl Iterator<Item = String>, cases: impl Iterator<Item = String>) {
    let mut text = String::new();
    grammars.for_each(|grammar| writeln!(text, "grammar_runtime::grammar! {{ {grammar} }}").unwrap());
    writeln!(text, "const CASES: &[Case] = &[{}];", cases.collect::<Vec<_>>().join(",\n")).unwrap();
    std::fs::write(Path::new(&std::env::var_os("OUT_DIR").unwrap()).join(file), text).unwrap();
}

fn main() {
    println!("cargo::rerun-if-changed=models");

    let seeds = 0..grammar::COMPILED;
    let grammars = seeds.clone().map(|seed| grammar::Grammar::new(seed).source(&format!("g{seed}")));
    write(
        "grammars.rs",
        grammars,
        seeds.map(|seed| {
            let observe = format!("|input, engine| observe!(input, engine, |log| g{seed}::r0(log))");
            let parser = format!("g{seed}::r0(&mut Vec::new())");
            let samples = format!("|count| {parser}.samples(1).take(count).collect()");
            format!("Case {{ observe: {observe}, samples: {samples}, repaired: |input| repaired!(input, {parser}) }}")
        }),
    );

    let seeds = 0..operators::COMPILED;
    let grammars = seeds.clone().map(|seed| operators::source(&operators::table(seed), &format!("g{seed}")));
    write("operators.rs", grammars, seeds.map(|seed| format!("|input| observe!(input, g{seed}::e)")));

    // Three digits pick the pattern, and `rest` takes what it leaves.
    let regexes = |name: &str, input: &str, rest: &str| {
        let alternative = |seed: usize| {
            format!("| \"{seed:03}\" found:r\"{}\" {rest} => {{ found.len() }}\n", regex::pattern(seed))
        };
        format!(
            "#[deterministic] #[allow(shadowed)] grammar {name} for {input} {{ pub length: usize ::= {}; }}",
            (0..regex::COMPILED).map(alternative).collect::<String>()
        )
    };
    let grammars = [regexes("text", "str", "r\"(?s).*\""), regexes("bytes", "[u8]", "br\"(?s).*\"")];
    let cases = [
        "|input, engine| text::length().__shortcuts(engine).parse(input)",
        "|input, engine| bytes::length().__shortcuts(engine).parse(input.as_bytes())",
    ];
    write("regexes.rs", grammars.into_iter(), cases.into_iter().map(String::from));
}
