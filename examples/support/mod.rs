//! Reading the files that examples are given, and the command line of those that check files.

#![allow(dead_code, reason = "each example uses a part")]

use std::{
    fmt::{Arguments, Debug},
    io::{BufWriter, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

use grammar_runtime::{Error, Repair};

/// The stack that files are checked on. A derived `Debug` recurses, and a tree can be some thousands of
/// levels high.
pub const STACK: usize = 256 << 20;

/// Runs `NAME [FLAG]... FILE...`. `check` is told which of the `known` flags were given.
pub fn check_files(
    name: &str,
    known: &[&'static str],
    check: fn(&Path, &[&str]) -> Result<(), String>,
) -> std::io::Result<ExitCode> {
    let mut paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let flags: Vec<&str> = known.iter().copied().filter(|flag| paths.contains(&flag.into())).collect();
    paths.retain(|path| !flags.iter().any(|flag| path == Path::new(flag)));
    if paths.is_empty() {
        eprintln!("usage: {name} [{}] FILE...", known.join("] ["));
        return Ok(ExitCode::FAILURE);
    }
    let run = move || {
        let messages = paths.iter().filter_map(|path| check(path, &flags).err());
        let failures = messages.inspect(|message| eprintln!("{message}\n")).count();
        ExitCode::from(u8::from(failures > 0))
    };
    Ok(std::thread::Builder::new().stack_size(STACK).spawn(run)?.join().unwrap_or(ExitCode::FAILURE))
}

/// The mistakes that a repair has found. If it has none, the error of `parse` is an action's or a limit.
pub fn all_mistakes<Text: ?Sized>(
    path: &Path,
    source: impl AsRef<[u8]>,
    first: &Error,
    repair: Result<Repair<Text>, Error>,
) -> String {
    let errors = repair.as_ref().map(Repair::errors).ok().filter(|errors| !errors.is_empty());
    let errors = errors.unwrap_or(std::slice::from_ref(first)).iter();
    errors.map(|error| error.render(path.display(), &source)).collect::<Vec<_>>().join("\n\n")
}

pub fn print_tree(tree: &impl Debug) -> Result<(), String> {
    print(format_args!("{tree:#?}\n"))
}

pub fn print(text: Arguments<'_>) -> Result<(), String> {
    let mut out = BufWriter::new(std::io::stdout());
    out.write_fmt(text).and_then(|()| out.flush()).map_err(|error| format!("error: cannot write: {error}"))
}

/// A path, with anything that could command a terminal escaped.
pub fn shown(path: &Path) -> String {
    let escape = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() };
    path.to_string_lossy().chars().map(escape).collect()
}

/// The file's bytes. UTF-16 and UTF-32 are refused, with a message that says so.
pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    let bytes =
        std::fs::read(path).map_err(|error| format!("error: cannot read {}: {error}", shown(path)))?;
    let encoding = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [1..=255, 0, 0, 0, ..] | [0, 0, 0, 1..=255, ..] => {
            "UTF-32"
        }
        [0xff, 0xfe, ..]
        | [0xfe, 0xff, ..]
        | [1..=255, 0, 1..=255, 0, ..]
        | [0, 1..=255, 0, 1..=255, ..]
        | [1..=255, 0]
        | [0, 1..=255] => "UTF-16",
        _ => return Ok(bytes),
    };
    Err(format!("error: {} seems to be {encoding}; save it as UTF-8", shown(path)))
}

/// The file's text, which must be UTF-8.
pub fn read_text(path: &Path) -> Result<String, String> {
    decode(path, read(path)?)
}

/// The text of a file's bytes, which must be UTF-8.
pub fn decode(path: &Path, bytes: Vec<u8>) -> Result<String, String> {
    String::from_utf8(bytes).map_err(|error| {
        let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let place = place(&String::from_utf8_lossy(valid));
        format!(
            "error: the byte {:#04x} at {}:{place} is not UTF-8; save the file as UTF-8",
            rest[0],
            shown(path)
        )
    })
}

/// The line and column of what follows the text.
fn place(before: &str) -> String {
    let before = before.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    format!("{}:{}", before.split('\n').count(), before.chars().rev().take_while(|&c| c != '\n').count() + 1)
}
