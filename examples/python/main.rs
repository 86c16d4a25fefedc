//! Checks Python 3.13 files: `cargo run --release --example python -- [--ast] [--functions] FILE...`.
//! `--functions` lists each function with its line. Every syntax error is reported, with its fix.

mod checks;
#[path = "../support/mod.rs"]
mod support;
mod syntax;
mod visitors;

use std::{path::Path, process::ExitCode};

use syntax::python::{self, Visit, VisitMut};
use visitors::{Functions, Trimmer};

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

fn check(path: &Path, flags: &[&str]) -> Result<(), String> {
    let source = read(path)?;
    let parsed = python::module().max_stack(support::STACK).parse(&source);
    let mut module = parsed
        .map_err(|error| support::all_mistakes(path, &source, &error, python::module().repair(&source)))?;
    if flags.contains(&"--ast") {
        module.iter_mut().for_each(|stmt| Trimmer::default().visit_stmt_mut(stmt));
        support::print_tree(&module)?;
    }
    if flags.contains(&"--functions") {
        let mut functions = Functions::default();
        module.iter().for_each(|stmt| functions.visit_stmt(stmt));
        let (mut line, mut counted, mut list) = (1, 0, String::new());
        for function in functions.found {
            line += source[counted..function.span.start].replace("\r\n", "\n").matches(['\r', '\n']).count();
            counted = function.span.start;
            list += &format!("{}:{line}: {}\n", support::shown(path), function.node);
        }
        support::print(format_args!("{list}"))?;
    }
    Ok(())
}

fn main() -> std::io::Result<ExitCode> {
    support::check_files("python", &["--ast", "--functions"], check)
}
