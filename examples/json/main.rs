//! Prints JSON files compactly: `cargo run --release --example json -- FILE...`.

#[path = "../support/mod.rs"]
mod support;
mod syntax;

use std::{
    io::Write,
    path::{Path, PathBuf},
    process::ExitCode,
};

fn print(path: &Path) -> Result<(), String> {
    let text = support::read_text(path)?;
    let value = syntax::json::value().parse(&text).map_err(|error| error.render(path.display(), &text))?;
    std::io::stdout()
        .write_all(format!("{value}\n").as_bytes())
        .map_err(|error| format!("error: cannot write: {error}"))
}

fn main() -> ExitCode {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() {
        eprintln!("usage: json FILE...");
        return ExitCode::FAILURE;
    }
    let failures =
        paths.iter().filter_map(|path| print(path).err()).inspect(|message| eprintln!("{message}")).count();
    ExitCode::from(u8::from(failures > 0))
}
