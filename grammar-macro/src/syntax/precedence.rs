//! Parses the levels of a `precedence` body.

use proc_macro2::Delimiter;

use super::{
    Fixity, Input, Rule, attribute, is_same_name,
    item::{self, Within},
    tokens::{Tokens, inside},
};
use crate::report::{Mistake, nearest};

const MAX_LEVELS: usize = 1000;

/// Reads what is in the braces. It goes on after a mistake in an alternative, which it adds to `mistakes`.
pub fn parse(
    text: &mut Tokens<'_>,
    rule: &mut Rule,
    input: &Input,
    mistakes: &mut Vec<Mistake>,
) -> Result<(), Mistake> {
    let levels = rule.levels.insert(Vec::new());
    loop {
        if text.is_empty() {
            return Err(Mistake::new(text.previous, "`precedence` has no `atom` level")
                .help("end it with the operands themselves, as in `atom { number | \"(\" expr \")\" }`"));
        }
        if levels.len() > MAX_LEVELS {
            return Err(Mistake::new(text.span(), format!("`precedence` has more than {MAX_LEVELS} levels")));
        }
        if !attribute::is_on(text) {
            text.until_braces();
            text.take(1);
            continue;
        }
        if text.after(1).sees(":")
            && let Some(label) = text.ident()
        {
            text.take(1);
            if label == "atom" || rule.level_labels.iter().any(|(other, _)| is_same_name(other, &label)) {
                return Err(Mistake::new(label.span(), format!("`{label}` names another level already"))
                    .help("choose another label"));
            }
            rule.level_labels.push((label, levels.len()));
        }
        let fixity = fixity(text)?;
        let Some(block) = text.group(Delimiter::Brace) else {
            return Err(text.expected("the level's alternatives in `{ }`"));
        };
        let mut alternatives =
            inside(block, |block| item::alternatives(block, Within::rule(input), mistakes));
        for alternative in &mut alternatives {
            alternative.level = fixity.and(Some(levels.len()));
        }
        rule.alternatives.append(&mut alternatives);
        match fixity {
            Some(fixity) => levels.push(fixity),
            None if text.is_empty() => return Ok(()),
            None => {
                return Err(Mistake::new(text.span(), "`atom` must be the last level")
                    .note("levels run from loosest to tightest"));
            }
        }
    }
}

/// Reads the word before a level's braces. `None` for `atom`.
fn fixity(text: &mut Tokens<'_>) -> Result<Option<Fixity>, Mistake> {
    const NAMES: [&str; 6] = ["left", "right", "nonassoc", "prefix", "postfix", "atom"];
    const FIXITIES: [Fixity; 5] =
        [Fixity::Left, Fixity::Right, Fixity::Nonassoc, Fixity::Prefix, Fixity::Postfix];
    if let Some(index) = NAMES.iter().position(|name| text.eat_word(name)) {
        return Ok(FIXITIES.get(index).copied());
    }
    let mut mistake = text.expected("`left`, `right`, `nonassoc`, `prefix`, `postfix` or `atom`");
    if let Some(word) = text.peek_ident()
        && let Some(meant) = nearest(&word.to_string(), &NAMES)
    {
        mistake = mistake.help(format!("did you mean `{meant}`?"));
    }
    Err(mistake)
}
