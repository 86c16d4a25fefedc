//! Writes choices as a `match` on the next key.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::{Context, commas, locals, number};
use crate::{
    analysis::{ChoiceId, Prediction, Settled},
    lower::ChoiceKey,
    terminal::Key,
};

/// Keys with the same answer: a branch, or the choice that the engines are asked about.
struct Arm {
    answer: Answer,
    keys: Vec<Key>,
}

#[derive(PartialEq)]
enum Answer {
    Branch(usize),
    Ask(ChoiceId, Option<Settled>),
}

/// What the expression for a choice gives.
#[derive(Clone, Copy)]
enum Outcome {
    /// The number of the branch.
    Branch,
    /// Whether it is the first branch.
    GoesOn,
}

impl Outcome {
    fn of_known(self, branch: usize) -> TokenStream {
        match self {
            Outcome::Branch => number(branch).into_token_stream(),
            Outcome::GoesOn => (branch == 0).into_token_stream(),
        }
    }

    fn of_asked(self, branch: TokenStream) -> TokenStream {
        match self {
            Outcome::Branch => branch,
            Outcome::GoesOn => quote!(#branch == 0),
        }
    }
}

impl Context<'_, '_> {
    /// Takes one of the branches. The last is taken for any other key, and fails if that is wrong.
    /// `locals` are those of the [`Writer`](super::writer::Writer).
    pub(super) fn choose(
        &self,
        choice: ChoiceKey,
        branches: &[TokenStream],
        locals: &[TokenStream],
    ) -> TokenStream {
        let last = branches.len() - 1;
        let arms = self.arms(choice, last);
        let mut patterns = Vec::new();
        for branch in 0..last {
            patterns.push(Outcome::Branch.of_known(branch));
        }
        let subject = if let Some(selected) = self.select(choice, locals) {
            selected
        } else if arms.iter().any(|arm| matches!(arm.answer, Answer::Ask(..))) {
            self.answer(choice, &arms, locals, Outcome::Branch, last)
        } else {
            // The key settles it, so keys take the place of the branches' numbers.
            patterns = vec![quote!(_ if false); last];
            for arm in &arms {
                if let Answer::Branch(branch) = arm.answer
                    && branch < last
                {
                    patterns[branch] = self.any_key(&arm.keys);
                }
            }
            self.peek(choice)
        };
        let default = &branches[last];
        quote!(match #subject { #(#patterns => #branches,)* _ => #default })
    }

    /// Whether an option, a repetition or a list goes on.
    pub(super) fn goes_on(&self, choice: ChoiceKey, locals: &[TokenStream]) -> TokenStream {
        if let Some(selected) = self.select(choice, locals) {
            return Outcome::GoesOn.of_asked(selected);
        }
        match &self.arms(choice, 1)[..] {
            [only @ Arm { answer: Answer::Branch(_), .. }] => {
                let key = self.peek(choice);
                let pattern = self.any_key(&only.keys);
                quote!(__rt::matches!(#key, #pattern))
            }
            arms => self.answer(choice, arms, locals, Outcome::GoesOn, 1),
        }
    }

    /// An expression for the branch, if one key cannot predict it.
    fn select(&self, choice: ChoiceKey, locals: &[TokenStream]) -> Option<TokenStream> {
        let id = *self.machine.states.choice_ids.get(&choice)?;
        if self.machine.views[id].is_plain() {
            return None;
        }
        locals!(p);
        let choice = number(id);
        let locals = commas(locals);
        Some(quote!(#p.select(#choice, &[#locals])?))
    }

    fn peek(&self, choice: ChoiceKey) -> TokenStream {
        let lexer = match self.machine.states.choice_ids.get(&choice) {
            Some(&id) => self.machine.views[id].lexer(),
            None => 0,
        };
        let cursor = self.under(lexer);
        quote!(#cursor.peek())
    }

    fn arms(&self, choice: ChoiceKey, default: usize) -> Vec<Arm> {
        // The inside of `x{0}` has no states, and so no choices.
        let Some(&id) = self.machine.states.choice_ids.get(&choice) else { return Vec::new() };
        let mut arms: Vec<Arm> = Vec::new();
        for &(key, ref prediction) in self.machine.predictions[id].entries() {
            let answer = match prediction {
                &Prediction::One(branch) if branch != default => Answer::Branch(branch),
                Prediction::One(_) | Prediction::None => continue,
                Prediction::Disjoint(_) | Prediction::Contested(_) => {
                    Answer::Ask(id, self.callers.choices.get(&(id, key)).copied())
                }
            };
            match arms.iter_mut().find(|arm| arm.answer == answer) {
                Some(arm) => arm.keys.push(key),
                None => arms.push(Arm { answer, keys: vec![key] }),
            }
        }
        arms
    }

    /// A `match` on the key, which asks the engines where it must.
    fn answer(
        &self,
        choice: ChoiceKey,
        arms: &[Arm],
        locals: &[TokenStream],
        outcome: Outcome,
        default: usize,
    ) -> TokenStream {
        let mut code = TokenStream::new();
        for arm in arms {
            let pattern = self.any_key(&arm.keys);
            let answer = match arm.answer {
                Answer::Branch(branch) => outcome.of_known(branch),
                Answer::Ask(id, settled) => outcome.of_asked(ask(id, settled, locals)),
            };
            code.extend(quote!(#pattern => #answer,));
        }
        let key = self.peek(choice);
        let default = outcome.of_known(default);
        quote!(match #key { #code _ => #default })
    }
}

/// An expression for the branch that the engines take.
fn ask(choice: ChoiceId, settled: Option<Settled>, locals: &[TokenStream]) -> TokenStream {
    locals!(p);
    let choice = number(choice);
    if let Some(Settled { key, branch }) = settled {
        let branch = number(branch);
        quote!(#p.decide_if_follows(#key, #choice, #branch)?)
    } else if locals.is_empty() {
        quote!(#p.decide(#choice)?)
    } else {
        let locals = commas(locals);
        quote!(#p.decide_with(#choice, &[#locals])?)
    }
}
