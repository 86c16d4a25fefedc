//! Recognises how other tools write an item, and says how it is written here.
//!
//! What is quoted as a rewrite must compile and mean what was meant. Where the text has two likely
//! readings, both are given.

use proc_macro2::{Delimiter, Group, TokenTree};

use super::{
    Alternative, Count, Ending, Form, Input, Item, Kind,
    item::{self, Within},
    name_of,
    tokens::{Tokens, inside},
    trees::{is_punct, trees_of},
};
use crate::report::Mistake;

/// The mistake, if what comes next is how another tool writes something.
pub fn find(text: &Tokens<'_>, within: Within<'_>) -> Option<Mistake> {
    let mistake = |message: &str| Mistake::new(text.span(), message);
    if let Some(braces) = text.peek_group(Delimiter::Brace) {
        return Some(mistake("an action needs `=>` before it").help(action(braces)));
    }
    let Some(TokenTree::Punct(sign)) = text.rest.first() else { return None };
    Some(match sign.as_char() {
        '/' => mistake("alternatives are separated by `|`, not `/`")
            .help("write `a | b`; it is a union, so their order does not change what is accepted"),
        '-' if text.sees("->") => mistake("an action follows `=>`, not `->`").help("write `=> { ... }`"),
        '-' => mistake("there is no `-`")
            .help("a range is written `'a'..='z'`; to rule out a terminal, put `!` and it before the item"),
        '<' => angle_brackets(text, within)?,
        '~' => mistake("there is no `~`")
            .help("if it joins a sequence, leave it out")
            .help(negation(&mut text.after(1), within)),
        '^' => mistake("there is no `^`").help(caseless(text.rest.get(1))),
        ',' => mistake("items in a sequence have nothing between them")
            .help("leave out the `,`; between alternatives, write `|`"),
        '$' => mistake("there is no `$`")
            .help("for the text that items match, write `@text(a b)`; the end of the input needs no mark"),
        '.' => mistake("there is no `.`").help(within.input.how_to_match_any()),
        '%' => mistake("there is no `%`")
            .help("for a separated list write `item ** \",\"`, and for ABNF's `%x30-39`, `'0'..='9'`"),
        '*' => mistake("a repetition follows its item").help("write `item*`"),
        '=' => mistake("there is no `=` inside a rule").help(
            "a label is written `name:item`; if a new rule begins here, end the last with `;` and write `::=`",
        ),
        _ => return None,
    })
}

fn action(braces: &Group) -> String {
    if inside(braces, |content| content.sees("?")) {
        return "for an action that can fail, write `=>? { ... }`".into();
    }
    let written = braces.to_string();
    let is_bound = |tree: &TokenTree| matches!(tree, TokenTree::Ident(_) | TokenTree::Literal(_));
    let trees = trees_of(braces.stream());
    if let [least, comma, most @ ..] = &trees[..]
        && is_bound(least)
        && is_punct(Some(comma), ',')
        && most.iter().all(is_bound)
    {
        return "bounds are integer literals; the label of a `@number` gives only an exact count, as in `x{n}`".into();
    }
    let shown = if written.len() < 40 && !written.contains('\n') { &written } else { "{ ... }" };
    format!("write `=> {shown}`; or, if this is a repetition as in EBNF, `( ... )*`")
}

/// pest's `^"select"`.
fn caseless(next: Option<&TokenTree>) -> String {
    match next.map(TokenTree::to_string) {
        Some(literal) if literal.starts_with('"') && literal.ends_with('"') => {
            format!("for this text in any letter case, write `{literal}i`")
        }
        _ => "a rule is always matched right where the parser is; for \"not\", write `!` before a terminal"
            .into(),
    }
}

/// Ohm's `~x` looks ahead, and ANTLR's takes any other character.
fn negation(text: &mut Tokens<'_>, within: Within<'_>) -> String {
    const IN_GENERAL: &str = "if it means \"not\", write `!` before a terminal, or a group of them";
    let Ok(item) = item::parse(text, within.deeper()) else { return IN_GENERAL.into() };
    let (operand, count) = match &item.kind {
        Kind::Repeat(operand, count) => (&**operand, count.to_string()),
        _ => (&item, String::new()),
    };
    if !can_look_at(operand, within.input) {
        return IN_GENERAL.into();
    }
    let any = within.input.any();
    format!(
        "if it means \"not\", write `!{operand}`, which reads nothing, or `(!{operand} {any}){count}` to read anything else"
    )
}

fn can_look_at(item: &Item, input: &Input) -> bool {
    let is_terminal = |case: &Alternative| match &case.items[..] {
        [only] => matches!(case.ending, Ending::None) && can_look_at(only, input),
        _ => false,
    };
    match &item.kind {
        Kind::Terminal(terminal) => {
            matches!(terminal.form, Form::Pattern(_)) == matches!(input, Input::Tokens(_))
        }
        Kind::Group(cases) => cases.iter().all(is_terminal),
        _ => false,
    }
}

/// BNF's `<a name>`, and LALRPOP's `<label:item>`.
fn angle_brackets(text: &Tokens<'_>, within: Within<'_>) -> Option<Mistake> {
    let mut content = *text;
    if let Some(name) = bracketed_name(&mut content) {
        return Some(
            Mistake::new(text.span(), "a rule's name has no angle brackets").help(format!("write `{name}`")),
        );
    }
    content.take(1);
    content.eat_word("mut");
    let item = item::parse(&mut content, within.deeper()).ok()?;
    if !content.sees(">") {
        return None;
    }
    Some(Mistake::new(text.span(), "an item has no angle brackets").help(format!("write `{item:#}`")))
}

