//! The syntax of JSON with comments, and its layout. Only white space is ever changed.

use grammar_runtime::{Element, ElementKind, Tree, grammar};

grammar! {
    pub grammar jsonc for str {
        lexer {
            skip r"[ \t\r\n]+";
            skip r"//[^\r\n]*";
            skip r"(?s)/\*.*?\*/";
        }

        pub value ::= "{" (string ":" value) **? "," "}" | "[" value **? "," "]" | string | number | "true" | "false" | "null";
        string ::= r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
        number ::= r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    }
}

/// Deeper levels are not indented further, so that the output stays linear.
const MOST_LEVELS: usize = 40;

/// What must come between the last text and the next.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    #[default]
    Nothing,
    Space,
    Line,
}

#[derive(Default)]
struct Layout {
    out: String,
    level: usize,
    gap: Gap,
    /// Whether the source has a line end after the last text.
    is_on_new_line: bool,
    /// Whether the last text would take in the rest of its line, as a comment does.
    needs_line_end: bool,
    /// Whether the last text opens a list.
    is_at_opening: bool,
}

pub fn format(tree: &Tree, source: &str) -> String {
    let mut layout = Layout::default();
    let mut open = vec![tree.elements()];
    while let Some(elements) = open.last_mut() {
        match elements.next() {
            Some(element) => match element.tree() {
                // A string or a number is kept in one piece, even if a fix lies inside it.
                Some(inner) if inner.rule() == "value" => open.push(inner.elements()),
                _ => layout.add(&element, &source[element.span()]),
            },
            None => _ = open.pop(),
        }
    }
    layout.out + "\n"
}

impl Layout {
    fn add(&mut self, leaf: &Element<'_>, text: &str) {
        match leaf.kind() {
            ElementKind::Skipped if text.trim_start_matches('\u{feff}').trim().is_empty() => {
                self.is_on_new_line |= text.contains(['\n', '\r']);
            }
            ElementKind::Skipped | ElementKind::Unexpected => self.add_aside(text.trim()),
            // What is missing has no text, but shapes the layout as if it were there.
            _ => self.add_terminal(leaf.name().trim_matches('"'), text),
        }
    }

    /// A comment, or text that has no place in the syntax. It stays on the line of what is before it.
    fn add_aside(&mut self, text: &str) {
        let gap = std::mem::replace(&mut self.gap, if self.is_on_new_line { Gap::Line } else { Gap::Space });
        let stands_alone = self.is_on_new_line || self.out.is_empty();
        self.write(text);
        self.needs_line_end = text.contains("//");
        self.gap = gap.max(if stands_alone { Gap::Line } else { Gap::Space });
    }

    fn add_terminal(&mut self, name: &str, text: &str) {
        match name {
            "]" | "}" => {
                self.level -= 1;
                self.gap = if self.is_at_opening { Gap::Nothing } else { Gap::Line };
            }
            "," | ":" => self.gap = Gap::Nothing,
            _ => {}
        }
        self.write(text);
        self.is_at_opening = matches!(name, "[" | "{");
        self.level += usize::from(self.is_at_opening);
        // A string that is not closed ends with its line.
        let is_unclosed = text.starts_with('"') && (text.len() == 1 || !text.ends_with('"'));
        self.needs_line_end |= is_unclosed;
        self.gap = if self.is_at_opening || name == "," { Gap::Line } else { Gap::Space };
    }

    fn write(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        match if self.needs_line_end { Gap::Line } else { self.gap } {
            _ if self.out.is_empty() => {}
            Gap::Nothing => {}
            Gap::Space => self.out.push(' '),
            Gap::Line => self.out += &format!("\n{}", "  ".repeat(self.level.min(MOST_LEVELS))),
        }
        self.out += text;
        (self.is_on_new_line, self.needs_line_end, self.is_at_opening) = (false, false, false);
    }
}
