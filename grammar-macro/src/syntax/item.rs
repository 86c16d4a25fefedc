//! Parses alternatives and items.

use proc_macro2::{Delimiter, Group, Ident, TokenTree};

use super::{
    Alternative, Count, Ending, Input, Item, Kind, List, ListForm, attribute, builtin, habit, is_same_name,
    literal,
    tokens::{Tokens, inside},
};
use crate::report::Mistake;

/// How deeply groups and template arguments may nest.
const MAX_DEPTH: usize = 48;

/// Where an item stands.
#[derive(Clone, Copy)]
pub struct Within<'g> {
    /// The grammar's input, on which some advice depends.
    pub input: &'g Input,
    depth: usize,
}

impl<'g> Within<'g> {
    pub fn rule(input: &'g Input) -> Self {
        Within { input, depth: 0 }
    }

    pub fn deeper(self) -> Self {
        Within { depth: self.depth + 1, ..self }
    }
}

/// Reads all the tokens. Each alternative stands or falls alone, and `#[cfg]` may leave none.
pub fn alternatives(
    text: &mut Tokens<'_>,
    within: Within<'_>,
    mistakes: &mut Vec<Mistake>,
) -> Vec<Alternative> {
    let mut attributes = attribute::raw(text);
    text.eat("|");
    let mut parsed = Vec::new();
    loop {
        attributes.append(&mut attribute::raw(text));
        let mut written = text.split_off(length_of_alternative(text));
        if !attribute::is_off(&attributes) {
            match alternative(&mut written, within) {
                Ok(alternative) => parsed.push(Alternative { attributes, ..alternative }),
                Err(mistake) => mistakes.push(mistake),
            }
        }
        attributes = attribute::raw(text);
        if !text.eat("|") {
            return parsed;
        }
    }
}

/// The number of tokens before the next alternative and its attributes.
fn length_of_alternative(text: &Tokens<'_>) -> usize {
    let (mut length, mut is_in_expression) = (0, false);
    while length < text.rest.len() {
        let mut here = text.after(length);
        // An action that lacks its braces is quoted in the advice, and must be whole there.
        if is_in_expression && here.sees("||") {
            length += 2;
            continue;
        }
        if here.sees("=>") {
            let ending = here.after(if here.sees("=>?") { 3 } else { 2 });
            let is_variant =
                ending.peek_ident().is_some_and(|name| name.to_string().starts_with(char::is_uppercase));
            is_in_expression = !is_variant && ending.peek_group(Delimiter::Brace).is_none();
        }
        attribute::raw(&mut here);
        if here.sees("|") {
            break;
        }
        length += 1;
    }
    length
}

fn alternative(text: &mut Tokens<'_>, within: Within<'_>) -> Result<Alternative, Mistake> {
    let first = text.span();
    let mut items: Vec<Item> = Vec::new();
    while !text.is_empty() && !text.sees("=>") {
        let item = parse(text, within)?;
        if let Some(label) = &item.label
            && items.iter().any(|other| other.label.as_ref().is_some_and(|other| is_same_name(other, label)))
        {
            return Err(Mistake::new(
                label.span(),
                format!("the label `{label}` is used twice in one alternative"),
            ));
        }
        items.push(item);
    }
    let place = text.since(first);
    let ending = if text.eat("=>") { ending(text)? } else { Ending::None };
    if !text.is_empty() {
        return Err(habit::find(text, within).unwrap_or_else(|| {
            text.expected("`|` or the end of the rule")
                .note("an action or a variant comes last in its alternative")
        }));
    }
    Ok(Alternative { attributes: Vec::new(), items, ending, level: None, place })
}

