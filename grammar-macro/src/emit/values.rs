//! Writes the value of an alternative: its action, its variant, or its default.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::{
    listed, locals, number,
    writer::{Built, Scope, Writer},
};
use crate::{
    lower::{Alternative, Build, Field, Item, Node, RuleId, Ty},
    report::visible,
    syntax::{name_of, stream_of, trees_of},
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
        let mut is_needed = match alternative.build {
            Build::Action { can_fail, .. } => can_fail,
            Build::Slice => is_wanted,
            Build::Variant { .. } | Build::Fields => false,
        };
        for item in &alternative.items {
            is_needed |= matches!(item.node, Node::Span) && self.uses(alternative, item, is_wanted);
        }
        is_needed
    }

    /// Whether there is anything to do once the alternative has matched.
    pub fn has_work(&self, alternative: &Alternative<'_>, is_wanted: bool) -> bool {
        is_wanted || matches!(alternative.build, Build::Action { .. })
    }

    /// An expression for the value of an alternative that has matched.
    pub fn value(&mut self, alternative: &Alternative<'s>, scope: &Scope, built: Built) -> TokenStream {
        let node = self.plain_value(alternative, scope, built);
        if !scope.adds_span {
            return node;
        }
        let span = self.span_value(scope);
        quote!(__rt::Spanned { node: #node, span: #span })
    }

    /// The value of `@span`.
    fn span_value(&self, scope: &Scope) -> TokenStream {
        locals!(p);
        let span = &scope.span;
        if self.context.grammar.syntax.is_located() { quote!(#p.in_source(#span)) } else { span.clone() }
    }

    fn plain_value(&mut self, alternative: &Alternative<'s>, scope: &Scope, built: Built) -> TokenStream {
        locals!(p, value);
        let mut fields = Vec::new();
        for &field in &alternative.fields {
            fields.push(&alternative.items[field]);
        }
        let default = match alternative.build {
            Build::Action { block, can_fail } => return self.action(alternative, block, can_fail, scope),
            _ if !scope.is_wanted => return quote!({}),
            Build::Variant { ty, variant } => {
                let node = self.construct(ty, variant, &fields, scope);
                let grows = built == Built::EachRound && fields.iter().any(|field| self.holds_itself(field));
                return if grows { self.grown(alternative, node) } else { node };
            }
            Build::Slice => {
                let span = &scope.span;
                quote!(#p.slice(#span))
            }
            Build::Fields => self.fields_value(&fields, scope),
        };
        let place = if let [only] = fields[..] { only.syntax.span() } else { alternative.syntax.place.first };
        let default = located(default, place);
        match &scope.ty {
            Some(ty) => quote!({ let #value: #ty = #default; #value }),
            None => default,
        }
    }

    /// One field as it is, and any other number as a tuple.
    fn fields_value(&self, fields: &[&Item<'s>], scope: &Scope) -> TokenStream {
        let values = listed(fields.len(), &mut |index| self.value_of(fields[index], scope));
        let [only] = fields else { return quote!((#values)) };
        if scope.ty.is_none() || !self.may_pass_span(only) {
            return values;
        }
        let call = located(quote!(__rt::IntoNode::<_>::into_node), only.syntax.span());
        let passed = located(values, only.syntax.span());
        quote!(#call(#passed))
    }

    /// A node that is one level higher than that of the round before, which the cursor counts.
    fn grown(&mut self, alternative: &Alternative<'s>, node: TokenStream) -> TokenStream {
        locals!(p);
        self.is_tall = true;
        let rule = number(self.rule);
        let flat = self.flat_form(alternative);
        quote!({ #p.grow(#rule, #flat)?; #node })
    }

    /// Whether the rule is `#[spanned]`, and the value of an item that it passes through may be so too.
    fn may_pass_span(&self, item: &Item<'s>) -> bool {
        let rules = &self.context.grammar.rules;
        let Some(callee) = item.callee() else { return false };
        matches!(rules[self.rule].ty, Ty::Spanned(_))
            && matches!(rules[callee].ty, Ty::Spanned(_) | Ty::Written(..))
    }

    /// Whether the item's value can hold a value of the rule.
    fn holds_itself(&self, item: &Item<'s>) -> bool {
        let mut found = false;
        item.walk(&mut |part| {
            if let Some(callee) = part.callee() {
                found |= self.is_built_up(callee);
            }
        });
        found && !matches!(item.node, Node::Text(_))
    }

    /// Whether the callee's value holds those of the rounds before. What an action makes of them, such as
    /// a `Vec`, is the user's own affair.
    fn is_built_up(&self, callee: RuleId) -> bool {
        let Some(cycle) = self.context.machine.cycles.of(self.rule) else { return callee == self.rule };
        let mut found = false;
        for turn in &cycle.turns {
            if turn.rule == callee && turn.corner.is_some() {
                for leaf in &turn.path.leaves() {
                    found |= !matches!(leaf.build, Build::Action { .. });
                }
            }
        }
        found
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

    /// The value of an item that has matched.
    pub fn value_of(&self, item: &Item<'s>, scope: &Scope) -> TokenStream {
        locals!(p);
        match &item.node {
            Node::Span => self.span_value(scope),
            Node::EmptyText => quote!(#p.slice(#p.span(#p.start()))),
            node => match self.variables.get(&item.id) {
                Some(variable) if matches!(node, Node::Terminal(..)) => {
                    self.converted(item, variable.clone())
                }
                Some(variable) => variable.clone(),
                None => quote!(()),
            },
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

    fn construct(&self, ty: usize, variant: usize, items: &[&Item<'s>], scope: &Scope) -> TokenStream {
        let ty = &self.context.grammar.types[ty];
        let variant = &ty.variants[variant];
        let fields = listed(items.len(), &mut |index| {
            let item = items[index];
            let field = labelled(&variant.fields, item.label).unwrap_or(&variant.fields[index]);
            let value = boxed(&field.ty, located(self.value_of(item, scope), item.syntax.span()));
            if let Some(label) = item.label { quote!(#label: #value) } else { value }
        });
        let fields = match items {
            [] => quote!(),
            [Item { label: None, .. }, ..] => quote!((#fields)),
            _ => quote!({ #fields }),
        };
        let (name, variant) = (ty.name, variant.name);
        if ty.is_enum { quote!(#name::#variant #fields) } else { quote!(#name #fields) }
    }
}

/// The field with this label. Alternatives that build one variant may have their labels in any order.
fn labelled<'f, 's>(fields: &'f [Field<'s>], label: Option<&Ident>) -> Option<&'f Field<'s>> {
    let name = name_of(label?);
    fields.iter().find(|field| field.label.is_some_and(|own| name_of(own) == name))
}

/// Makes rustc report a value of the wrong type at the user's own item.
fn located(value: TokenStream, place: Span) -> TokenStream {
    let mut tokens = trees_of(value);
    for token in &mut tokens {
        token.set_span(token.span().located_at(place));
    }
    stream_of(&tokens)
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
    locals!(inner);
    match ty {
        Ty::Boxed(_) => quote!(__rt::Box::new(#value)),
        Ty::Option(part) if has_box(ty) => {
            let part = boxed(part, quote!(#inner));
            quote!(#value.map(|#inner| #part))
        }
        Ty::Tuple(parts) if has_box(ty) => {
            let mut each = TokenStream::new();
            for (index, part) in parts.iter().enumerate() {
                let index = number(index);
                let part = boxed(part, quote!(#value.#index));
                each.extend(quote!(#part,));
            }
            quote!((#each))
        }
        _ => value,
    }
}
