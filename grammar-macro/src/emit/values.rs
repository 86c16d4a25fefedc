//! Writes the value of an alternative: its action, its variant, or its default.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::quote;

use super::{
    local, number,
    writer::{Scope, Writer},
};
use crate::{
    lower::{Alternative, Build, Item, Node, RuleId, Ty},
    report::visible,
    syntax::name_of,
    terminal::Pattern,
    vecs::CollectVec,
};

impl<'s> Writer<'_, '_, 's> {
    /// Whether the alternative needs the item's value.
    pub fn uses(&self, alternative: &Alternative<'_>, item: &Item<'_>, is_wanted: bool) -> bool {
        match alternative.build {
            Build::Action { .. } => item.label.is_some() || item.binder().is_some(),
            _ => is_wanted && alternative.fields.iter().any(|&field| alternative.items[field].id == item.id),
        }
    }

    pub fn needs_span(&self, alternative: &Alternative<'_>, is_wanted: bool) -> bool {
        matches!(
            (alternative.build, is_wanted),
            (Build::Action { can_fail: true, .. }, _) | (Build::Slice, true)
        ) || alternative
            .items
            .iter()
            .any(|item| matches!(item.node, Node::Span) && self.uses(alternative, item, is_wanted))
    }

    /// Whether there is anything to do once the alternative has matched.
    pub fn has_work(&self, alternative: &Alternative<'_>, is_wanted: bool) -> bool {
        is_wanted || matches!(alternative.build, Build::Action { .. })
    }

