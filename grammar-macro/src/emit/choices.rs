//! Writes choices as a `match` on the next key.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::{Context, local, number};
use crate::{
    analysis::{ChoiceId, Prediction, Settled},
    lower::ChoiceKey,
    terminal::Key,
    vecs::CollectVec,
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
        let (arms, branch) = (self.arms(choice, last), |branch: usize| number(branch).into_token_stream());
        let (subject, patterns): (_, Vec<_>) = if let Some(selected) = self.select(choice, locals) {
            (selected, (0..last).map(branch).collect_vec())
        } else if arms.iter().all(|arm| matches!(arm.answer, Answer::Branch(_))) {
            let pattern = |branch| {
                arms.iter()
                    .find(|arm| arm.answer == Answer::Branch(branch))
                    .map_or(quote!(_ if false), |arm| self.pattern(arm))
            };
            (self.peek(choice), (0..last).map(pattern).collect_vec())
        } else {
            (
                self.answer(choice, &arms, locals, branch, |asked| asked, last),
                (0..last).map(branch).collect_vec(),
            )
        };
        let default = &branches[last];
        quote!(match #subject { #(#patterns => #branches,)* _ => #default })
    }

    /// Whether an option, a repetition or a list goes on.
    pub(super) fn goes_on(&self, choice: ChoiceKey, locals: &[TokenStream]) -> TokenStream {
        if let Some(selected) = self.select(choice, locals) {
            return quote!(#selected == 0);
        }
        match &self.arms(choice, 1)[..] {
            [only @ Arm { answer: Answer::Branch(_), .. }] => {
                let (key, pattern) = (self.peek(choice), self.pattern(only));
                quote!(__rt::matches!(#key, #pattern))
            }
            arms => self.answer(
                choice,
                arms,
                locals,
                |branch| (branch == 0).into_token_stream(),
                |asked| quote!(#asked == 0),
                1,
            ),
        }
    }

    /// An expression for the branch, if one key cannot predict it.
    fn select(&self, choice: ChoiceKey, locals: &[TokenStream]) -> Option<TokenStream> {
        let id = *self.machine.states.choice_ids.get(&choice)?;
        let (p, choice) = (local("p"), number(id));
        (!self.machine.views[id].is_plain()).then(|| quote!(#p.select(#choice, &[#(#locals),*])?))
    }

    fn peek(&self, choice: ChoiceKey) -> TokenStream {
        let id = self.machine.states.choice_ids.get(&choice);
        let cursor = self.under(id.map_or(0, |&id| self.machine.views[id].lexer()));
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

    fn pattern(&self, arm: &Arm) -> TokenStream {
        let keys = arm.keys.iter().map(|&key| self.key(key));
        quote!(#(#keys)|*)
    }

    fn answer(
        &self,
        choice: ChoiceKey,
        arms: &[Arm],
        locals: &[TokenStream],
        known: impl Fn(usize) -> TokenStream,
        asked: impl Fn(TokenStream) -> TokenStream,
        default: usize,
    ) -> TokenStream {
        let p = local("p");
        let answers = arms.iter().map(|arm| match &arm.answer {
            Answer::Branch(branch) => known(*branch),
            &Answer::Ask(choice, None) => {
                let choice = number(choice);
                asked(if locals.is_empty() {
                    quote!(#p.decide(#choice)?)
                } else {
                    quote!(#p.decide_with(#choice, &[#(#locals),*])?)
                })
            }
            &Answer::Ask(choice, Some(Settled { key, branch })) => {
                let (choice, branch) = (number(choice), number(branch));
                asked(quote!(#p.decide_if_follows(#key, #choice, #branch)?))
            }
        });
        let (patterns, default) = (arms.iter().map(|arm| self.pattern(arm)), known(default));
        let key = self.peek(choice);
        quote!(match #key { #(#patterns => #answers,)* _ => #default })
    }
}
