//! Refuses terminals that do not suit the grammar's input.

use proc_macro2::TokenStream;

use super::{brackets, words};
use crate::{
    report::{Mistake, nearest},
    syntax::{Form, Grammar, Input, Kind, Rule, Terminal, tidy},
    vecs::CollectVec,
};

pub fn check(terminal: &Terminal, rule: Option<&Rule>, grammar: &Grammar) -> Result<(), Mistake> {
    let text = &terminal.text;
    let (message, help) = match (&grammar.input, &terminal.form) {
        (Input::Tokens(_), Form::Pattern(_)) => return Ok(()),
        (Input::Tokens(_), Form::Literal { caseless: false, .. }) if !grammar.spellings.is_empty() => {
            let known = grammar.spellings.iter().map(|own| words::quoted(&own.text)).collect_vec();
            let help = match nearest(text, &known) {
                Some(meant) if text.len() > 4 => format!("did you mean `{meant}`?"),
                _ => format!("add `{text} = [...];` to the `tokens` block"),
            };
            (format!("no token has the spelling `{text}`"), help)
        }
        (Input::Tokens(token), _) => {
            (format!("`{text}` matches text, but this grammar reads tokens"), as_pattern(terminal, token))
        }
        (_, Form::Pattern(pattern)) if brackets::is_pattern(pattern, grammar) => return Ok(()),
        _ if terminal.is_any()
            && (grammar.has_lexer() || rule.is_some_and(|rule| is_refused(terminal, rule))) =>
        {
            return Ok(());
        }
        _ if terminal.is_any() => (
            "`[_]` matches any token, but this grammar reads text".into(),
            format!("{}; {}", grammar.input.how_to_match_any(), grammar.how_to_match_the_end()),
        ),
        (_, Form::Pattern(pattern)) => (brackets::MESSAGE.into(), brackets::help(terminal, pattern, grammar)),
        (Input::Str, _) if terminal.is_bytes => {
            (format!("`{text}` matches bytes, but this grammar reads a `str`"), without_b(terminal))
        }
        (Input::Bytes, &Form::Range(low, high)) if !terminal.is_bytes => {
            (format!("`{text}` matches a `char`, but this grammar reads bytes"), for_bytes(low, high))
        }
        _ => return Ok(()),
    };
    Err(Mistake::new(terminal.place, message).help(help))
}

/// Whether a `!` stands right before it. `![_]` is the end of any input.
fn is_refused(terminal: &Terminal, rule: &Rule) -> bool {
    let mut found = false;
    rule.walk(&mut |item| {
        if let Kind::Look(false, inner) = &item.kind {
            found |= matches!(&inner.bare().kind, Kind::Terminal(own) if std::ptr::eq(own, terminal));
        }
    });
    found
}

fn as_pattern(terminal: &Terminal, token: &TokenStream) -> String {
    const HELP: &str = "match a token with a pattern in brackets";
    let ty = tidy(token);
    let is_literal = match terminal.form {
        _ if terminal.is_bytes => false,
        Form::Range(..) => ty == "char",
        Form::Literal { caseless, .. } => !caseless && ty.starts_with('&') && ty.ends_with("str"),
        _ => false,
    };
    let name = ty.split('<').next().unwrap_or_default();
    let may_be_enum = syn::parse2::<syn::Path>(token.clone()).is_ok() && name.contains(char::is_uppercase);
    if is_literal {
        format!("{HELP}: `[{}]`", terminal.text)
    } else if may_be_enum && name != "String" {
        format!("{HELP}, as in `[{name}::Name]`; a `tokens` block can give that a spelling")
    } else {
        format!("{HELP}, as in `[token if ...]`")
    }
}

fn without_b(terminal: &Terminal) -> String {
    let is_ascii = match &terminal.form {
        Form::Literal { bytes, .. } => bytes.is_ascii(),
        Form::Range(_, high) => *high < 0x80,
        Form::Regex(regex, _) => {
            regex_syntax::ParserBuilder::new().unicode(false).build().parse(regex).is_ok()
        }
        Form::Pattern(_) => true,
    };
    if is_ascii {
        "leave out the `b`, or write `for [u8]`".into()
    } else {
        "write `for [u8]`, or match whole characters: a `str` has no single bytes beyond ASCII".into()
    }
}

fn for_bytes(low: u32, high: u32) -> String {
    let byte = |code: u32| format!("b'{}'", (code as u8).escape_ascii());
    if high >= 0x80 {
        format!("for its UTF-8, write `{}`", brackets::regex_of_range(low, high))
    } else if low == high {
        format!("write `{}`", byte(low))
    } else {
        format!("write `{}..={}`", byte(low), byte(high))
    }
}