    /// An expression for the value of an alternative that has matched. `is_round` says that it may
    /// be built any number of times over, each time around the last.
    pub fn value(&mut self, alternative: &Alternative<'s>, scope: &Scope, is_round: bool) -> TokenStream {
        let (node, span) = (self.plain_value(alternative, scope, is_round), self.span_value(scope));
        if scope.adds_span { quote!(__rt::Spanned { node: #node, span: #span }) } else { node }
    }

    /// The value of `@span`.
    fn span_value(&self, scope: &Scope) -> TokenStream {
        let (p, span) = (local("p"), &scope.span);
        if self.context.grammar.syntax.is_located() { quote!(#p.in_source(#span)) } else { span.clone() }
    }

    fn plain_value(&mut self, alternative: &Alternative<'s>, scope: &Scope, is_round: bool) -> TokenStream {
        let (p, value, span) = (local("p"), local("value"), &scope.span);
        let fields: Vec<&Item<'s>> =
            alternative.fields.iter().map(|&field| &alternative.items[field]).collect_vec();
        let default = match (alternative.build, &fields[..]) {
            (Build::Action { block, can_fail }, _) => {
                return self.action(alternative, block, can_fail, scope);
            }
            _ if !scope.is_wanted => return quote!({}),
            (Build::Variant(ty, variant), _) => {
                let built = self.construct(ty, variant, &fields, scope);
                let grows = is_round && fields.iter().any(|field| self.holds_itself(field));
                self.is_tall |= grows;
                if !grows {
                    return built;
                }
                let (rule, flat) = (number(self.rule), self.flat_form(alternative));
                return quote!({ #p.grow(#rule, #flat)?; #built });
            }
            (Build::Slice, _) => quote!(#p.slice(#span)),
            (Build::Fields, [only]) => match (self.value_of(only, scope), &scope.ty) {
                (passed, Some(_)) if self.may_pass_span(only) => {
                    let call = located(quote!(__rt::IntoNode::<_>::into_node), only.syntax.span());
                    let passed = located(passed, only.syntax.span());
                    quote!(#call(#passed))
                }
                (passed, _) => passed,
            },
            (Build::Fields, _) => {
                let values = fields.iter().map(|field| self.value_of(field, scope));
                quote!((#(#values),*))
            }
        };
        let default = located(
            default,
            if let [only] = fields[..] { only.syntax.span() } else { alternative.syntax.place.first },
        );
        match &scope.ty {
            Some(ty) => quote!({ let #value: #ty = #default; #value }),
            None => default,
        }
    }

    /// Whether the rule is `#[spanned]`, and the value of an item that it passes through may be so too.
    fn may_pass_span(&self, item: &Item<'s>) -> bool {
        let grammar = self.context.grammar;
        let is_spanned = matches!(grammar.rules[self.rule].ty, Ty::Spanned(_));
        is_spanned
            && item
                .callee()
                .is_some_and(|rule| matches!(grammar.rules[rule].ty, Ty::Spanned(_) | Ty::Written(..)))
    }

    /// Whether the item's value can hold a value of the rule.
    fn holds_itself(&self, item: &Item<'s>) -> bool {
        // What an action makes of the rounds before, such as a `Vec`, is the user's own affair.
        let is_built_up = |callee: RuleId| match self.context.machine.cycles.of(self.rule) {
            None => callee == self.rule,
            Some(cycle) => {
                let rounds = cycle.turns.iter().filter(|turn| turn.rule == callee && turn.corner.is_some());
                rounds
                    .flat_map(|turn| turn.path.leaves())
                    .any(|leaf| !matches!(leaf.build, Build::Action { .. }))
            }
        };
        let mut found = false;
        item.walk(&mut |part| found |= part.callee().is_some_and(is_built_up));
        found && !matches!(item.node, Node::Text(_))
    }

    /// An `Option` of a list that reads much as this recursive alternative does.
    fn flat_form(&self, alternative: &Alternative<'s>) -> TokenStream {
        if self.context.grammar.rules[self.rule].syntax.levels.is_some() {
            return quote!(__rt::None);
        }
        let is_own = |item: &Item<'_>| item.calls(self.rule);
        let is_item = |item: &Item<'_>| item.callee().is_some() && !is_own(item);
        let is_sign = |item: &Item<'_>| matches!(item.node, Node::Terminal(..));
        let list = match alternative.steps()[..] {
            [own, sign, item] | [item, sign, own] if is_own(own) && is_sign(sign) && is_item(item) => {
                format!("{} ++ {}", item.syntax, sign.syntax)
            }
            [own, item] | [item, own] if is_own(own) && is_item(item) => format!("{}+", item.syntax),
            _ => String::from("x ++ \",\""),
        };
        let list = visible(&list);
        quote!(__rt::Some(#list))
    }

    fn value_of(&self, item: &Item<'s>, scope: &Scope) -> TokenStream {
        let p = local("p");
        match (&item.node, self.variables.get(&item.id)) {
            (Node::Span, _) => self.span_value(scope),
            (Node::EmptyText, _) => quote!(#p.slice(#p.span(#p.start()))),
            (Node::Terminal(..), Some(variable)) => self.converted(item, quote!(#variable)),
            (_, Some(variable)) => quote!(#variable),
            (_, None) => quote!(()),
        }
    }

    /// A terminal's value, from what it matched.
    pub fn converted(&self, item: &Item<'_>, matched: TokenStream) -> TokenStream {
        match self.context.grammar.type_of(item) {
            Ok(Ty::Char) => quote!(#matched.char()),
            Ok(Ty::Byte) => quote!(*#matched.element()),
            Ok(Ty::Token) if self.context.grammar.syntax.is_located() => quote!(&#matched.element().0),
            Ok(Ty::Token) => quote!(#matched.element()),
            _ => quote!(#matched.slice()),
        }
    }

    fn action(
        &self,
        alternative: &Alternative<'s>,
        block: &Group,
        can_fail: bool,
        scope: &Scope,
    ) -> TokenStream {
        let (p, value, span) = (local("p"), local("value"), &scope.span);
        let mut bindings = TokenStream::new();
        for item in &alternative.items {
            let value = self.value_of(item, scope);
            // A label that an item refers to is of use without the action.
            let unused = (item.is_captured || item.is_counted).then(|| quote!(#[allow(unused_variables)]));
            bindings.extend(item.label.map(|label| quote!(#unused let #label = #value;)));
            if let Some(Pattern { tokens, guard, bindings: names, .. }) = item.binder() {
                // The guard runs again, as it can decide which case of an or-pattern binds.
                let (unused, guard) =
                    (guard.as_ref().map(|_| quote!(#[allow(unused_variables)])), guard.iter());
                bindings.extend(quote! {
                    #unused
                    let (#(#names,)*) = match #value { #tokens #(if #guard)* => (#(#names,)*), _ => return #p.stop() };
                });
            }
        }
        let is_hidden = |name| {
            alternative.items.iter().any(|item| {
                let is_same = |other: &proc_macro2::Ident| name_of(other) == name_of(name);
                item.label.is_some_and(is_same)
                    || item.binder().is_some_and(|pattern| pattern.bindings.iter().any(is_same))
            })
        };
        let arguments = self.context.grammar.syntax.arguments.iter().enumerate();
        // The text is searched, not the tokens, as a format string can name an argument too.
        for (index, argument) in arguments.filter(|(_, argument)| {
            !is_hidden(&argument.name) && block.to_string().contains(&name_of(&argument.name))
        }) {
            let (name, index, reborrow) =
                (&argument.name, number(index), argument.is_mut.then(|| quote!(&mut *)));
            bindings.extend(quote!(#[allow(unused_variables)] let #name = #reborrow #p.arguments.#index;));
        }
        let ty = scope.ty.clone().unwrap_or(quote!(_));
        let result = if can_fail {
            quote!(let #value = __rt::action(move || -> __rt::Result<#ty, __rt::Cause> #block); #p.attempt(#span, #value)?)
        } else {
            quote!(__rt::action(move || -> #ty #block))
        };
        let result = if scope.is_wanted { result } else { quote!(_ = { #result };) };
        quote!({ #bindings #result })
    }

    fn construct(&self, ty: usize, variant: usize, items: &[&Item<'s>], scope: &Scope) -> TokenStream {
        let ty = &self.context.grammar.types[ty];
        let (name, variant) = (ty.name, &ty.variants[variant]);
        let fields = items.iter().enumerate().map(|(index, item)| {
            let field = item.label.and_then(|label| {
                variant
                    .fields
                    .iter()
                    .find(|field| field.label.is_some_and(|other| name_of(other) == name_of(label)))
            });
            let label = item.label.into_iter();
            let value = boxed(
                &field.unwrap_or(&variant.fields[index]).ty,
                located(self.value_of(item, scope), item.syntax.span()),
            );
            quote!(#(#label:)* #value)
        });
        let fields = match items {
            [] => quote!(),
            [Item { label: None, .. }, ..] => quote!((#(#fields),*)),
            _ => quote!({ #(#fields),* }),
        };
        let variant = ty.is_enum.then_some(variant.name).into_iter();
        quote!(#name #(::#variant)* #fields)
    }
}

/// Makes rustc report a value of the wrong type at the user's own item.
fn located(value: TokenStream, place: Span) -> TokenStream {
    let locate = |mut token: TokenTree| {
        token.set_span(token.span().located_at(place));
        token
    };
    value.into_iter().map(locate).collect()
}

/// The value, with the boxes that its field has.
fn boxed(ty: &Ty, value: TokenStream) -> TokenStream {
    fn has_box(ty: &Ty) -> bool {
        match ty {
            Ty::Boxed(_) => true,
            Ty::Option(inner) => has_box(inner),
            Ty::Tuple(parts) => parts.iter().any(has_box),
            _ => false,
        }
    }
    let inner = local("inner");
    match ty {
        Ty::Boxed(_) => quote!(__rt::Box::new(#value)),
        Ty::Option(part) if has_box(ty) => {
            let part = boxed(part, quote!(#inner));
            quote!(#value.map(|#inner| #part))
        }
        Ty::Tuple(parts) if has_box(ty) => {
            let parts = parts
                .iter()
                .zip((0usize..).map(number))
                .map(|(part, index)| boxed(part, quote!(#value.#index)));
            quote!((#(#parts,)*))
        }
        _ => value,
    }
}
