//! Writes the cursor of a rule function, set to the lexer that is to read next.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Context, locals, number};
use crate::{
    lower::{Alternative, RuleId},
    terminal::{LexerId, Lexers},
};

impl Context<'_, '_> {
    /// The cursor, with this lexer's token as the next.
    pub(super) fn under(&self, lexer: LexerId) -> TokenStream {
        locals!(p);
        let lexer = number(lexer);
        if self.grammar.terminals.is_mixed() { quote!(#p.under(#lexer)) } else { quote!(#p) }
    }

    /// The cursor, ready to give the start of something that can begin under these lexers.
    pub(super) fn starting(&self, lexers: Lexers) -> TokenStream {
        locals!(p);
        if lexers.is_power_of_two() || !self.grammar.terminals.is_mixed() {
            self.under(lexers.trailing_zeros() as LexerId)
        } else {
            quote!(#p.under_whichever())
        }
    }

    /// As `starting`, for a rule.
    pub(super) fn starting_rule(&self, rule: RuleId) -> TokenStream {
        self.starting(self.facts.rule_lexers[rule])
    }

    /// As `starting`, for some alternatives.
    pub(super) fn starting_cases<'c>(
        &self,
        cases: impl IntoIterator<Item = &'c Alternative<'c>>,
    ) -> TokenStream {
        let mut lexers = 0;
        for case in cases {
            lexers |= self.facts.first_lexers(&self.grammar.terminals, &case.steps());
        }
        self.starting(lexers)
    }
}
