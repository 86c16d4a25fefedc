//! Build times and sizes, measured on crates written to a temporary folder. The peers' sources must have been
//! fetched, which building the benchmark does.

use std::{fs, path::Path, process::Command, time::Instant};

use crate::measure::{Outcome, ensure, heading, row, steady};

const HERE: &str = env!("CARGO_MANIFEST_DIR");

fn write_crate(folder: &Path, dependencies: &str, files: &[(&str, &str)]) -> Outcome {
    fs::create_dir_all(folder.join("src/json"))?;
    let manifest = format!(
        "[workspace]\n[package]\nname = \"probe\"\nedition = \"2024\"\n[dependencies]\n{dependencies}\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("Cargo.lock"), include_str!("../Cargo.lock"))?;
    Ok(files.iter().try_for_each(|(name, text)| fs::write(folder.join("src").join(name), text))?)
}

/// Runs cargo, and returns the seconds that it took and what it printed.
fn cargo(folder: &Path, arguments: &[&str]) -> Outcome<(f64, String)> {
    let start = Instant::now();
    let mut command = Command::new("cargo");
    // This lets a stable rustc take `-Z time-passes`.
    command.env("RUSTC_BOOTSTRAP", "probe").env("CARGO_TARGET_DIR", folder.join("target"));
    // Cargo compiles a dependency incrementally only if it is a local path, as ours is here.
    command.env("CARGO_INCREMENTAL", if arguments[0] == "build" { "0" } else { "1" });
    let output = command.args(["--offline", "--quiet"]).args(arguments).current_dir(folder).output()?;
    let printed = String::from_utf8_lossy(&output.stderr).into_owned();
    ensure(output.status.success(), printed.clone())?;
    Ok((start.elapsed().as_secs_f64(), printed))
}

pub fn run() -> Outcome {
    in_temporary_folder(|folder, runtime| {
        clean_builds(folder, runtime).and_then(|()| rebuilds(&folder.join("lua"), runtime))
    })
}

/// `work` is also given the line by which a crate depends on the runtime.
fn in_temporary_folder(work: impl FnOnce(&Path, &str) -> Outcome) -> Outcome {
    let folder = std::env::temp_dir().join(format!("grammar-build-times-{}", std::process::id()));
    let runtime = format!("grammar-runtime = {{ path = {:?} }}", Path::new(HERE).join("../grammar-runtime"));
    let result = work(&folder, &runtime);
    fs::remove_dir_all(folder)?;
    result
}

const CALCULATOR_IN_PEG: &str = r#"peg::parser!(grammar calc() for str {
    rule _ = [' ' | '\t' | '\r' | '\n']*
    rule number() -> i64 = digits:$(['0'..='9']+) {? digits.parse().or(Err("a number")) }
    pub rule expr() -> i64 = _ value:precedence! {
        a:(@) "+" _ b:@ { a + b }  a:(@) "-" _ b:@ { a - b }
        --
        a:(@) "*" _ b:@ { a * b }
        --
        value:number() _ { value }  "(" value:expr() ")" _ { value }
    } { value }
});"#;

/// What the README's calculator adds to a program that prints a value or an error.
pub fn sizes() -> Outcome {
    let readme = include_str!("../../README.md");
    let ours = readme
        .split_once("```rust")
        .and_then(|(_, code)| code.split_once("fn main"))
        .ok_or("the README has no grammar")?
        .0;
    let programs = [
        ("nothing", "", "text.parse::<i64>()"),
        ("grammar!", ours, "calc::expr().parse(&text)"),
        ("peg", CALCULATOR_IN_PEG, "calc::expr(&text)"),
        (
            "grammar!, with `explain`",
            ours,
            "calc::expr().parse(&text).map_err(|_| calc::expr().explain(&text))",
        ),
        (
            "grammar!, with `repair`",
            ours,
            "calc::expr().repair(&text).and_then(|repair| calc::expr().parse(repair.text()))",
        ),
    ];
    heading("What a calculator adds to a stripped program, with LTO", &["With", "KB"]);
    in_temporary_folder(|folder, runtime| {
        let (manifest, mut empty) =
            (format!("{runtime}\npeg = \"0.8\"\n[profile.release]\nlto = true\nstrip = true"), None);
        for (name, grammar, call) in programs {
            let print = "Ok(value) => println!(\"{value}\"), Err(error) => println!(\"{error}\")";
            let main = format!(
                "{grammar} fn main() {{ for text in std::env::args() {{ match {call} {{ {print} }} }} }}"
            );
            write_crate(folder, &manifest, &[("main.rs", &main)])?;
            cargo(folder, &["build", "--release"])?;
            let size =
                fs::metadata(folder.join(format!("target/release/probe{}", std::env::consts::EXE_SUFFIX)))?
                    .len();
            match empty {
                None => empty = Some(size),
                Some(empty) => row(name, [format!("{}", (size - empty) / 1000)]),
            }
        }
        Ok(())
    })
}

