//! Renders a template: `cargo run --example template -- examples/template/letter.txt name=Ada`.

mod render;
#[path = "../support/mod.rs"]
mod support;
mod syntax;

use std::{io::Write, path::Path, process::ExitCode};

use render::{Renderer, Value};

const USAGE: &str = "usage: template FILE [NAME=VALUE]...";

fn run() -> Result<(), String> {
    let mut arguments = std::env::args_os().skip(1);
    let path = arguments.next().ok_or(USAGE)?;
    let mut renderer = Renderer::default();
    for argument in arguments {
        let (name, value) = argument.to_str().and_then(|argument| argument.split_once('=')).ok_or(USAGE)?;
        let value = value.parse().map_or(Value::Text(value.into()), Value::Number);
        renderer.variables.insert(name.into(), value);
    }
    let source = support::read_text(Path::new(&path))?;
    let source = source.strip_prefix('\u{feff}').unwrap_or(&source);
    let parts =
        syntax::template::parts().parse(source).map_err(|error| error.render(path.display(), source))?;
    renderer.render(&parts).map_err(|message| format!("error: {message}"))?;
    std::io::stdout()
        .write_all(renderer.output.as_bytes())
        .map_err(|error| format!("error: cannot write: {error}"))
}

fn main() -> std::io::Result<ExitCode> {
    let run = || {
        run().inspect_err(|message| eprintln!("{message}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
    };
    Ok(std::thread::Builder::new().stack_size(support::STACK).spawn(run)?.join().unwrap_or(ExitCode::FAILURE))
}