fn ending(text: &mut Tokens<'_>) -> Result<Ending, Mistake> {
    let can_fail = text.eat("?");
    if let Some(block) = text.group(Delimiter::Brace) {
        return Ok(Ending::Action { block: block.clone(), can_fail });
    }
    let is_lone_name = text.rest.len() == 1 || text.after(1).sees("/") || text.after(1).sees(",");
    if !can_fail
        && is_lone_name
        && let Ok(variant) = syn::parse2(text.clone().split_off(1).stream())
    {
        text.take(1);
        return Ok(Ending::Variant(variant));
    }
    Err(habit::action_without_braces(text, if can_fail { "=>?" } else { "=>" }))
}

pub fn parse(text: &mut Tokens<'_>, within: Within<'_>) -> Result<Item, Mistake> {
    let is_labelled = text.peek_ident().is_some() && text.after(1).sees(":") && !text.after(1).sees("::");
    let label = if is_labelled { Some(label(text)?) } else { None };
    let first = text.span();
    let kind = if text.sees("&") || text.sees("!") {
        let wanted = text.sees("&");
        text.take(1);
        Kind::Look(wanted, Box::new(atom(text, within)?))
    } else {
        let item = atom(text, within)?;
        operator(item, text, within)?
    };
    let item = Item { label: None, kind, place: text.since(first) };
    if sees_operator(text) {
        return Err(habit::stacked_operator(&item, text));
    }
    Ok(Item { label, ..item })
}

fn sees_operator(text: &Tokens<'_>) -> bool {
    match text.peek_group(Delimiter::Brace) {
        Some(braces) => is_count(braces) || label_in(braces).is_some(),
        None => text.sees_any(&["*", "+", "?"]),
    }
}

fn label(text: &mut Tokens<'_>) -> Result<Ident, Mistake> {
    let token = &text.take(2)[0];
    if let Ok(label) = syn::parse2(token.clone().into()) {
        return Ok(label);
    }
    let help = match &*token.to_string() {
        "_" => "leave the label out".into(),
        "self" | "Self" | "super" | "crate" => "choose another name".into(),
        keyword => format!("write `r#{keyword}`"),
    };
    let message = format!("`{token}` cannot be a label, as it cannot name a variable");
    Err(Mistake::new(token.span(), message).help(help))
}

fn operator(item: Item, text: &mut Tokens<'_>, within: Within<'_>) -> Result<Kind, Mistake> {
    if text.sees("**") || text.sees("++") {
        let may_be_empty = text.sees("*");
        text.take(2);
        let form = ListForm { may_be_empty, may_trail: text.eat("?") };
        return Ok(Kind::List(Box::new(List { item, separator: atom(text, within)?, form })));
    }
    let count = if text.eat("?") {
        Count::Optional
    } else if text.eat("*") {
        Count::Between(0, None)
    } else if text.eat("+") {
        Count::Between(1, None)
    } else if let Some(braces) = text.peek_group(Delimiter::Brace)
        && is_count(braces)
    {
        text.take(1);
        inside(braces, count).ok_or_else(|| {
            Mistake::new(braces.span(), "this is not a number of repetitions")
                .help("write `{4}`, `{2,}` or `{2,5}`, with the smaller number first")
        })?
    } else if let Some(label) = text.peek_group(Delimiter::Brace).and_then(label_in) {
        text.take(1);
        return Ok(Kind::Counted(Box::new(item), label));
    } else {
        return Ok(item.kind);
    };
    Ok(Kind::Repeat(Box::new(item), count))
}

/// Whether braces hold only numbers and commas.
fn is_count(braces: &Group) -> bool {
    let is_part =
        |token: &TokenTree| token.to_string().bytes().all(|byte| byte.is_ascii_digit() || byte == b',');
    inside(braces, |text| !text.is_empty() && text.rest.iter().all(is_part))
}

/// The name that is all that stands in braces, if it can be a label.
fn label_in(braces: &Group) -> Option<Ident> {
    inside(braces, |text| syn::parse2(text.stream()).ok())
}

