//! Parses alternatives and items, and recognises the habits of other tools.

use proc_macro2::{Delimiter, Group, TokenTree};

use super::{
    Alternative, Count, Ending, Item, Kind, List, ListForm, attribute, literal, name_of,
    tokens::{Tokens, inside},
};
use crate::report::{Mistake, nearest};

/// How deeply groups and template arguments may nest.
const MAX_DEPTH: usize = 48;

/// Reads all the tokens. Each alternative stands or falls alone.
pub fn alternatives(text: &mut Tokens<'_>, depth: usize) -> Vec<Result<Alternative, Mistake>> {
    let mut attributes = attribute::raw(text);
    text.eat("|");
    let mut parsed = Vec::new();
    loop {
        attributes.append(&mut attribute::raw(text));
        let is_end = |text: &Tokens<'_>| {
            let mut ahead = *text;
            attribute::raw(&mut ahead);
            ahead.sees("|")
        };
        parsed.push(
            alternative(&mut text.until(is_end), depth)
                .map(|alternative| Alternative { attributes, ..alternative }),
        );
        attributes = attribute::raw(text);
        if !text.eat("|") {
            return parsed;
        }
    }
}

fn alternative(text: &mut Tokens<'_>, depth: usize) -> Result<Alternative, Mistake> {
    let first = text.span();
    let mut items: Vec<Item> = Vec::new();
    while !text.is_empty() && !text.sees("=>") {
        let item = parse(text, depth)?;
        if let Some(label) = &item.label
            && items
                .iter()
                .any(|other| other.label.as_ref().is_some_and(|other| name_of(other) == name_of(label)))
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
        return Err(habit(text).unwrap_or_else(|| {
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
        && let Ok(variant) = syn::parse2(text.rest.iter().take(1).cloned().collect())
    {
        text.take(1);
        return Ok(Ending::Variant(variant));
    }
    let arrow = if can_fail { "=>?" } else { "=>" };
    let expression = if text.is_empty() { "...".into() } else { text.stream().to_string() };
    Err(Mistake::new(text.span(), "an action is written in braces")
        .help(format!("write `{arrow} {{ {expression} }}`")))
}

pub fn parse(text: &mut Tokens<'_>, depth: usize) -> Result<Item, Mistake> {
    let is_labelled = text.peek_ident().is_some() && text.after(1).sees(":") && !text.after(1).sees("::");
    let label = if is_labelled { Some(label(text)?) } else { None };
    let first = text.span();
    let kind = if text.sees("&") || text.sees("!") {
        let wanted = text.sees("&");
        text.take(1);
        Kind::Look(wanted, Box::new(atom(text, depth)?))
    } else {
        let item = atom(text, depth)?;
        operator(item, text, depth)?
    };
    let item = Item { label, kind, place: text.since(first) };
    if ["*", "+", "?"].iter().any(|operator| text.sees(operator))
        || text.peek_group(Delimiter::Brace).is_some_and(is_count)
    {
        let mistake = Mistake::new(text.span(), "one operator cannot follow another without parentheses");
        let mistake = mistake.help(
            match (
                &item.kind,
                if text.sees("**") || text.sees("++") {
                    format!(" {0}{0} ...", text.rest[0])
                } else {
                    text.rest[0].to_string()
                },
            ) {
                (Kind::List(list), next) => {
                    format!(
                        "write `({item}){next}`, or `{} {} ({}{next})`",
                        list.item, list.form, list.separator
                    )
                }
                (_, next) => format!("write `({item}){next}`"),
            },
        );
        return Err(if text.sees("?") && matches!(item.kind, Kind::Repeat(..)) {
            mistake.note("there is no lazy repetition: every repetition gives input back when that is needed")
        } else {
            mistake
        });
    }
    Ok(item)
}

fn label(text: &mut Tokens<'_>) -> Result<proc_macro2::Ident, Mistake> {
    let token = &text.take(2)[0];
    syn::parse2(token.clone().into()).map_err(|_| {
        let help = match &*token.to_string() {
            "_" => "leave the label out".into(),
            "self" | "Self" | "super" | "crate" => "choose another name".into(),
            keyword => format!("write `r#{keyword}`"),
        };
        Mistake::new(token.span(), format!("`{token}` cannot be a label, as it cannot name a variable"))
            .help(help)
    })
}

fn operator(item: Item, text: &mut Tokens<'_>, depth: usize) -> Result<Kind, Mistake> {
    if text.sees("**") || text.sees("++") {
        let may_be_empty = text.sees("*");
        text.take(2);
        let form = ListForm { may_be_empty, may_trail: text.eat("?") };
        return Ok(Kind::List(Box::new(List { item, separator: atom(text, depth)?, form })));
    }
    let count = if text.eat("?") {
        Count::Optional
    } else if text.eat("*") {
        Count::Between(0, None)
    } else if text.eat("+") {
        Count::Between(1, None)
    } else if let Some(braces) = text.peek_group(Delimiter::Brace).filter(|braces| is_count(braces)) {
        text.take(1);
        inside(braces, count).ok_or_else(|| {
            Mistake::new(braces.span(), "this is not a number of repetitions")
                .help("write `{4}`, `{2,}` or `{2,5}`, with the smaller number first")
        })?
    } else {
        return Ok(item.kind);
    };
    Ok(Kind::Repeat(Box::new(item), count))
}

/// Whether braces hold only numbers and commas.
pub fn is_count(braces: &Group) -> bool {
    let is_part =
        |token: &TokenTree| token.to_string().bytes().all(|byte| byte.is_ascii_digit() || byte == b',');
    inside(braces, |text| !text.is_empty() && text.rest.iter().all(is_part))
}

fn count(text: &mut Tokens<'_>) -> Option<Count> {
    let number = |text: &mut Tokens<'_>| text.take(1).first()?.to_string().parse().ok();
    let min = number(text)?;
    let max = match text.eat(",") {
        false => Some(min),
        true if text.is_empty() => None,
        true => Some(number(text).filter(|&max| max >= min)?),
    };
    text.is_empty().then_some(Count::Between(min, max))
}

fn atom(text: &mut Tokens<'_>, depth: usize) -> Result<Item, Mistake> {
    let first = text.span();
    if depth > MAX_DEPTH {
        return Err(
            Mistake::new(first, "items are nested too deeply here").help("move the inner part into a rule")
        );
    }
    let kind = if let Some(terminal) = literal::terminal(text)? {
        Kind::Terminal(terminal)
    } else if let Some(parentheses) = text.group(Delimiter::Parenthesis) {
        Kind::Group(group(parentheses, depth)?)
    } else if text.sees_word("precedence")
        && text.after(1).peek_group(Delimiter::Brace).is_some_and(|braces| !is_count(braces))
    {
        return Err(Mistake::new(first, "`precedence` must be a rule's whole body")
            .help("move it into a rule of its own"));
    } else if let Some(name) = text.ident() {
        Kind::Name(name, arguments(text, depth)?)
    } else if text.eat("@") {
        builtin(text, depth)?
    } else {
        return Err(habit(text)
            .unwrap_or_else(|| text.expected("an item: a literal, a regex, a rule's name or a group")));
    };
    Ok(Item { label: None, kind, place: text.since(first) })
}

fn group(parentheses: &Group, depth: usize) -> Result<Vec<Alternative>, Mistake> {
    inside(parentheses, |text| alternatives(text, depth + 1)).into_iter().collect()
}

fn arguments(text: &mut Tokens<'_>, depth: usize) -> Result<Vec<Item>, Mistake> {
    let mut arguments = Vec::new();
    if text.eat("<") {
        while !text.eat(">") {
            let argument = parse(text, depth + 1)?;
            if let Some(label) = &argument.label {
                return Err(Mistake::new(label.span(), "a template's argument cannot have a label")
                    .help("label the parameter in the template, or the whole call"));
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

fn builtin(text: &mut Tokens<'_>, depth: usize) -> Result<Kind, Mistake> {
    if text.eat_word("span") {
        Ok(Kind::Span)
    } else if text.eat_word("error") {
        Ok(Kind::Error)
    } else if text.eat_word("text") {
        let parentheses =
            text.group(Delimiter::Parenthesis).ok_or_else(|| text.expected("the items in `( )`"))?;
        Ok(Kind::Text(group(parentheses, depth)?))
    } else {
        let mistake = text.expected("`text`, `span`, `error` or `scan`");
        let meant =
            text.peek_ident().and_then(|word| nearest(&word.to_string(), ["text", "span", "error", "scan"]));
        Err(meant
            .into_iter()
            .fold(mistake, |mistake, meant| mistake.help(format!("did you mean `@{meant}`?"))))
    }
}

/// The mistake, if what comes next is how another tool writes something.
fn habit(text: &Tokens<'_>) -> Option<Mistake> {
    let (message, help) = if text.sees("/") {
        (
            "alternatives are separated by `|`, not `/`",
            "write `a | b`; it is a union, so their order does not change what is accepted".into(),
        )
    } else if let Some(braces) = text.peek_group(Delimiter::Brace) {
        let shown = Some(braces.to_string()).filter(|shown| shown.len() < 40 && !shown.contains('\n'));
        (
            "an action needs `=>` before it",
            format!(
                "write `=> {}`; or, if this is a repetition as in EBNF, `( ... )*`",
                shown.as_deref().unwrap_or("{ ... }")
            ),
        )
    } else if text.sees("->") {
        ("an action follows `=>`, not `->`", "write `=> { ... }`".into())
    } else if text.sees("<") && text.after(1).peek_ident().is_some() {
        ("a rule's name has no angle brackets", format!("write `{}`", text.rest[1]))
    } else if text.sees("~") || text.sees(",") {
        (
            "items in a sequence have nothing between them",
            format!("leave out the `{}`; between alternatives, write `|`", text.rest[0]),
        )
    } else if text.sees("$") {
        (
            "there is no `$`",
            "for the text that items match, write `@text(a b)`; the end of the input needs no mark".into(),
        )
    } else if text.sees(".") {
        ("there is no `.`", "for any character write `r\"(?s).\"`, and for any token `[_]`".into())
    } else if text.sees("%") {
        (
            "there is no `%`",
            "for a separated list write `item ** \",\"`, and for ABNF's `%x30-39`, `'0'..='9'`".into(),
        )
    } else if text.sees("*") {
        ("a repetition follows its item", "write `item*`".into())
    } else if text.sees("=") {
        ("there is no `=` inside a rule", "a label is written `name:item`; if a new rule begins here, end the last with `;` and write `::=`".into())
    } else {
        return None;
    };
    Some(Mistake::new(text.span(), message).help(help))
}
