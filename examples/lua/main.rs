//! Checks Lua 5.4 files: `cargo run --release --example lua -- [--ast] FILE...`.

#[path = "../support/mod.rs"]
mod support;
mod syntax;

use std::{path::Path, process::ExitCode};

fn check(path: &Path, flags: &[&str]) -> Result<(), String> {
    let source = support::read(path)?;
    let source = syntax::without_preamble(&source);
    match syntax::lua::block().parse_recovering(source) {
        (Some(block), errors) if errors.is_empty() && flags.contains(&"--ast") => support::print_tree(&block),
        (_, errors) if errors.is_empty() => Ok(()),
        (_, errors) => Err(errors
            .iter()
            .map(|error| error.render(path.display(), source))
            .collect::<Vec<_>>()
            .join("\n\n")),
    }
}

fn main() -> std::io::Result<ExitCode> {
    support::check_files("lua", &["--ast"], check)
}
