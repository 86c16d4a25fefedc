//! Parses terminals.

use proc_macro2::{Delimiter, Group, Span, TokenTree};
use syn::Lit;

use super::{
    Form, Terminal, compact, fragment, habit,
    tokens::{Tokens, inside},
};
use crate::report::Mistake;

/// The terminal that comes next, if one does.
pub fn terminal(text: &mut Tokens<'_>) -> Result<Option<Terminal>, Mistake> {
    let first = text.span();
    let Parts { form, is_bytes, written } = if let Some(brackets) = text.group(Delimiter::Bracket) {
        let pattern = brackets.stream();
        Parts { written: format!("[{pattern}]"), form: Form::Pattern(pattern), is_bytes: false }
    } else if text.sees("@") && text.after(1).sees_word("scan") {
        text.take(2);
        scan(text.group(Delimiter::Parenthesis).ok_or_else(|| text.expected("`(regex, function)`"))?)?
    } else if let Some(literal) = literal(text)? {
        if text.sees("..") { range(text, &literal)? } else { literal }
    } else {
        return Ok(None);
    };
    Ok(Some(Terminal { form, is_bytes, is_spelled: false, text: written, place: text.since(first) }))
}

struct Parts {
    form: Form,
    /// Whether it is written with `b`.
    is_bytes: bool,
    written: String,
}

fn literal(text: &mut Tokens<'_>) -> Result<Option<Parts>, Mistake> {
    if text.sees("'") {
        return Err(Mistake::new(text.span(), "text of more than one character needs double quotes"));
    }
    let Some(TokenTree::Literal(token)) = text.rest.first() else { return Ok(None) };
    text.take(1);
    let written = token.to_string();
    let mistake = |message: &str| Mistake::new(token.span(), message);
    let literal = syn::parse2::<Lit>(TokenTree::from(token.clone()).into())
        .map_err(|_| mistake("this literal cannot be read"))?;
    let is_raw = written.starts_with('r') || written.starts_with("br");
    let caseless = literal.suffix() == "i";
    let form = match &literal {
        Lit::Str(string) if is_raw => Form::Regex(string.value(), None),
        Lit::ByteStr(bytes) if is_raw => Form::Regex(String::from_utf8_lossy(&bytes.value()).into(), None),
        Lit::Str(string) => Form::Literal { bytes: string.value().into(), caseless },
        Lit::ByteStr(bytes) => Form::Literal { bytes: bytes.value(), caseless },
        Lit::Char(c) => Form::Range(c.value().into(), c.value().into()),
        Lit::Byte(byte) => Form::Range(byte.value().into(), byte.value().into()),
        _ if text.sees("*") => {
            return Err(mistake("a repetition follows its item")
                .help("write `item+` for one or more, or `item{2,5}`"));
        }
        _ => {
            return Err(
                mistake(&format!("`{written}` is not a terminal")).help(habit::other_literal(&written))
            );
        }
    };
    check_suffix(literal.suffix(), &form, &written, token.span())?;
    Ok(Some(Parts { form, is_bytes: written.starts_with('b'), written }))
}

/// Only a string may have a suffix, and only `i`.
fn check_suffix(suffix: &str, form: &Form, written: &str, span: Span) -> Result<(), Mistake> {
    match *form {
        _ if suffix.is_empty() => Ok(()),
        Form::Literal { .. } if suffix == "i" => Ok(()),
        Form::Regex(..) if suffix == "i" => Err(Mistake::new(span, "a regex takes no `i`")
            .help("put `(?i)` at its start, or a space before a rule named `i`")),
        Form::Range(code, _) if suffix == "i" => {
            let text = char::from_u32(code).filter(char::is_ascii).unwrap_or('a').to_string();
            Err(Mistake::new(span, "a character takes no `i`").help(format!(
                "for any ASCII letter case write a string, as in `{text:?}i`; or put a space before a rule named `i`"
            )))
        }
        _ => {
            let bare = &written[..written.len() - suffix.len()];
            let message = format!("`{suffix}` touches the literal before it, so Rust reads it as a suffix");
            Err(Mistake::new(span, message).help(format!("add a space: `{bare} {suffix}`")))
        }
    }
}

/// Reads what follows the first literal of a range.
fn range(text: &mut Tokens<'_>, start: &Parts) -> Result<Parts, Mistake> {
    const SPELLING: &str = "write `'a'..='z'` or `b'0'..=b'9'`";
    let first = text.previous;
    if !text.eat("..=") {
        return Err(
            Mistake::new(text.span(), "a range includes its end, and is written with `..=`").help(SPELLING)
        );
    }
    if let Some(end) = literal(text)?
        && let (&Form::Range(low, _), &Form::Range(high, _)) = (&start.form, &end.form)
        && start.is_bytes == end.is_bytes
    {
        if low > high {
            return Err(Mistake::new(text.since(first), "this range is empty")
                .help(format!("write `{}..={}`", end.written, start.written)));
        }
        let written = format!("{}..={}", start.written, end.written);
        return Ok(Parts { form: Form::Range(low, high), is_bytes: start.is_bytes, written });
    }
    Err(Mistake::new(text.since(first), "a range runs between two characters or two bytes").help(SPELLING))
}

fn scan(parentheses: &Group) -> Result<Parts, Mistake> {
    inside(parentheses, |text| {
        if let Some(Parts { form: Form::Regex(regex, _), is_bytes, written }) = literal(text)?
            && text.sees(",")
            && let Some(path) = fragment::path_after_comma(parentheses)
            && syn::parse2::<syn::Path>(path.clone()).is_ok()
        {
            let written = format!("@scan({written}, {})", compact(&path));
            return Ok(Parts { form: Form::Regex(regex, Some(path)), is_bytes, written });
        }
        Err(Mistake::new(parentheses.span(), "`@scan` takes a regex and the path of a function")
            .help(r#"write `@scan(r"/\*", comment_length)`"#))
    })
}
