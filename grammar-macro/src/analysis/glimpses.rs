//! What a call comes to, where the next key alone says so. This saves the search most of its steps in
//! a grammar with many small rules, such as optional clauses and classes of keywords.

use super::{machine::Machine, predict::Prediction, states::State};
use crate::{
    graph,
    lower::{Grammar, RuleId},
    terminal::{Key, TerminalId, Terminals, UNKNOWN},
};

/// The runtime's `Glimpse` explains each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Glimpse {
    Unknown = 0,
    Nothing = 1,
    Token = 2,
}

/// A call that takes more steps than this is not worth following.
const MAX_STEPS: usize = 16;

/// For each rule and key.
pub fn glimpses(
    grammar: &Grammar<'_>,
    machine: &Machine<'_, '_>,
    calls: &[Vec<RuleId>],
) -> Vec<Vec<Glimpse>> {
    let mut rows = vec![vec![Glimpse::Unknown; grammar.terminals.keys.count]; grammar.rules.len()];
    // Callees come first, unless they recurse.
    for rule in graph::search(calls, 0..calls.len(), |_, _| ()) {
        if machine.needs_chart[rule] || machine.cycles.of(rule).is_some() {
            continue;
        }
        for key in machine.sets.ahead[machine.states.entries[rule]].keys.iter() {
            // At a gap, or the end of a prefix, there is text that a regex may still match.
            if key > UNKNOWN.into() {
                rows[rule][key] = glimpse(grammar, machine, &rows, rule, key);
            }
        }
    }
    rows
}

fn glimpse(
    grammar: &Grammar<'_>,
    machine: &Machine<'_, '_>,
    rows: &[Vec<Glimpse>],
    rule: RuleId,
    key: usize,
) -> Glimpse {
    let (mut state, mut found) = (machine.states.entries[rule], Glimpse::Nothing);
    for _ in 0..MAX_STEPS {
        state = match machine.states.all[state] {
            State::Return => return found,
            State::Operator { next, .. } => next,
            // After a token, the key is no longer known.
            _ if found == Glimpse::Token => break,
            State::Terminal { terminal, next } => {
                found = glimpse_of_terminal(&grammar.terminals, terminal, key);
                if found == Glimpse::Unknown {
                    break;
                }
                next
            }
            State::Call { rule, next } if rows[rule][key] != Glimpse::Unknown => {
                found = rows[rule][key];
                next
            }
            State::Choice { choice, ref branches } if machine.views[choice].is_plain() => {
                let Prediction::One(branch) = *machine.predictions[choice].get(key as Key) else { break };
                let Some(next) = branches[branch] else { break };
                next
            }
            _ => break,
        };
    }
    Glimpse::Unknown
}

fn glimpse_of_terminal(terminals: &Terminals<'_>, id: TerminalId, key: usize) -> Glimpse {
    if terminals.keys.possible[id].contains(&(key as Key)) {
        return if terminals.lexer_of(id).is_some() { Glimpse::Token } else { Glimpse::Unknown };
    }
    let terminal = &terminals.all[id];
    let is_foreign = terminals.keys.lexer_of(key).is_some_and(|lexer| lexer != terminal.lexer);
    if terminal.is_nullable() && terminal.scan().is_none() && !is_foreign {
        Glimpse::Nothing
    } else {
        Glimpse::Unknown
    }
}
