//! Says what to write for brackets in a grammar of text. They are another tool's class of characters,
//! as in `['a'..='z' | '_']` and `[a-z_]`, or EBNF's option.

use proc_macro2::{TokenStream, TokenTree};
use syn::Lit;

use crate::{
    report::{Mistake, Place},
    syntax::{
        Alternative, Count, Form, Grammar, Input, Item, Kind, Rule, Terminal, find_word, flatten, is_punct,
    },
};

pub const MESSAGE: &str = "brackets match a token by its Rust pattern, but this grammar reads text";

/// The most classes that are joined in one regex.
const MAX_RUN: usize = 32;

/// Whether the brackets do hold a pattern, of a byte.
pub fn is_pattern(content: &TokenStream, grammar: &Grammar) -> bool {
    let tokens = flatten(content.clone());
    let has_chars = || literal_class(&tokens).is_some_and(|class| !class.is_bytes);
    matches!(grammar.input, Input::Bytes) && may_have_no_lexer(grammar) && !has_range(&tokens) && !has_chars()
}

fn may_have_no_lexer(grammar: &Grammar) -> bool {
    grammar.default_lexer().is_none() || grammar.uses_lexer_none()
}

/// Whether the tokens are like `a-z` or `^a`.
fn has_range(tokens: &[TokenTree]) -> bool {
    let is_range = |pair: &[TokenTree]| !matches!(pair[0], TokenTree::Punct(_)) && is_punct(pair.get(1), '-');
    is_punct(tokens.first(), '^') || tokens.windows(2).any(is_range) && !has_guard(tokens)
}

fn has_guard(tokens: &[TokenTree]) -> bool {
    find_word(tokens, "if").is_some()
}

/// A class of characters, as a regex.
struct Class {
    regex: String,
    /// Whether it is written with `b`.
    is_bytes: bool,
}

/// The class that the brackets can only be.
fn class(terminal: &Terminal, grammar: &Grammar) -> Option<Class> {
    let Form::Pattern(content) = &terminal.form else { return None };
    if matches!(grammar.input, Input::Tokens(_)) || is_pattern(content, grammar) {
        return None;
    }
    let tokens = flatten(content.clone());
    match literal_class(&tokens) {
        None if has_range(&tokens) => regex_class(terminal, &tokens),
        class => class,
    }
}

/// Reads `^ 'a'..='z' | '_'`, or `'a'-'z' '_'`.
fn literal_class(tokens: &[TokenTree]) -> Option<Class> {
    let mut class = Class { regex: "[".into(), is_bytes: false };
    let mut has_member = false;
    for (index, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Punct(sign) => match sign.as_char() {
                '^' if index == 0 => class.regex.push('^'),
                '=' | '-' if has_member => class.regex.push('-'),
                '.' if is_punct(tokens.get(index + 1), '=') || is_punct(tokens.get(index + 2), '=') => {}
                '|' | ',' => {}
                _ => return None,
            },
            _ => {
                has_member = true;
                match syn::parse2(token.clone().into()).ok()? {
                    Lit::Char(c) => class.regex += &member(c.value()),
                    Lit::Byte(byte) if byte.value().is_ascii() => {
                        class.is_bytes = true;
                        class.regex += &member(byte.value().into());
                    }
                    Lit::Byte(byte) => {
                        class.is_bytes = true;
                        class.regex += &format!("\\x{:02x}", byte.value());
                    }
                    _ => return None,
                }
            }
        }
    }
    class.regex.push(']');
    if has_member && is_valid(&class.regex) { Some(class) } else { None }
}

/// Reads `a-z_`, which is a regex's class already.
fn regex_class(terminal: &Terminal, tokens: &[TokenTree]) -> Option<Class> {
    let is_plain =
        |token: &TokenTree| !matches!(token, TokenTree::Group(_)) && !token.to_string().contains(['"', '\'']);
    if has_guard(tokens) || !tokens.iter().all(is_plain) {
        return None;
    }
    let mut regex = terminal.text.replace(' ', "");
    // Only the source shows a space that is a member.
    if let Some(source) = terminal.place.first.source_text()
        && source.replace(' ', "") == regex
        && !(source.starts_with("[ ") && source.ends_with(" ]"))
    {
        regex = source;
    }
    if is_valid(&regex) { Some(Class { regex, is_bytes: false }) } else { None }
}

fn is_valid(regex: &str) -> bool {
    regex_syntax::parse(regex).is_ok()
}

/// A character, as a class must have it.
fn member(c: char) -> String {
    match c {
        '\\' | '[' | ']' | '^' | '-' | '&' | '~' => format!("\\{c}"),
        '\0' => "\\x00".into(),
        _ if c.is_ascii_graphic() => c.into(),
        _ => c.escape_debug().to_string(),
    }
}

fn raw_string(regex: &str) -> String {
    let mut hashes = String::new();
    while regex.contains(&format!("\"{hashes}")) {
        hashes.push('#');
    }
    format!("r{hashes}\"{regex}\"{hashes}")
}

