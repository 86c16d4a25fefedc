//! Parses a `tokens` block, and puts its patterns in the place of their literals.

use proc_macro2::{Delimiter, Span};

use super::{
    Alternative, Form, Grammar, Input, Item, Kind, Spelling, Terminal, attribute, literal, spelling,
    tokens::{Tokens, inside},
};
use crate::report::{Mistake, Report};

const SHAPE: &str = "each line gives a pattern a spelling, as in `\"+\" = [Token::Plus];`";

/// Reads the statement if it is a block of `tokens`, and says whether it is.
pub fn parse(statement: Tokens<'_>, grammar: &mut Grammar, report: &mut Report) -> bool {
    let block = statement.after(1).peek_group(Delimiter::Brace).filter(|_| statement.sees_word("tokens"));
    let Some(block) = block else { return false };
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
            let text = &mut block.until(|tokens| tokens.sees(";"));
            if attribute::is_on(text) && !text.is_empty() {
                report.or_error(line(text, &mut grammar.spellings));
            }
            block.eat(";");
        }
    });
    true
}

fn line(line: &mut Tokens<'_>, spellings: &mut Vec<Spelling>) -> Result<(), Mistake> {
    let (first, wrong): (Span, _) = (line.span(), line.expected("a string").help(SHAPE));
    let (text, written) =
        literal::terminal(line)?.and_then(|own| Some((text_of(&own)?, own.text))).ok_or(wrong)?;
    if !line.eat("=") {
        return Err(line.expected("`=`").help(SHAPE));
    }
    let wrong = line.expected("a pattern in brackets").help(SHAPE);
    let pattern = literal::terminal(line)?.filter(|own| matches!(own.form, Form::Pattern(_))).ok_or(wrong)?;
    if !line.is_empty() {
        return Err(line.expected("`;`").help(SHAPE));
    }
    match spellings.iter().find(|other| other.text == text).map(|other| (&other.pattern.form, &pattern.form))
    {
        None => spellings.push(Spelling { text, pattern }),
        // Rules that were written apart may each spell the same.
        Some((Form::Pattern(a), Form::Pattern(b))) if spelling(a) == spelling(b) => {}
        Some(_) => {
            let mistake =
                Mistake::new(first, format!("`{written}` is the spelling of another pattern already"));
            return Err(mistake.help("to let it stand for both, join them, as in `[Token::A | Token::B]`"));
        }
    }
    Ok(())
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
    for rule in grammar.rules.iter_mut().filter(|_| !grammar.spellings.is_empty()) {
        in_alternatives(&mut rule.alternatives, &grammar.spellings);
    }
}

fn in_alternatives(alternatives: &mut [Alternative], spellings: &[Spelling]) {
    for item in alternatives.iter_mut().flat_map(|alternative| &mut alternative.items) {
        in_item(item, spellings);
    }
}

fn in_item(item: &mut Item, spellings: &[Spelling]) {
    match &mut item.kind {
        Kind::Terminal(terminal) => {
            let known = text_of(terminal).and_then(|text| spellings.iter().find(|own| own.text == text));
            if let Some(Form::Pattern(pattern)) = known.map(|own| &own.pattern.form) {
                (terminal.form, terminal.is_spelled) = (Form::Pattern(pattern.clone()), true);
            }
        }
        Kind::Name(_, arguments) => arguments.iter_mut().for_each(|argument| in_item(argument, spellings)),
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
