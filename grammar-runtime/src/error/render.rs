//! An error drawn over its line of source, as rustc does.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::{fmt::Display, ops::Range};

use unicode_width::UnicodeWidthStr;

use super::{Error, Opener, Whereabouts};
use crate::text::{BYTE_ORDER_MARK, Place, push_visible, unit_start, units, visible};

/// The most bytes shown before the span, of the span, and after it.
const CONTEXT: usize = 40;

impl Error {
    /// Draws the error over its line of `source`, which is the input that was parsed, or the text of
    /// its `#[located]` tokens. `path` is only printed. An error in other tokens has no line to show, and
    /// bytes that are not text are shown in hexadecimal.
    ///
    /// ```
    /// # grammar_runtime::grammar! { grammar g for str { pub list ::= "[" "1" ** "," "]"; } }
    /// let source = "[1,2]";
    /// let error = g::list().parse(source).unwrap_err();
    /// assert_eq!(error.render("ones.txt", source), r#"error: expected "1", found "2"
    ///  --> ones.txt:1:4
    ///   |
    /// 1 | [1,2]
    ///   |    ^"#);
    /// ```
    #[must_use]
    pub fn render(&self, path: impl Display, source: impl AsRef<[u8]>) -> String {
        self.draw(&visible(&path.to_string()), source.as_ref())
    }

    fn draw(&self, path: &str, source: &[u8]) -> String {
        let span = self.span();
        let whereabouts = match self.0.whereabouts {
            Whereabouts::Source if span.start <= source.len() => {
                Whereabouts::Text(Place::default().seek(source, span.start))
            }
            known => known,
        };
        let (location, is_text) =
            (whereabouts.location(span.start), matches!(whereabouts, Whereabouts::Text(_)));
        let (mut rows, mut open_note) = (Vec::new(), None);
        match whereabouts {
            _ if span.start > source.len() => {}
            Whereabouts::Text(place) => {
                match self.0.opener {
                    Some(opener) if opener.line < place.line => rows.push(opener.row(source, place.line)),
                    Some(opener) => open_note = Some(opener.note(&source[opener.offset..span.start], place)),
                    None => {}
                }
                rows.push(excerpt(source, span, place.line));
            }
            Whereabouts::Binary(_) => rows.push(hex_excerpt(source, span)),
            Whereabouts::Source | Whereabouts::Tokens => {}
        }

        let width = rows.last().map_or(1, |row| row.number.len());
        let (gutter, separator) = (" ".repeat(width), if is_text { ":" } else { ", " });
        let mut out = format!("error: {}\n{gutter}--> {path}{separator}{location}", self.0.message);
        if !rows.is_empty() {
            out += &format!("\n{gutter} |");
        }
        for Row { number, text, marks, is_apart } in &rows {
            out += &format!("\n{}\n{gutter} | {marks}", format!("{number:>width$} | {text}").trim_end());
            out += if *is_apart { "\n..." } else { "" };
        }
        for (heading, text) in
            [("note", &self.0.note), ("note", &self.0.hint), ("note", &open_note), ("help", &self.0.fix)]
        {
            if let Some(text) = text {
                out += &format!("\n{gutter} = {heading}: {text}");
            }
        }
        out
    }
}

impl Opener {
    /// Shows it above an error on a later line.
    fn row(self, source: &[u8], error_line: usize) -> Row {
        let row = excerpt(source, self.offset..self.offset + 1, self.line);
        let marks = format!("{} this \"{}\" is still open", row.marks.replace('^', "-"), self.sign);
        Row { marks, is_apart: self.line + 1 < error_line, ..row }
    }

    /// Tells of it, where only the text `between` parts it from an error on its own line.
    fn note(self, between: &[u8], error: Place) -> String {
        let column = error.column.saturating_sub(units(between).count());
        format!("the \"{}\" at {}:{column} is still open", self.sign, error.line)
    }
}

/// A piece of the input, and what goes under it.
struct Row {
    /// Its line, or its offset.
    number: String,
    text: String,
    marks: String,
    /// Whether lines are left out after it.
    is_apart: bool,
}

/// The bytes around the span's start, as a hex dump shows them.
fn hex_excerpt(source: &[u8], span: Range<usize>) -> Row {
    const WIDTH: usize = 16;
    let first = span.start.saturating_sub(WIDTH / 4) / 4 * 4;
    let bytes = &source[first..source.len().min(first + WIDTH)];
    let (mut hex, mut ascii) = (String::new(), String::new());
    for &byte in bytes {
        hex += &format!("{byte:02x} ");
        ascii.push(if byte.is_ascii_graphic() || byte == b' ' { char::from(byte) } else { '.' });
    }
    let marked = span.end.min(first + bytes.len()).saturating_sub(span.start).max(1);
    Row {
        number: format!("{first:08x}"),
        text: format!("{hex:<0$} |{ascii}|", 3 * WIDTH),
        marks: " ".repeat(3 * (span.start - first)) + &"^".repeat(3 * marked - 1),
        is_apart: false,
    }
}

/// The line around the span's start, and the carets to go under it.
fn excerpt(source: &[u8], span: Range<usize>, line: usize) -> Row {
    let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let inside_crlf = source[..span.start].ends_with(b"\r") && source[span.start..].starts_with(b"\n");
    let start = span.start - usize::from(inside_crlf);

    let window = unit_start(source, start.saturating_sub(CONTEXT));
    let line_start = source[window..start].iter().rposition(is_break).map(|at| window + at + 1);
    let cut_before = line_start.is_none() && window > 0 && !is_break(&source[window - 1]);
    let before = &source[line_start.unwrap_or(window)..start];
    let before = before.strip_prefix(BYTE_ORDER_MARK).filter(|_| before.len() == start).unwrap_or(before);

    let marked_end = span.end.clamp(start, start + CONTEXT);
    let window = unit_start(source, source.len().min(marked_end + CONTEXT));
    let end = source[start..window].iter().position(is_break).map_or(window, |at| start + at);
    let cut_after = source.get(end).is_some_and(|byte| !is_break(byte));
    let marked_end = unit_start(source, marked_end.min(end)).max(start);

    let before = String::from(if cut_before { "..." } else { "" }) + &shown(before);
    let marked = shown(&source[start..marked_end]);
    let marks = " ".repeat(before.width()) + &"^".repeat(marked.width().max(1));
    let text = before + &marked + &shown(&source[marked_end..end]) + if cut_after { "..." } else { "" };
    Row { number: line.to_string(), text, marks, is_apart: false }
}

fn shown(text: &[u8]) -> String {
    let mut out = String::new();
    for unit in units(text) {
        if unit == Ok('\t') { out += "    " } else { push_visible(&mut out, unit) }
    }
    out
}
