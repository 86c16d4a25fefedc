//! Formats JSON with comments, and keeps them: `cargo run --example jsonc -- FILE...`.
//! A broken file is formatted too, as it is. Its mistakes are reported, and the exit status is 1.

mod format;
#[path = "../support/mod.rs"]
mod support;

use std::{path::Path, process::ExitCode};

fn format_file(path: &Path, _: &[&str]) -> Result<(), String> {
    let source = support::read_text(path)?;
    let repair =
        format::jsonc::value().repair(&source).map_err(|error| error.render(path.display(), &source))?;
    support::print(format_args!("{}", format::format(repair.tree(), &source)))?;
    let mistakes: Vec<String> =
        repair.errors().iter().map(|error| error.render(path.display(), &source)).collect();
    if mistakes.is_empty() { Ok(()) } else { Err(mistakes.join("\n\n")) }
}

fn main() -> std::io::Result<ExitCode> {
    support::check_files("jsonc", &[], format_file)
}
