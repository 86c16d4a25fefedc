//! An error drawn over its line of source, as rustc does.

use alloc::{
    format,
    string::{String, ToString},
};
use core::{fmt::Display, ops::Range};

use unicode_width::UnicodeWidthStr;

use super::Error;
use crate::text::{BYTE_ORDER_MARK, push_visible, unit_start, units, visible};

/// The most bytes shown before the span, of the span, and after it.
const CONTEXT: usize = 40;

impl Error {
    /// Draws the error over its line of `source`, which is the input that was parsed. `path` is
    /// only printed. An error in tokens has no line to show.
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
        let line = self.line().map_or_else(String::new, |line| line.to_string());
        let gutter = " ".repeat(line.len().max(1));
        let separator = if self.0.place.is_some() { ":" } else { ", " };
        let mut out = format!("error: {}\n{gutter}--> {path}{separator}{}", self.0.message, self.location());
        if self.0.place.is_some() && self.0.span.start <= source.len() {
            let (text, carets) = excerpt(source, self.span());
            out += &format!("\n{gutter} |\n{}\n{gutter} | {carets}", format!("{line} | {text}").trim_end());
        }
        for note in self.0.note.iter().chain(&self.0.hint) {
            out += &format!("\n{gutter} = note: {note}");
        }
        out
    }
}

/// The line around the span's start, and the carets to go under it.
fn excerpt(source: &[u8], span: Range<usize>) -> (String, String) {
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
    let carets = " ".repeat(before.width()) + &"^".repeat(marked.width().max(1));
    (before + &marked + &shown(&source[marked_end..end]) + if cut_after { "..." } else { "" }, carets)
}

fn shown(text: &[u8]) -> String {
    let mut out = String::new();
    for unit in units(text) {
        if unit == Ok('\t') { out += "    " } else { push_visible(&mut out, unit) }
    }
    out
}
