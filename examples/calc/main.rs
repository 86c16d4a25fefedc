//! A calculator: `cargo run --example calc -- "4 * (2 + 3)"`.

mod syntax;

use std::process::ExitCode;

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    if words.is_empty() {
        eprintln!("usage: calc EXPRESSION");
        return ExitCode::FAILURE;
    }
    let input = words.join(" ");
    match syntax::calc::expr().parse(&input) {
        Ok(value) => {
            println!("{value}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.render("expression", &input));
            ExitCode::FAILURE
        }
    }
}