/// The terminal for a regex. On bytes, `[^a]` must take those that are not UTF-8 too.
fn terminal_for(regex: &str, grammar: &Grammar) -> String {
    let is_bytes = matches!(grammar.input, Input::Bytes) && regex.is_ascii() && !regex.contains("\\u{");
    format!("{}{}", if is_bytes { "b" } else { "" }, raw_string(regex))
}

pub fn regex_of_range(low: u32, high: u32) -> String {
    let written = |code| member(char::from_u32(code).unwrap_or_default());
    let (low, high) = (written(low), written(high));
    raw_string(&if low == high { format!("[{low}]") } else { format!("[{low}-{high}]") })
}

/// The help for brackets that are not surely a class.
pub fn help(terminal: &Terminal, content: &TokenStream, grammar: &Grammar) -> String {
    let tokens = flatten(content.clone());
    if let Some(class) = class(terminal, grammar) {
        return format!("for a class of characters, write `{}`", terminal_for(&class.regex, grammar));
    }
    if tokens.is_empty() || has_guard(&tokens) || has_range(&tokens) || terminal.text.contains("..") {
        return "for a class of characters write a regex, as in `r\"[a-z]\"`".into();
    }
    let option = format!("for an option, write `({content})?`");
    let is_one_word = matches!(tokens[..], [TokenTree::Ident(_)]);
    let has_words = tokens.iter().any(|token| matches!(token, TokenTree::Ident(_)));
    match regex_class(terminal, &tokens).map(|class| terminal_for(&class.regex, grammar)) {
        Some(class) if is_one_word => format!("{option}; for a class of characters, `{class}`"),
        Some(class) if !has_words => format!("for a class of characters, write `{class}`"),
        _ => option,
    }
}

/// Classes that stand side by side. With their counts they must become one regex, or a lexer would
/// cut a token for each character, and skip text between them.
pub struct Run<'s> {
    pub terminals: Vec<&'s Terminal>,
    parts: Vec<Part>,
    place: Place,
}

struct Part {
    class: String,
    count: Option<Count>,
}

pub fn runs<'s>(rule: &'s Rule, grammar: &Grammar) -> Vec<Run<'s>> {
    let mut runs = Vec::new();
    add_runs(&rule.alternatives, grammar, &mut runs);
    rule.walk(&mut |item| add_runs(item.cases(), grammar, &mut runs));
    runs
}

fn add_runs<'s>(alternatives: &'s [Alternative], grammar: &Grammar, runs: &mut Vec<Run<'s>>) {
    for alternative in alternatives {
        // Whether the last run may go on. A label names one item, so that item stays one.
        let mut is_open = false;
        for item in &alternative.items {
            let Some(next) = Run::of(item, grammar) else {
                is_open = false;
                continue;
            };
            match runs.last_mut() {
                Some(run) if is_open && item.label.is_none() && run.parts.len() < MAX_RUN => run.append(next),
                _ => runs.push(next),
            }
            is_open = item.label.is_none();
        }
    }
}

impl<'s> Run<'s> {
    fn of(item: &'s Item, grammar: &Grammar) -> Option<Run<'s>> {
        let (inner, count) = match &item.kind {
            Kind::Repeat(inner, count) => (&**inner, Some(*count)),
            _ => (item, None),
        };
        let Kind::Terminal(terminal) = &inner.kind else { return None };
        let class = class(terminal, grammar)?.regex;
        Some(Run { terminals: vec![terminal], parts: vec![Part { class, count }], place: item.place })
    }

    fn append(&mut self, mut next: Run<'s>) {
        self.terminals.append(&mut next.terminals);
        self.parts.append(&mut next.parts);
        self.place.last = next.place.last;
    }

    pub fn mistake(&self, grammar: &Grammar) -> Mistake {
        let is_empty_token = grammar.has_lexer() && self.parts.iter().all(Part::may_be_empty);
        let written = if is_empty_token {
            // A lexer's token cannot be empty, so the option stands outside.
            let mut cases = Vec::new();
            for (index, first) in self.parts.iter().enumerate() {
                cases.push(first.at_least_once() + &regex_of(&self.parts[index + 1..]));
            }
            terminal_for(&cases.join("|"), grammar) + "?"
        } else {
            terminal_for(&regex_of(&self.parts), grammar)
        };
        Mistake::new(self.place, MESSAGE).help(format!("a class of characters is a regex: write `{written}`"))
    }
}

fn regex_of(parts: &[Part]) -> String {
    let mut regex = String::new();
    for part in parts {
        regex += &part.class;
        if let Some(count) = part.count {
            regex += &count.to_string();
        }
    }
    regex
}

impl Part {
    fn may_be_empty(&self) -> bool {
        self.count.is_some_and(Count::may_be_empty)
    }

    fn at_least_once(&self) -> String {
        match self.count {
            Some(Count::Between(_, max)) => format!("{}{}", self.class, Count::Between(1, max)),
            _ => self.class.clone(),
        }
    }
}
