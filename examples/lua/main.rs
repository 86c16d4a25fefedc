//! Checks Lua 5.4 files: `cargo run --release --example lua -- [--ast] FILE...`.
//! Every mistake is reported, with its fix.

#[path = "../support/mod.rs"]
mod support;
mod syntax;

use std::{path::Path, process::ExitCode};

fn check(path: &Path, flags: &[&str]) -> Result<(), String> {
    let source = support::read(path)?;
    let source = syntax::without_preamble(&source);
    match syntax::lua::block().parse(source) {
        Ok(block) if flags.contains(&"--ast") => support::print_tree(&block),
        Ok(_) => Ok(()),
        Err(error) => Err(support::all_mistakes(path, source, &error, syntax::lua::block().repair(source))),
    }
}

fn main() -> std::io::Result<ExitCode> {
    support::check_files("lua", &["--ast"], check)
}
