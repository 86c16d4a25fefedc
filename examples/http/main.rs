//! Reads the head of an HTTP/1.1 request from a file, or else a sample:
//! `cargo run --example http -- [FILE]`.

#[path = "../support/mod.rs"]
mod support;
mod syntax;

use std::{path::PathBuf, process::ExitCode};

const SAMPLE: &[u8] =
    b"POST /notes?draft=1 HTTP/1.1\r\nHost: example.org\r\nContent-Length:  5 \r\n\r\nhello";

fn run(path: Option<PathBuf>) -> Result<(), String> {
    let bytes = path.as_deref().map_or(Ok(SAMPLE.into()), support::read)?;
    // A server would read more on `ErrorKind::Incomplete`, and try again.
    let parsed = syntax::http::request().parse_prefix(&bytes);
    let (request, body) = parsed.map_err(|error| error.render(path.unwrap_or_default().display(), &bytes))?;
    println!(
        "method  {}\ntarget  {}\nversion {}.{}",
        request.method, request.target, request.version.0, request.version.1
    );
    for field in request.fields {
        println!("field   {} = {}", field.name, field.value.escape_ascii());
    }
    println!("body    {} bytes", body.len());
    Ok(())
}

fn main() -> ExitCode {
    let result =
        run(std::env::args_os().nth(1).map(PathBuf::from)).inspect_err(|message| eprintln!("{message}"));
    ExitCode::from(u8::from(result.is_err()))
}
