//! Reading the files that examples are given.

#![allow(dead_code, reason = "each example uses a part")]

use std::path::Path;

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
    String::from_utf8(read(path)?).map_err(|error| {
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
pub fn place(before: &str) -> String {
    let before = before.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    format!("{}:{}", before.split('\n').count(), before.chars().rev().take_while(|&c| c != '\n').count() + 1)
}
