//! Prints Redis frames as they arrive: `printf '*1\r\n$4\r\nPING\r\n' | cargo run --example resp`.

#[path = "../support/mod.rs"]
mod support;
mod syntax;

use std::{
    error::Error,
    fs::File,
    io::{Read, Write},
    process::ExitCode,
};

use grammar_runtime::ErrorKind;
use syntax::resp::{self, Frame};

/// One line. Bytes are escaped, so that they cannot command a terminal.
fn show(frame: &Frame<'_>) -> String {
    let all = |frames: &[Frame<'_>]| frames.iter().map(show).collect::<Vec<_>>().join(", ");
    let pairs = |pairs: &[(Frame<'_>, Frame<'_>)]| {
        pairs
            .iter()
            .map(|(key, value)| format!("{}: {}", show(key), show(value)))
            .collect::<Vec<_>>()
            .join(", ")
    };
    match frame {
        Frame::Simple(text) | Frame::BigNumber(text) => text.escape_ascii().to_string(),
        Frame::Error(text) | Frame::BulkError(text) => format!("(error) {}", text.escape_ascii()),
        Frame::Bulk(text) | Frame::Verbatim { text: (_, text), .. } => format!("\"{}\"", text.escape_ascii()),
        Frame::Integer(number) => number.to_string(),
        Frame::Double(number) => number.to_string(),
        Frame::Boolean(value) => value.to_string(),
        Frame::Null => "(nil)".into(),
        Frame::Array(frames) | Frame::Set(frames) | Frame::Push(frames) => format!("[{}]", all(frames)),
        Frame::Map(entries) => format!("{{{}}}", pairs(entries)),
        Frame::Attributed { attributes, frame } => format!("|{{{}}} {}", pairs(attributes), show(frame)),
    }
}

/// Prints the whole frames in the buffer. Gives the number of bytes that they take, and why the next is
/// not whole yet.
fn print_frames(buffer: &[u8]) -> Result<(usize, Option<grammar_runtime::Error>), Box<dyn Error>> {
    let (mut rest, mut out) = (buffer, std::io::stdout().lock());
    while !rest.is_empty() {
        match resp::frame().parse_prefix(rest) {
            Ok((frame, after)) => {
                writeln!(out, "{}", show(&frame))?;
                rest = after;
            }
            Err(error) if error.kind() == ErrorKind::Incomplete => {
                return Ok((buffer.len() - rest.len(), Some(error)));
            }
            Err(error) => return Err(format!("in a frame, {error}").into()),
        }
    }
    Ok((buffer.len(), None))
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut input: Box<dyn Read> = match std::env::args_os().nth(1) {
        Some(path) => Box::new(
            File::open(&path)
                .map_err(|error| format!("cannot read {}: {error}", support::shown(path.as_ref())))?,
        ),
        None => Box::new(std::io::stdin()),
    };
    let (mut buffer, mut chunk) = (Vec::new(), vec![0; 1 << 16]);
    loop {
        // An incomplete frame is read from its start each time. Waiting until a long one has grown by
        // half keeps that linear, while a read that does not fill the chunk is answered at once.
        let wanted = buffer.len() + buffer.len() / 2;
        let count = loop {
            let count = input.read(&mut chunk)?;
            buffer.extend(&chunk[..count]);
            if count < chunk.len() || buffer.len() >= wanted {
                break count;
            }
        };
        let (used, incomplete) = print_frames(&buffer)?;
        buffer.drain(..used);
        if count == 0 {
            return incomplete.map_or(Ok(()), |error| Err(format!("in the last frame, {error}").into()));
        }
    }
}

fn main() -> ExitCode {
    run().inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
