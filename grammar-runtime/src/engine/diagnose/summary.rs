//! Words what was expected as a list that a person can read. `Error::expected` has all of it.

use alloc::{format, string::String, vec::Vec};

use super::wanted::Want;
use crate::{set::insert_sorted, table::Table, text};

pub(super) const END_OF_INPUT: &str = "end of input";
/// The most characters in the list, not counting how many more there are.
const ROOM: usize = 170;
/// With more signs of operators than this, none is named.
const FEW_OPERATORS: usize = 5;

/// In a list that is too long, the first of these are kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Label,
    /// A regex, a pattern, or the end of the input.
    Kind,
    Sign,
    Keyword,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry<'t> {
    rank: Rank,
    name: &'t str,
}

/// `None` if nothing was expected.
#[cold]
pub(super) fn summary(table: &Table, wants: &[Want<'_>], may_end: bool) -> Option<String> {
    let entries = entries(table, wants, may_end);
    let mut length = 0;
    let (mut names, mut others) = (Vec::new(), Vec::new());
    for entry in &entries {
        let name = text::abridged(entry.name.into(), ROOM / 2);
        length += name.chars().count() + ", ".len();
        if length > ROOM {
            break;
        }
        // Labels come first.
        insert_sorted(if entry.rank == Rank::Label { &mut names } else { &mut others }, name);
    }
    names.append(&mut others);
    match entries.len() - names.len() {
        0 => {}
        more => names.push(format!("{more} more")),
    }
    let last = names.pop()?;
    Some(if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) })
}

/// The names to show, best first, without the terminals that a label among them stands for.
#[cold]
fn entries<'t>(table: &Table, wants: &[Want<'t>], may_end: bool) -> Vec<Entry<'t>> {
    let (mut labelled, mut operators) = (Vec::new(), Vec::new());
    for want in wants {
        match want.terminal {
            Some(terminal) if want.is_label => insert_sorted(&mut labelled, terminal),
            Some(terminal) if want.is_operator => insert_sorted(&mut operators, terminal),
            _ => {}
        }
    }
    let has_many_operators = operators.len() > FEW_OPERATORS;
    let mut entries = Vec::new();
    for want in wants.iter().filter(|want| !want.is_cut_off) {
        let literal = want.terminal.and_then(|terminal| table.terminal(terminal).literal());
        let entry = |rank| Entry { rank, name: want.name };
        let entry = match literal {
            _ if want.is_label => entry(Rank::Label),
            _ if want.is_operator && has_many_operators => Entry { rank: Rank::Label, name: "an operator" },
            _ if want.terminal.is_some_and(|terminal| labelled.binary_search(&terminal).is_ok()) => continue,
            Some(literal) if literal.iter().any(u8::is_ascii_alphabetic) => entry(Rank::Keyword),
            Some(_) => entry(Rank::Sign),
            None => entry(Rank::Kind),
        };
        insert_sorted(&mut entries, entry);
    }
    if may_end {
        insert_sorted(&mut entries, Entry { rank: Rank::Kind, name: END_OF_INPUT });
    }
    entries
}
