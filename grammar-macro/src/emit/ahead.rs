//! Writes the beginning of each lookahead automaton as nested `match`es. The runtime interprets the rest.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Context, automaton, locals, number};
use crate::{
    analysis::{Advice, Automaton, BYTES, FIRST_BYTE},
    terminal::{Key, UNKNOWN},
};

/// The most `match`es for one choice, and for a whole grammar. They are what rustc takes time over.
const MOST_FOR_CHOICE: usize = 24;
const MOST_FOR_GRAMMAR: usize = 400;

/// One `match`. A node that is reached in several ways has one for each.
struct Match {
    node: usize,
    parent: Option<usize>,
    arms: Vec<Arm>,
}

struct Arm {
    /// Bytes or keys.
    symbols: Vec<usize>,
    then: Then,
}

#[derive(Clone, Copy, PartialEq)]
enum Then {
    Take(usize),
    /// Goes on at a node, in the `Match` with this index if it has got one.
    ReadOn {
        node: usize,
        written: Option<usize>,
    },
    AskEngines,
}

impl Context<'_, '_> {
    /// What the implementation of the runtime's `Grammar` has for lookahead automata.
    pub(super) fn ahead_member(&self) -> Option<TokenStream> {
        locals!(choice, ahead);
        let automata = &self.machine.automata;
        let count = automata.iter().filter(|automaton| automaton.is_some()).count();
        let most = MOST_FOR_GRAMMAR.checked_div(count)?.clamp(2, MOST_FOR_CHOICE);
        let mut arms = Vec::new();
        for (id, automaton) in automata.iter().enumerate() {
            if let Some(automaton) = automaton {
                let writer = AheadWriter { context: self, automaton };
                let (id, code) = (number(id), writer.code(&writer.matches(most), 0));
                arms.push(quote!(#id => #code));
            }
        }
        Some(quote! {
            #[inline]
            fn read_ahead(#choice: u32, #ahead: &mut impl __rt::Ahead) -> __rt::Option<u16> {
                match #choice { #(#arms,)* _ => __rt::None }
            }
        })
    }
}

struct AheadWriter<'w, 'a, 's> {
    context: &'w Context<'a, 's>,
    automaton: &'w Automaton,
}

impl AheadWriter<'_, '_, '_> {
    /// The lexer whose tokens a node reads; `None` if it reads bytes.
    fn lexer(&self, node: usize) -> Option<usize> {
        let lexer = self.automaton.lexers.get(node).map_or(0, |&lexer| usize::from(lexer));
        if self.context.grammar.terminals.is_text(lexer) { None } else { Some(lexer) }
    }

    /// The automaton as a tree, nearest nodes first.
    fn matches(&self, most: usize) -> Vec<Match> {
        let mut matches = vec![Match { node: 0, parent: None, arms: self.arms(0) }];
        let mut index = 0;
        while index < matches.len() {
            for arm in 0..matches[index].arms.len() {
                let Then::ReadOn { node, .. } = matches[index].arms[arm].then else { continue };
                let mut written = enclosing(&matches, index, node);
                if written.is_none() && matches.len() < most {
                    written = Some(matches.len());
                    matches.push(Match { node, parent: Some(index), arms: self.arms(node) });
                }
                matches[index].arms[arm].then = Then::ReadOn { node, written };
            }
            index += 1;
        }
        matches
    }

    /// Symbols after which there is no parse are in no arm, as any will do for them.
    fn arms(&self, node: usize) -> Vec<Arm> {
        let terminals = &self.context.grammar.terminals;
        let keys = usize::from(UNKNOWN) + 1..terminals.keys.count;
        let (symbols, first) = match self.lexer(node) {
            None => (0..128, FIRST_BYTE),
            Some(_) if terminals.is_mixed() => (keys, BYTES),
            Some(_) => (keys, 0),
        };
        let mut arms: Vec<Arm> = Vec::new();
        for symbol in symbols {
            let then = match self.automaton.advice(node, first + symbol) {
                Advice::Only(branch) | Advice::Best(branch) => Then::Take(branch),
                Advice::ReadOn(node) => Then::ReadOn { node, written: None },
                Advice::Open(_) => Then::AskEngines,
                Advice::Fail => continue,
            };
            match arms.iter().position(|arm| arm.then == then) {
                Some(index) => arms[index].symbols.push(symbol),
                None => arms.push(Arm { symbols: vec![symbol], then }),
            }
        }
        arms
    }

    fn code(&self, matches: &[Match], index: usize) -> TokenStream {
        locals!(ahead);
        let Match { node, arms, .. } = &matches[index];
        let lexer = self.lexer(*node);
        let mut widest = 0;
        for (number, arm) in arms.iter().enumerate() {
            if arm.symbols.len() > arms[widest].symbols.len() {
                widest = number;
            }
        }
        let (mut others, mut default) = (Vec::new(), quote!(return __rt::None));
        for (number, arm) in arms.iter().enumerate() {
            let then = self.then(matches, index, arm.then);
            if number == widest {
                default = then;
            } else {
                let pattern = self.pattern(&arm.symbols, lexer.is_some());
                others.push(quote!(#pattern => #then));
            }
        }
        let read = match lexer.map(number) {
            Some(lexer) => quote!(__rt::Ahead::token(#ahead, #lexer)?),
            None => quote!(__rt::Ahead::byte(#ahead)?),
        };
        let code = quote!(match #read { #(#others,)* _ => #default });
        if is_loop(matches, index) {
            let label = automaton::label("again", index);
            quote!(#label: loop { #code })
        } else {
            code
        }
    }

    fn then(&self, matches: &[Match], from: usize, then: Then) -> TokenStream {
        match then {
            Then::Take(branch) => {
                let branch = number(branch);
                quote!(return __rt::Some(#branch))
            }
            Then::ReadOn { written: Some(to), .. } if to > from => self.code(matches, to),
            Then::ReadOn { written: Some(to), .. } => {
                let label = automaton::label("again", to);
                quote!(continue #label)
            }
            Then::ReadOn { written: None, .. } | Then::AskEngines => quote!(return __rt::None),
        }
    }

    fn pattern(&self, symbols: &[usize], are_keys: bool) -> TokenStream {
        if are_keys {
            let keys = symbols.iter().map(|&key| self.context.key(key as Key));
            quote!(#(#keys)|*)
        } else {
            automaton::pattern(&automaton::ranges(&|byte| symbols.contains(&byte)))
        }
    }
}

/// The `Match` of a node that is the one at `index`, or lies around it.
fn enclosing(matches: &[Match], mut index: usize, node: usize) -> Option<usize> {
    while matches[index].node != node {
        index = matches[index].parent?;
    }
    Some(index)
}

/// Whether some arm goes back to this `Match`.
fn is_loop(matches: &[Match], index: usize) -> bool {
    let goes_back = |arm: &Arm| matches!(arm.then, Then::ReadOn { written, .. } if written == Some(index));
    matches[index..].iter().any(|inner| inner.arms.iter().any(goes_back))
}
