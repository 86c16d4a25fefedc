//! Checks Python 3.13 files: `cargo run --release --example python -- [--ast] FILE...`.

mod checks;
#[path = "../support/mod.rs"]
mod support;
mod syntax;

use std::{path::Path, process::ExitCode};

/// The name after `coding:` or `coding=` in a comment on one of the first two lines.
fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let mut lines = bytes.split(|&byte| byte == b'\n').take(2).map(String::from_utf8_lossy);
    lines.find_map(|line| {
        let (_, rest) = line.trim_start().strip_prefix('#')?.split_once("coding")?;
        let name = rest.strip_prefix([':', '='])?.trim_start().chars();
        Some(
            name.take_while(|&c| c.is_ascii_alphanumeric() || "-_.".contains(c))
                .collect::<String>()
                .to_lowercase(),
        )
    })
}

/// Reads UTF-8, and Latin-1 if the file says so.
fn read(path: &Path) -> Result<String, String> {
    let bytes = support::read(path)?;
    let declared = declared_encoding(&bytes).filter(|_| !bytes.is_ascii());
    match declared.map(|name| (name.replace(['-', '_'], ""), name)) {
        Some((plain, _)) if ["latin1", "iso88591"].contains(&&*plain) => {
            Ok(bytes.into_iter().map(char::from).collect())
        }
        Some((plain, name)) if !plain.starts_with("utf8") && str::from_utf8(&bytes).is_err() => {
            Err(format!("error: {} is in the encoding {name}; save it as UTF-8", support::shown(path)))
        }
        _ => support::decode(path, bytes),
    }
}

fn check(path: &Path, shows_ast: bool) -> Result<(), String> {
    let source = read(path)?;
    let parsed = syntax::python::module().max_stack(support::STACK).parse(&source);
    let module = parsed.map_err(|error| error.render(path.display(), &source))?;
    if shows_ast { support::print_tree(&module) } else { Ok(()) }
}

fn main() -> std::io::Result<ExitCode> {
    support::check_files("python", check)
}
