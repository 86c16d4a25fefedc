//! Words the mistake of a name that no rule has, with a guess at what was meant.

use proc_macro2::Ident;

use crate::{
    report::{Mistake, nearest},
    syntax::{Grammar, Input, Rule, name_of},
};

/// Rules that pest and ABNF define, with what they match.
const PREDEFINED: [(&str, &str); 16] = [
    ("ALPHA", r#"r"[A-Za-z]""#),
    ("ASCII_ALPHA", r#"r"[A-Za-z]""#),
    ("ASCII_ALPHANUMERIC", r#"r"[A-Za-z0-9]""#),
    ("ASCII_ALPHA_LOWER", r#"r"[a-z]""#),
    ("ASCII_ALPHA_UPPER", r#"r"[A-Z]""#),
    ("ASCII_DIGIT", r#"r"[0-9]""#),
    ("ASCII_HEX_DIGIT", r#"r"[0-9A-Fa-f]""#),
    ("ASCII_NONZERO_DIGIT", r#"r"[1-9]""#),
    ("CRLF", r#""\r\n""#),
    ("DIGIT", r#"r"[0-9]""#),
    ("DQUOTE", r#""\"""#),
    ("HEXDIG", r#"r"[0-9A-Fa-f]""#),
    ("HTAB", r#""\t""#),
    ("NEWLINE", r#"r"\r\n|\n|\r""#),
    ("SP", r#"" ""#),
    ("WSP", r#"r"[ \t]""#),
];

/// For a call in `rule` with so many arguments.
pub fn mistake(grammar: &Grammar, rule: &Rule, name: &Ident, arguments: usize) -> Mistake {
    let message = format!("there is no rule named `{}`", name_of(name));
    Mistake::new(name.span(), message).help(help(grammar, rule, name, arguments))
}

fn help(grammar: &Grammar, rule: &Rule, name: &Ident, arguments: usize) -> String {
    let text = name_of(name);
    let candidates = candidates(grammar, rule, arguments);
    let meant = nearest(&text, &candidates);
    let differs_only_in_case = meant.is_some_and(|meant| meant.eq_ignore_ascii_case(&text));
    let mut is_label = false;
    rule.walk(&mut |item| is_label |= item.label.as_ref() == Some(name));
    if !differs_only_in_case && let Some(help) = predefined(grammar, &text) {
        help
    } else if let Some(meant) = meant {
        format!("did you mean `{meant}`?")
    } else if is_label {
        format!(
            "`{name}` is a label, which is no item and no argument of a template; it is used in an action, or as in `x{{{name}}}`, `@take({name})` and `@same({name})`"
        )
    } else if arguments > 0 {
        format!("define it as a template, with `{name}<...> ::= ...;`")
    } else if let Input::Tokens(_) = grammar.input {
        format!("define it with `{name} ::= ...;`, or match a token with a pattern in brackets")
    } else {
        format!("define it with `{name} ::= ...;`, or write `\"{text}\"` to match this text")
    }
}

/// The names that a rule can call with so many arguments.
fn candidates(grammar: &Grammar, rule: &Rule, arguments: usize) -> Vec<String> {
    let mut names = Vec::new();
    let mut add = |name: &Ident| {
        if name != "_" {
            names.push(name_of(name));
        }
    };
    if arguments == 0 {
        for parameter in &rule.parameters {
            add(parameter);
        }
    }
    for other in &grammar.rules {
        if other.parameters.len() == arguments {
            add(&other.name);
        }
    }
    names
}

/// What to write for a name that other tools define.
fn predefined(grammar: &Grammar, name: &str) -> Option<String> {
    match name {
        "ANY" => Some(grammar.input.how_to_match_any()),
        "SOI" => Some("leave it out: a parse always begins at the start of the input".into()),
        "EOI" | "EOF" | "eof" if grammar.has_lexer() => {
            Some("`parse` always reads the whole input; to accept the end in a choice, write `![_]`".into())
        }
        "EOI" | "EOF" | "eof" => Some(format!(
            "`parse` always reads the whole input; to accept the end in a choice, write `!{}`",
            grammar.input.any()
        )),
        _ if matches!(grammar.input, Input::Tokens(_)) => None,
        "_" if grammar.default_lexer().is_some() => {
            Some("leave it out: the lexer skips text between all tokens".into())
        }
        "_" => Some("define it, as in `_ ::= r\"\\s*\";`, or skip white space with a `lexer` block".into()),
        _ => {
            let (_, terminal) = PREDEFINED.iter().find(|(other, _)| *other == name)?;
            Some(format!("no rule is predefined: write `{terminal}`"))
        }
    }
}
