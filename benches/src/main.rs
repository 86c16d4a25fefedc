//! The benchmark. It prints Markdown tables; `docs/performance.md` explains them.

mod building;
mod chart;
mod expressions;
mod forests;
mod json;
mod lua;
mod measure;
mod scaling;
mod sql;
mod templates;

use std::{path::PathBuf, process::ExitCode};

const PARTS: [&str; 8] = ["json", "lua", "sql", "templates", "expressions", "forests", "scaling", "building"];
const USAGE: &str = "usage: benches [json] [lua] [sql] [templates] [expressions] [forests] [scaling] [building] [FILE.json]... [FILE.lua]... [CHART.svg]";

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
    let (json, lua, charts) = (with("json"), with("lua"), with("svg"));
    if json.len() + lua.len() + charts.len() < files.len() {
        eprintln!("{USAGE}");
        return ExitCode::FAILURE;
    }
    let mut bars = Vec::new();
    let run = |part: &&str| match *part {
        _ if !parts.is_empty() && !parts.iter().any(|wanted| wanted.as_os_str() == *part) => Ok(()),
        "json" => json::run(&json, &mut bars),
        "lua" => lua::run(&lua, &mut bars),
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
