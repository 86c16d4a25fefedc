//! Parses the items that begin with `@`, other than `@scan`.

use proc_macro2::{Delimiter, Ident, TokenTree};

use super::{
    Kind, Length, Setting, fragment,
    item::{self, Within},
    tokens::{Tokens, inside},
    trees::is_punct,
};
use crate::report::{Mistake, nearest};
use crate::vecs::CollectVec;

/// Each name, and how it is used if it takes arguments.
const BUILTINS: [(&str, &str); 11] = [
    ("text", "@text(a b)"),
    ("span", ""),
    ("error", ""),
    ("scan", ""),
    ("with", "@with(lexer, a b)"),
    ("indent", "@indent(a b)"),
    ("aligned", ""),
    ("number", r#"n:@number(r"[0-9]+")` or `n:@number(terminal, function)"#),
    ("take", "@take(n)` or `@take(4)"),
    ("sized", "@sized(n, a b)` or `@sized(4, a b)"),
    ("same", "@same(label)"),
];

/// Reads what comes after the `@`.
pub fn parse(text: &mut Tokens<'_>, within: Within<'_>) -> Result<Kind, Mistake> {
    let Some((name, usage)) = BUILTINS.into_iter().find(|(name, _)| text.sees_word(name)) else {
        return Err(unknown(text));
    };
    text.take(1);
    match name {
        "span" => return Ok(Kind::Span),
        "error" => return Ok(Kind::Error),
        "aligned" => return Ok(Kind::Aligned),
        _ => {}
    }
    let expected = |text: &Tokens<'_>, what: &str| text.expected(what).help(format!("write `{usage}`"));
    let parentheses = text.group(Delimiter::Parenthesis).ok_or_else(|| expected(text, "`( )`"))?;
    if name == "number" {
        return number(parentheses, within, &expected);
    }
    inside(parentheses, |text| {
        let label = |text: &mut Tokens<'_>, what| text.ident().ok_or_else(|| expected(text, what));
        let length = |text: &mut Tokens<'_>| {
            length(text).ok_or_else(|| expected(text, "a number of bytes, or the label of a `@number`"))
        };
        let setting = match name {
            "text" => return Ok(Kind::Text(item::cases(text, within)?)),
            "indent" => return Ok(Kind::Within(Setting::Indent, item::cases(text, within)?)),
            "with" => Setting::Lexer(label(text, "the name of a lexer")?),
            "sized" => Setting::Sized(length(text)?),
            _ => {
                let kind = if name == "take" {
                    Kind::Take(length(text)?)
                } else {
                    Kind::Same(label(text, "a label")?)
                };
                text.eat(",");
                return if text.is_empty() { Ok(kind) } else { Err(expected(text, "`)`").note(NO_SUMS)) };
            }
        };
        if !text.eat(",") {
            return Err(expected(text, "`,` and the items"));
        }
        Ok(Kind::Within(setting, item::cases(text, within)?))
    })
}

const NO_SUMS: &str = "to compute a length, give `@number` a function";

fn unknown(text: &Tokens<'_>) -> Mistake {
    let names = BUILTINS.map(|(name, _)| name);
    let mistake = text.expected("the name of a built-in item");
    match text.peek_ident().and_then(|word: &Ident| nearest(&word.to_string(), names)) {
        Some(meant) => mistake.help(format!("did you mean `@{meant}`?")),
        None => mistake.note(format!("there are `@{}`", names.join("`, `@"))),
    }
}

fn length(text: &mut Tokens<'_>) -> Option<Length> {
    if let Some(label) = text.ident() {
        return Some(Length::Label(label));
    }
    let literal: syn::LitInt = syn::parse2(text.rest.first()?.clone().into()).ok()?;
    let length = literal.base10_parse().ok()?;
    text.take(1);
    Some(Length::Fixed(length))
}

fn number(
    parentheses: &proc_macro2::Group,
    within: Within<'_>,
    expected: &dyn Fn(&Tokens<'_>, &str) -> Mistake,
) -> Result<Kind, Mistake> {
    // The fragments are still closed, as the path must be rewritten if it is one.
    let mut tokens: Vec<TokenTree> = parentheses.stream().into_iter().collect_vec();
    tokens.pop_if(|last| is_punct(Some(last), ','));
    let comma = tokens.iter().position(|token| is_punct(Some(token), ','));
    let path = comma.map(|comma| fragment::in_expression(tokens.drain(comma + 1..).collect()));
    inside(parentheses, |text| {
        let terminal = item::parse(text, within.deeper())?;
        if !text.eat(",") && !text.is_empty() {
            return Err(expected(text, "`,` or `)`").note("a number is one terminal"));
        }
        if path.as_ref().is_some_and(|path| syn::parse2::<syn::Path>(path.clone()).is_err()) {
            return Err(expected(text, "the path of a function")
                .note("it takes the text, as `&str` or `&[u8]`, and returns `Option<usize>`"));
        }
        Ok(Kind::Number(Box::new(terminal), path))
    })
}