/// A word that can go on a name.
fn word(token: Option<&TokenTree>) -> Option<String> {
    match token? {
        TokenTree::Ident(ident) if ident != "$crate" => Some(name_of(ident)),
        TokenTree::Literal(number) if number.to_string().bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
            Some(number.to_string())
        }
        _ => None,
    }
}

/// Takes `<a name>` or `<a-name>`, and gives `a_name`.
pub fn bracketed_name(text: &mut Tokens<'_>) -> Option<String> {
    let mut rest = *text;
    if !rest.eat("<") {
        return None;
    }
    let mut name = word(Some(&rest.ident()?.into()))?;
    while !rest.eat(">") {
        rest.eat("-");
        name = format!("{name}_{}", word(rest.take(1).first())?);
    }
    *text = rest;
    Some(name)
}

/// Takes `a-name`, and gives `a_name` and the mistake.
pub fn hyphenated_name(text: &mut Tokens<'_>) -> Option<(String, Mistake)> {
    let (first, mut rest) = (text.span(), *text);
    let mut words = vec![word(Some(&rest.ident()?.into()))?];
    while rest.sees("-")
        && let Some(word) = word(rest.rest.get(1))
    {
        words.push(word);
        rest.take(2);
    }
    if words.len() == 1 {
        return None;
    }
    *text = rest;
    let name = words.join("_");
    let mistake = Mistake::new(text.since(first), "a name cannot have a `-`").help(format!("write `{name}`"));
    Some((name, mistake))
}

/// The mistake of an expression after `=>`, which `text` holds.
pub fn action_without_braces(text: &Tokens<'_>, arrow: &str) -> Mistake {
    let mut expression = *text;
    if is_punct(expression.rest.last(), ',') {
        expression.rest = &expression.rest[..expression.rest.len() - 1];
    }
    let runs_into_next = text.find("=>").is_some();
    let shown =
        if expression.is_empty() || runs_into_next { "...".into() } else { expression.stream().to_string() };
    Mistake::new(text.span(), "an action is written in braces").help(format!("write `{arrow} {{ {shown} }}`"))
}

/// The mistake of the operator that begins `text`, after an unlabelled item that has one already.
pub fn stacked_operator(item: &Item, text: &Tokens<'_>) -> Mistake {
    let mut mistake = Mistake::new(text.span(), "one operator cannot follow another without parentheses");
    let braces = text.peek_group(Delimiter::Brace);
    let next = match braces {
        None if text.sees("**") || text.sees("++") => format!(" {0}{0} ...", text.rest[0]),
        _ => text.rest[0].to_string().replace(' ', ""),
    };
    if braces.is_some() && text.rest.len() == 1 && !next.contains(',') {
        mistake = mistake.help(format!("if this is an action, write `=> {}`", text.rest[0]));
    }
    // What can match nothing must not be repeated without end.
    let is_endless = next == "*" || next == "+" || next.ends_with(",}");
    let around = format!("`({item:#}){next}`");
    match &item.kind {
        Kind::Look(..) => mistake.help(format!(
            "a lookahead reads nothing, so repeat it together with what it guards: `({item:#} ...){next}`"
        )),
        Kind::List(list) => {
            let inside = format!("`{:#} {} ({:#}{next})`", list.item, list.form, list.separator);
            let is_refused = list.form.may_be_empty && is_endless;
            mistake.help(if is_refused {
                format!("write {inside}")
            } else {
                format!("write {around}, or {inside}")
            })
        }
        Kind::Repeat(inner, count) => {
            let may_be_empty = count.may_be_empty();
            let lazy = "there is no lazy repetition: every repetition gives input back when that is needed";
            if next == "?" && may_be_empty {
                mistake.help(format!("write `{item:#}`")).note(lazy)
            } else if next == "?" {
                mistake.help(format!("write `{item:#}`, or to make all of it optional, {around}")).note(lazy)
            } else if next == "+" && may_be_empty && *count != Count::Between(0, None) {
                mistake.help(format!("for any number, write `{inner:#}*`; if this is possessive, `{item:#}`"))
            } else if is_endless && may_be_empty {
                mistake.help(format!("write `{inner:#}*`"))
            } else {
                mistake.help(format!("write {around}"))
            }
        }
        _ => mistake.help(format!("write {around}")),
    }
}

/// The help for a literal that is no terminal.
pub fn other_literal(written: &str) -> String {
    let (prefix, rest) = written.split_at(written.find(['\'', '"']).unwrap_or(0));
    if let Some(content) = rest.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
        return format!("text is in double quotes: write `{prefix}\"{}\"`", for_double_quotes(content));
    }
    if prefix == "c" {
        return format!("write `{rest}`");
    }
    let as_text = format!("to match this text, write `\"{}\"`", written.escape_debug());
    let code = written.strip_prefix("0x").and_then(|digits| u8::from_str_radix(digits, 16).ok());
    let (count, name) = written.split_at(written.find(|c: char| !c.is_ascii_digit()).unwrap_or(0));
    match code {
        Some(code) if code.is_ascii() => {
            format!("{as_text}; for the character with this code, `\"\\x{code:02x}\"`")
        }
        Some(code) => format!("{as_text}; for the byte, `b'\\x{code:02x}'`"),
        None if !count.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
            format!("{as_text}; for a repetition as in ABNF, `{name}{{{count}}}`")
        }
        None => as_text,
    }
}

/// What stood in single quotes, with its escapes kept and each bare `"` given one.
fn for_double_quotes(content: &str) -> String {
    let (mut text, mut is_escaped) = (String::new(), false);
    for c in content.chars() {
        if c == '"' && !is_escaped {
            text.push('\\');
        }
        text.push(c);
        is_escaped = c == '\\' && !is_escaped;
    }
    text
}
