//! Parses terminals.

use proc_macro2::{Delimiter, Group, TokenTree};
use syn::Lit;

use super::{
    Form, Terminal, fragment, habit,
    tokens::{Tokens, inside},
    trees::is_punct,
};
use crate::report::Mistake;
use crate::vecs::CollectVec;

/// The terminal that comes next, if one does.
pub fn terminal(text: &mut Tokens<'_>) -> Result<Option<Terminal>, Mistake> {
    let first = text.span();
    let (form, is_bytes, written) = if let Some(brackets) = text.group(Delimiter::Bracket) {
        (Form::Pattern(brackets.stream()), false, format!("[{}]", brackets.stream()))
    } else if text.sees("@") && text.after(1).sees_word("scan") {
        text.take(2);
        scan(text.group(Delimiter::Parenthesis).ok_or_else(|| text.expected("`(regex, function)`"))?)?
    } else if let Some((form, is_bytes, written)) = literal(text)? {
        if text.sees("..") { range(text, &form, is_bytes, &written)? } else { (form, is_bytes, written) }
    } else {
        return Ok(None);
    };
    Ok(Some(Terminal { form, is_bytes, is_spelled: false, text: written, place: text.since(first) }))
}

/// A terminal's form, whether it is written with `b`, and its text.
type Parts = (Form, bool, String);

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
    let suffix = literal.suffix();
    let bare = &written[..written.len() - suffix.len()];
    match form {
        _ if suffix.is_empty() => {}
        Form::Literal { .. } if caseless => {}
        Form::Regex(..) if caseless => {
            return Err(mistake("a regex takes no `i`")
                .help("put `(?i)` at its start, or a space before a rule named `i`"));
        }
        Form::Range(code, _) if caseless => {
            let text = char::from_u32(code).filter(char::is_ascii).unwrap_or('a').to_string();
            return Err(mistake("a character takes no `i`").help(format!(
                "for any ASCII letter case write a string, as in `{text:?}i`; or put a space before a rule named `i`"
            )));
        }
        _ => {
            return Err(mistake(&format!(
                "`{suffix}` touches the literal before it, so Rust reads it as a suffix"
            ))
            .help(format!("add a space: `{bare} {suffix}`")));
        }
    }
    Ok(Some((form, written.starts_with('b'), written)))
}

fn range(text: &mut Tokens<'_>, low: &Form, is_bytes: bool, written: &str) -> Result<Parts, Mistake> {
    const SPELLING: &str = "write `'a'..='z'` or `b'0'..=b'9'`";
    let first = text.previous;
    if !text.eat("..=") {
        return Err(
            Mistake::new(text.span(), "a range includes its end, and is written with `..=`").help(SPELLING)
        );
    }
    match (low, literal(text)?) {
        (&Form::Range(low, _), Some((Form::Range(high, _), also_bytes, end))) if is_bytes == also_bytes => {
            if low > high {
                return Err(Mistake::new(text.since(first), "this range is empty")
                    .help(format!("write `{end}..={written}`")));
            }
            Ok((Form::Range(low, high), is_bytes, format!("{written}..={end}")))
        }
        _ => Err(Mistake::new(text.since(first), "a range runs between two characters or two bytes")
            .help(SPELLING)),
    }
}

fn scan(parentheses: &Group) -> Result<Parts, Mistake> {
    // The fragments are still closed, as the path must be rewritten if it is one.
    let mut tokens: Vec<TokenTree> = parentheses.stream().into_iter().collect_vec();
    tokens.pop_if(|last| is_punct(Some(last), ','));
    let comma = tokens.iter().position(|token| is_punct(Some(token), ','));
    let path = tokens.split_off(comma.map_or(tokens.len(), |comma| comma + 1));
    let path = fragment::in_expression(path.into_iter().collect());
    inside(parentheses, |text| {
        if let Some((Form::Regex(regex, _), is_bytes, written)) = literal(text)?
            && text.sees(",")
            && syn::parse2::<syn::Path>(path.clone()).is_ok()
        {
            let written = format!("@scan({written}, {})", path.to_string().replace(' ', ""));
            return Ok((Form::Regex(regex, Some(path)), is_bytes, written));
        }
        Err(Mistake::new(parentheses.span(), "`@scan` takes a regex and the path of a function")
            .help(r#"write `@scan(r"/\*", comment_length)`"#))
    })
}
