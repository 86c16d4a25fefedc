//! Parses a `tokens` block, and puts its patterns in the place of their literals.

use proc_macro2::TokenStream;

use super::{
    Alternative, Form, Grammar, Input, Item, Kind, Spelling, Terminal, attribute, literal, spelling,
    tokens::{Tokens, inside},
};
use crate::report::{Mistake, Report};

const SHAPE: &str = "each line gives a pattern a spelling, as in `\"+\" = [Token::Plus];`";

/// Reads the statement if it is a block of `tokens`, and says whether it is.
pub fn parse(statement: Tokens<'_>, grammar: &mut Grammar, report: &mut Report) -> bool {
    let Some(block) = statement.peek_block("tokens") else { return false };
    if !matches!(grammar.input, Input::Tokens(_)) {
        let mistake =
            Mistake::new(statement.span(), "`tokens` is for a grammar that reads tokens of your own");
        report.error(mistake.help(
            "in a grammar of text, a literal matches its text; remove this block, or write `for [Token]`",
        ));
        return true;
    }
    inside(block, |block| {
        while !block.is_empty() {
            let text = &mut block.until_sign(";");
            if attribute::is_on(text) && !text.is_empty() {
                report.or_error(line(text, &mut grammar.spellings));
            }
            block.eat(";");
        }
    });
    true
}

fn line(line: &mut Tokens<'_>, spellings: &mut Vec<Spelling>) -> Result<(), Mistake> {
    let start = *line;
    let no_string = || start.expected("a string").help(SHAPE);
    let Some(string) = literal::terminal(line)? else { return Err(no_string()) };
    let Some(text) = text_of(&string) else { return Err(no_string()) };
    if !line.eat("=") {
        return Err(line.expected("`=`").help(SHAPE));
    }
    let before = *line;
    let Some(pattern @ Terminal { form: Form::Pattern(_), .. }) = literal::terminal(line)? else {
        return Err(before.expected("a pattern in brackets").help(SHAPE));
    };
    if !line.is_empty() {
        return Err(line.expected("`;`").help(SHAPE));
    }
    let Some(known) = pattern_spelled(&text, spellings) else {
        spellings.push(Spelling { text, pattern });
        return Ok(());
    };
    // Rules that were written apart may each spell the same.
    if matches!(&pattern.form, Form::Pattern(own) if spelling(own) == spelling(known)) {
        return Ok(());
    }
    Err(Mistake::new(start.span(), format!("`{}` is the spelling of another pattern already", string.text))
        .help("to let it stand for both, join them, as in `[Token::A | Token::B]`"))
}

fn pattern_spelled<'s>(text: &[u8], spellings: &'s [Spelling]) -> Option<&'s TokenStream> {
    match &spellings.iter().find(|own| own.text == text)?.pattern.form {
        Form::Pattern(pattern) => Some(pattern),
        _ => None,
    }
}

/// That of a plain literal or a character.
fn text_of(terminal: &Terminal) -> Option<Vec<u8>> {
    match terminal.form {
        Form::Literal { ref bytes, caseless: false } if !bytes.is_empty() => Some(bytes.clone()),
        Form::Range(low, high) if low == high => Some(char::from_u32(low)?.to_string().into()),
        _ => None,
    }
}

pub fn apply(grammar: &mut Grammar) {
    if grammar.spellings.is_empty() {
        return;
    }
    for rule in &mut grammar.rules {
        in_alternatives(&mut rule.alternatives, &grammar.spellings);
    }
}

fn in_alternatives(alternatives: &mut [Alternative], spellings: &[Spelling]) {
    for alternative in alternatives {
        in_items(&mut alternative.items, spellings);
    }
}

fn in_items(items: &mut [Item], spellings: &[Spelling]) {
    for item in items {
        in_item(item, spellings);
    }
}

fn in_item(item: &mut Item, spellings: &[Spelling]) {
    match &mut item.kind {
        Kind::Terminal(terminal) => {
            if let Some(text) = text_of(terminal)
                && let Some(pattern) = pattern_spelled(&text, spellings)
            {
                terminal.form = Form::Pattern(pattern.clone());
                terminal.is_spelled = true;
            }
        }
        Kind::Name(_, arguments) => in_items(arguments, spellings),
        Kind::Group(cases) | Kind::Text(cases) | Kind::Within(_, cases) => in_alternatives(cases, spellings),
        Kind::Repeat(inner, _)
        | Kind::Look(_, inner)
        | Kind::Level(inner, _)
        | Kind::Number(inner, _)
        | Kind::Counted(inner, _) => in_item(inner, spellings),
        Kind::List(list) => {
            in_item(&mut list.item, spellings);
            in_item(&mut list.separator, spellings);
        }
        Kind::Span | Kind::Error | Kind::Aligned | Kind::Take(_) | Kind::Same(_) => {}
    }
}
