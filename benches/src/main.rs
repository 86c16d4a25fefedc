//! The benchmark. It prints Markdown tables; `docs/performance.md` explains them.

mod building;
mod chart;
mod expressions;
mod forests;
mod json;
mod lua;
mod measure;
mod python;
mod repair;
mod resp;
mod scaling;
mod sql;
mod templates;

use std::{path::PathBuf, process::ExitCode};

const PARTS: [&str; 11] = [
    "json",
    "lua",
    "python",
    "sql",
    "templates",
    "resp",
    "expressions",
    "forests",
    "scaling",
    "size",
    "building",
];

fn main() -> ExitCode {
    let words: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let (parts, files): (Vec<_>, Vec<_>) =
        words.iter().partition(|word| PARTS.iter().any(|part| word.as_os_str() == *part));
    let with = |extension: &str| {
        files
            .iter()
            .copied()
            .filter(|file| file.extension().is_some_and(|own| own == extension))
            .collect::<Vec<_>>()
    };
    let [json, lua, python, charts] = ["json", "lua", "py", "svg"].map(with);
    if json.len() + lua.len() + python.len() + charts.len() < files.len() {
        eprintln!(
            "usage: benches [{}] [FILE.json]... [FILE.lua]... [FILE.py]... [CHART.svg]",
            PARTS.join("] [")
        );
        return ExitCode::FAILURE;
    }
    let mut bars = Vec::new();
    let run = |part: &&str| match *part {
        _ if !parts.is_empty() && !parts.iter().any(|wanted| wanted.as_os_str() == *part) => Ok(()),
        "json" => json::run(&json, &mut bars),
        "lua" => lua::run(&lua, &mut bars),
        "python" => python::run(&python, &mut bars),
        "resp" => resp::run(&mut bars),
        "size" => building::sizes(),
        "sql" => sql::run(&mut bars),
        "templates" => templates::run(&mut bars),
        "expressions" => expressions::run(&mut bars),
        "forests" => forests::run(),
        "scaling" => scaling::run(),
        _ => building::run(),
    };
    let result = PARTS
        .iter()
        .try_for_each(run)
        .and_then(|()| charts.iter().try_for_each(|path| Ok(std::fs::write(path, chart::draw(&bars))?)));
    ExitCode::from(u8::from(result.inspect_err(|error| eprintln!("error: {error}")).is_err()))
}
