//! Checks Lua 5.4 files: `cargo run --release --example lua -- [--ast] FILE...`.

#[path = "../support/mod.rs"]
mod support;
mod syntax;

use std::{
    io::{BufWriter, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

/// A derived `Debug` recurses, and a tree can be some thousands of levels high.
const STACK: usize = 256 << 20;

fn check(path: &Path, shows_ast: bool) -> Result<(), String> {
    let source = support::read(path)?;
    let source = syntax::without_preamble(&source);
    match syntax::lua::block().parse_recovering(source) {
        (Some(block), errors) if errors.is_empty() && shows_ast => {
            let mut out = BufWriter::new(std::io::stdout());
            writeln!(out, "{block:#?}")
                .and_then(|()| out.flush())
                .map_err(|error| format!("error: cannot write: {error}"))
        }
        (_, errors) if errors.is_empty() => Ok(()),
        (_, errors) => Err(errors
            .iter()
            .map(|error| error.render(path.display(), source))
            .collect::<Vec<_>>()
            .join("\n\n")),
    }
}

fn run() -> ExitCode {
    let (flags, paths): (Vec<PathBuf>, Vec<PathBuf>) =
        std::env::args_os().skip(1).map(PathBuf::from).partition(|word| word == Path::new("--ast"));
    if paths.is_empty() {
        eprintln!("usage: lua [--ast] FILE...");
        return ExitCode::FAILURE;
    }
    let failures = paths
        .iter()
        .filter_map(|path| check(path, !flags.is_empty()).err())
        .inspect(|message| eprintln!("{message}\n"))
        .count();
    ExitCode::from(u8::from(failures > 0))
}

fn main() -> std::io::Result<ExitCode> {
    Ok(std::thread::Builder::new().stack_size(STACK).spawn(run)?.join().unwrap_or(ExitCode::FAILURE))
}