fn clean_builds(folder: &Path, runtime: &str) -> Outcome {
    let tree = "#[derive(Debug)] pub enum Json<'i> { Null, Bool(bool), Number(f64), String(&'i str), Array(Vec<Json<'i>>), Object(Vec<(&'i str, Json<'i>)>) }";
    let main = |call: &str| {
        format!("mod parser; {tree} fn main() {{ println!(\"{{:?}}\", parser::{call}(\"[1]\")); }}")
    };
    let (ours, pest) = (folder.join("ours"), folder.join("pest"));
    write_crate(
        &ours,
        runtime,
        &[("main.rs", &main("lexed::value().parse")), ("parser.rs", include_str!("json/ours.rs"))],
    )?;
    let files = [
        ("main.rs", &*main("parse")),
        ("parser.rs", include_str!("json/with_pest.rs")),
        ("json/grammar.pest", include_str!("json/grammar.pest")),
    ];
    write_crate(&pest, "pest = \"2\"\npest_derive = \"2\"", &files)?;
    let mut rounds = Vec::new();
    for _ in 0..7 {
        let mut times = Vec::new();
        for folder in [&ours, &pest] {
            cargo(folder, &["clean"])?;
            times.push(cargo(folder, &["build"])?.0);
        }
        rounds.push(times);
    }
    let times = steady(&rounds);
    heading("Clean debug build of a small JSON crate", &["With", "Time relative to pest", "Seconds"]);
    for (name, time) in ["grammar!", "pest"].iter().zip(&times) {
        row(name, [format!("{:.2}", time / times[1]), format!("{time:.1}")]);
    }
    Ok(())
}

/// The Lua example with its rules repeated under other names, each copy behind a keyword of its own.
fn lua_times(copies: usize, edit: usize) -> Outcome<String> {
    let source = include_str!("../../examples/lua/syntax.rs");
    let start = source.find("pub block:").ok_or("the Lua grammar has no `block`")?;
    let end = source.find("// No rule accepts").ok_or("the Lua grammar has another end")?;
    let rules = &source[start + "pub ".len()..end];
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let heads = rules.lines().filter_map(|line| Some(line.split_once("::=")?.0));
    let names: Vec<&str> = heads
        .flat_map(|head| head.split(|c| !is_word(c)))
        .filter(|word| !["", "enum", "struct", "Vec", "Text", "i"].contains(word))
        .collect();
    let copy = |number: usize| {
        let pieces: Vec<&str> = rules.split_inclusive(|c| !is_word(c)).collect();
        let rename = |piece: &&str| match piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len()) {
            (word, rest) if names.contains(&word) && rest != "\"" => format!("{word}{number}{rest}"),
            _ => (*piece).into(),
        };
        pieces.iter().map(rename).collect::<String>()
    };
    let entry: String = (0..copies)
        .map(|number| format!("| \"copy{number}\" b:block{number} => {{ b.stats.len() + {edit} }}"))
        .collect();
    let main = "fn main() { println!(\"{:?}\", lua::any().parse(b\"copy0 x = 1\")); }";
    Ok(format!(
        "{}pub any: usize ::= {entry};\n{}{}{main}",
        &source[..start],
        (0..copies).map(copy).collect::<String>(),
        &source[end..]
    ))
}

fn rebuilds(folder: &Path, runtime: &str) -> Outcome {
    heading(
        "Debug rebuild after editing the Lua grammar",
        &["Size", "Seconds of macro expansion", "Seconds in all"],
    );
    for copies in [1, 10] {
        let (mut expansion, mut whole) = (f64::INFINITY, f64::INFINITY);
        for edit in 0..4 {
            write_crate(
                folder,
                &format!("{runtime}\nmemchr = \"2\""),
                &[("main.rs", &lua_times(copies, edit)?)],
            )?;
            let (time, printed) = cargo(folder, &["rustc", "--", "-Ztime-passes", "-Awarnings"])?;
            let line = printed
                .lines()
                .find(|line| line.ends_with("macro_expand_crate"))
                .ok_or("rustc did not time the expansion")?;
            expansion = expansion
                .min(line.trim_start_matches("time:").split(';').next().unwrap_or_default().trim().parse()?);
            whole = whole.min(time);
        }
        row(&format!("{copies} times"), [format!("{expansion:.2}"), format!("{whole:.1}")]);
    }
    Ok(())
}
