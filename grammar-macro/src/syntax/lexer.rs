//! Parses a `lexer` block.

use proc_macro2::{Delimiter, Ident, Span};

use super::{
    Grammar, Input, Kind, Lexer, attribute,
    item::{self, Within},
    name_of,
    tokens::{Tokens, inside},
};
use crate::report::{Mistake, Report};

/// Each takes a bit of a word, and so may `none`.
const MAX_LEXERS: usize = 63;

const HELP: &str =
    "the lexer finds its tokens in the rules; here it needs only what to skip, as in `skip r\"\\s+\";`";

/// Takes a block if one comes next, and says whether one did. `taken` are the lexers of the blocks that
/// are written beside it. It is joined to one of its name from elsewhere.
pub fn parse(
    tokens: &mut Tokens<'_>,
    grammar: &mut Grammar,
    taken: &mut Vec<usize>,
    report: &mut Report,
) -> bool {
    let mut rest = *tokens;
    attribute::is_on(&mut rest);
    let span = rest.span();
    if !rest.eat_word("lexer") {
        return false;
    }
    let name = rest.ident();
    let Some(block) = rest.group(Delimiter::Brace) else { return false };
    *tokens = rest;
    let key = name.as_ref().map(name_of);
    let known = grammar.lexers.iter().position(|other| other.name.as_ref().map(name_of) == key);
    let index = known.unwrap_or(grammar.lexers.len());
    if report.or_error(check_place(grammar, name.as_ref(), span, taken.contains(&index), index)).is_none() {
        return true;
    }
    taken.push(index);
    if known.is_none() {
        grammar.lexers.push(Lexer { name, skips: Vec::new(), reserves: Vec::new() });
    }
    inside(block, |block| {
        while !block.is_empty() {
            let text = &mut block.until_sign(";");
            if attribute::is_on(text) {
                report.or_error(line(text, &grammar.input, &mut grammar.lexers[index]));
            }
            block.eat(";");
        }
    });
    true
}

fn check_place(
    grammar: &Grammar,
    name: Option<&Ident>,
    span: Span,
    is_taken: bool,
    index: usize,
) -> Result<(), Mistake> {
    Err(match name {
        _ if matches!(grammar.input, Input::Tokens(_)) => {
            Mistake::new(span, "a grammar of tokens cannot have a lexer")
                .help("remove this block, or write `for str`")
        }
        None if is_taken => Mistake::new(span, "a grammar has only one `lexer` block without a name")
            .help("put all the `skip` lines in the first, or name this one, as in `lexer code { ... }`"),
        Some(name) if is_taken => Mistake::new(name.span(), format!("the lexer `{name}` is defined twice"))
            .help("put all the lines in the first, or rename one"),
        Some(name) if name == "default" => {
            Mistake::new(name.span(), "`default` names the lexer that has no name")
                .help("write `lexer { ... }`, or choose another name")
        }
        Some(name) if name == "none" => {
            Mistake::new(name.span(), "`none` stands for no lexer").help("choose another name")
        }
        _ if index == MAX_LEXERS => Mistake::new(span, format!("a grammar has at most {MAX_LEXERS} lexers"))
            .help("let rules share one"),
        _ => return Ok(()),
    })
}

fn line(line: &mut Tokens<'_>, input: &Input, lexer: &mut Lexer) -> Result<(), Mistake> {
    if line.eat_word("reserve") {
        const SHAPE: &str = "each `reserve` takes the name of one rule; put keywords in a rule, as in `keyword ::= \"if\" | \"else\";`";
        let name = line.ident().ok_or_else(|| line.expected("the name of a rule").help(SHAPE))?;
        lexer.reserves.push(name);
        return if line.is_empty() { Ok(()) } else { Err(line.expected("`;`").help(SHAPE)) };
    }
    if !line.eat_word("skip") {
        return Err(line.expected("`skip` or `reserve`").help(HELP));
    }
    let item = item::parse(line, Within::rule(input))?;
    match item.kind {
        _ if !line.is_empty() => return Err(line.expected("`;`").help("each `skip` takes one terminal")),
        Kind::Terminal(terminal) if item.label.is_none() && !terminal.is_any() => lexer.skips.push(terminal),
        _ => {
            let message = "`skip` takes one terminal: a literal, a range, a regex or a `@scan`";
            return Err(Mistake::new(item.place, message).help(HELP));
        }
    }
    Ok(())
}