fn count(text: &mut Tokens<'_>) -> Option<Count> {
    let number = |text: &mut Tokens<'_>| text.take(1).first()?.to_string().parse().ok();
    let min = number(text)?;
    let max = if !text.eat(",") {
        Some(min)
    } else if text.is_empty() {
        None
    } else {
        Some(number(text)?)
    };
    if !text.is_empty() || max.unwrap_or(min) < min {
        return None;
    }
    Some(Count::Between(min, max))
}

/// The braces of `precedence { .. }`, if that comes next and is no repetition of a rule of that name.
pub fn peek_precedence<'t>(text: &Tokens<'t>) -> Option<&'t Group> {
    text.peek_block("precedence").filter(|braces| !is_count(braces))
}

fn atom(text: &mut Tokens<'_>, within: Within<'_>) -> Result<Item, Mistake> {
    let first = text.span();
    if within.depth > MAX_DEPTH {
        return Err(
            Mistake::new(first, "items are nested too deeply here").help("move the inner part into a rule")
        );
    }
    let kind = if let Some(terminal) = literal::terminal(text)? {
        Kind::Terminal(terminal)
    } else if let Some(parentheses) =
        text.group(Delimiter::Parenthesis).or_else(|| text.group(Delimiter::None))
    {
        Kind::Group(inside(parentheses, |text| cases(text, within))?)
    } else if peek_precedence(text).is_some() {
        return Err(Mistake::new(first, "`precedence` must be a rule's whole body")
            .help("move it into a rule of its own"));
    } else if let Some((_, mistake)) = habit::hyphenated_name(text) {
        return Err(mistake.note("there is no operator for a difference; `!` rules out a terminal"));
    } else if let Some(name) = text.ident() {
        let kind = Kind::Name(name, arguments(text, within)?);
        level(Item { label: None, kind, place: text.since(first) }, text)?
    } else if text.eat("@") {
        builtin::parse(text, within)?
    } else {
        return Err(habit::find(text, within)
            .unwrap_or_else(|| text.expected("an item: a literal, a regex, a rule's name or a group")));
    };
    Ok(Item { label: None, kind, place: text.since(first) })
}

/// A name, and the `::level` after it if there is one.
fn level(name: Item, text: &mut Tokens<'_>) -> Result<Kind, Mistake> {
    if text.sees("::=") || !text.eat("::") {
        return Ok(name.kind);
    }
    let level = text.ident().ok_or_else(|| text.expected("the label of a level of `precedence`"))?;
    Ok(Kind::Level(Box::new(name), level))
}

fn arguments(text: &mut Tokens<'_>, within: Within<'_>) -> Result<Vec<Item>, Mistake> {
    let mut arguments = Vec::new();
    if text.eat("<") {
        while !text.eat(">") {
            let argument = parse(text, within.deeper())?;
            if let Some(label) = &argument.label {
                return Err(Mistake::new(label.span(), "a template's argument cannot have a label")
                    .help("label the parameter in the template, or the whole call")
                    .help(format!(
                        "or, if this is the next item, write `{argument:#}` without angle brackets"
                    )));
            }
            arguments.push(argument);
            if !text.eat(",") && !text.sees(">") {
                return Err(text
                    .expected("`,` or `>`")
                    .note("an argument is one item; put several in parentheses"));
            }
        }
    }
    Ok(arguments)
}

/// The items of a group, up to the end of the tokens.
pub fn cases(text: &mut Tokens<'_>, within: Within<'_>) -> Result<Vec<Alternative>, Mistake> {
    let span = text.span();
    let mut mistakes = Vec::new();
    let cases = alternatives(text, within.deeper(), &mut mistakes);
    if !mistakes.is_empty() {
        return Err(mistakes.swap_remove(0));
    }
    if cases.is_empty() {
        return Err(Mistake::new(span, "`#[cfg]` leaves this group no alternative")
            .help("add `| ()`, or put the `#[cfg]` on the alternative around the group"));
    }
    Ok(cases)
}
