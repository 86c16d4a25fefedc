//! Says what to write for brackets in a grammar of text. They are another tool's class of characters,
//! as in `['a'..='z' | '_']` and `[a-z_]`, or EBNF's option.

use proc_macro2::{TokenStream, TokenTree};
use syn::Lit;

use crate::vecs::{CollectVec, PushAll};
use crate::{
    report::{Mistake, Place},
    syntax::{
        Alternative, Count, Form, Grammar, Input, Item, Kind, Rule, Terminal, flatten, is_punct, is_word,
        join,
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
    grammar.lexers.iter().all(|lexer| lexer.name.is_some())
        || grammar.lexer_uses().iter().any(|(_, name)| *name == "none")
}

/// Whether the tokens are like `a-z` or `^a`.
fn has_range(tokens: &[TokenTree]) -> bool {
    let is_range = |pair: &[TokenTree]| !matches!(pair[0], TokenTree::Punct(_)) && is_punct(pair.get(1), '-');
    is_punct(tokens.first(), '^') || tokens.windows(2).any(is_range) && !has_guard(tokens)
}

fn has_guard(tokens: &[TokenTree]) -> bool {
    tokens.iter().any(|token| is_word(Some(token), "if"))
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
    literal_class(&tokens).or_else(|| regex_class(terminal, &tokens).filter(|_| has_range(&tokens)))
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
    Some(class).filter(|class| has_member && is_valid(&class.regex))
}

/// Reads `a-z_`, which is a regex's class already.
fn regex_class(terminal: &Terminal, tokens: &[TokenTree]) -> Option<Class> {
    let is_plain =
        |token: &TokenTree| !matches!(token, TokenTree::Group(_)) && !token.to_string().contains(['"', '\'']);
    if has_guard(tokens) || !tokens.iter().all(is_plain) {
        return None;
    }
    // Only the source shows a space that is a member.
    let squeezed = terminal.text.replace(' ', "");
    let source = terminal.place.first.source_text().filter(|source| source.replace(' ', "") == squeezed);
    let is_padded = |source: &String| source.starts_with("[ ") && source.ends_with(" ]");
    let regex = source.filter(|source| !is_padded(source)).unwrap_or(squeezed);
    is_valid(&regex).then_some(Class { regex, is_bytes: false })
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
    let [low, high] = [low, high].map(|code| member(char::from_u32(code).unwrap_or_default()));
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
    let mut alternatives: Vec<&Alternative> = rule.alternatives.iter().collect_vec();
    rule.walk(&mut |item| {
        alternatives.push_all(item.cases());
    });
    let mut runs = Vec::new();
    for alternative in alternatives {
        let mut open: Option<Run<'s>> = None;
        let mut is_labelled = false;
        for item in &alternative.items {
            let next = Run::of(item, grammar);
            // A label names one item, so that item stays one.
            let may_join = !is_labelled && item.label.is_none();
            is_labelled = item.label.is_some();
            match (&mut open, next) {
                (Some(run), Some(next)) if may_join && run.parts.len() < MAX_RUN => run.append(next),
                (_, next) => runs.push_all(std::mem::replace(&mut open, next)),
            }
        }
        runs.push_all(open);
    }
    runs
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

    fn append(&mut self, next: Run<'s>) {
        self.terminals.push_all(next.terminals);
        self.parts.push_all(next.parts);
        self.place.last = next.place.last;
    }

    pub fn mistake(&self, grammar: &Grammar) -> Mistake {
        let is_empty_token = grammar.has_lexer() && self.parts.iter().all(Part::may_be_empty);
        let written = if is_empty_token {
            // A lexer's token cannot be empty, so the option stands outside.
            let cases = (0..self.parts.len()).map(|first| {
                self.parts[first].at_least_once() + &join(self.parts[first + 1..].iter().map(Part::regex), "")
            });
            terminal_for(&join(cases, "|"), grammar) + "?"
        } else {
            terminal_for(&join(self.parts.iter().map(Part::regex), ""), grammar)
        };
        Mistake::new(self.place, MESSAGE).help(format!("a class of characters is a regex: write `{written}`"))
    }
}

impl Part {
    fn may_be_empty(&self) -> bool {
        matches!(self.count, Some(Count::Optional | Count::Between(0, _)))
    }

    fn regex(&self) -> String {
        format!("{}{}", self.class, join(self.count, ""))
    }

    fn at_least_once(&self) -> String {
        match self.count {
            Some(Count::Between(_, max)) => format!("{}{}", self.class, Count::Between(1, max)),
            _ => self.class.clone(),
        }
    }
}
