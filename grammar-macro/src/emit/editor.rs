//! Writes the module as an editor sees it.
//!
//! An editor runs no parser, but must find what each name means. So each rule is a function under its own
//! name, which refers to the rules that it calls. Each action stands alone, with only its labels and the
//! grammar's arguments in scope, however broken the rest of its rule is. Each of the user's tokens appears
//! only with the meaning that it has in the grammar.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::{Context, cost::Costs, docs, types, unlocated, visit};
use crate::{
    lower::{Alternative, Build, Item, Node, Rule, RuleId, Ty, can_name_function, mentions},
    syntax::{self, Ending, Form, Kind, Length, Setting},
    terminal::Pattern,
    vecs::PushAll,
};

pub fn items(context: &Context<'_, '_>, costs: &Costs) -> TokenStream {
    let (grammar, syntax) = (context.grammar, context.grammar.syntax);
    let types = grammar.types.iter().map(|ty| types::definition(context, ty));
    let entries = context.public_rules().map(|rule| entry(context, costs, rule));
    let rules = syntax.rules.iter().map(|rule| outline(context, rule));
    let reserved =
        syntax.lexers.iter().flat_map(|lexer| &lexer.reserves).filter(|name| can_name_function(name));
    let (visitors, code) = (visit::items(context).0, code(context));
    let all = quote! {
        #(#types)*
        #visitors
        #(#entries)*
        #[allow(non_snake_case, unused)]
        const _: () = { #(#rules)* #(_ = #reserved;)* };
        #[allow(unused)]
        const _: () = { #code };
    };
    let runtime = &syntax.runtime;
    without_alias(all, &quote!(#runtime::__private))
}

/// An alias would be offered among the names in scope.
fn without_alias(code: TokenStream, runtime: &TokenStream) -> TokenStream {
    let one = |token: TokenTree| match token {
        TokenTree::Ident(name) if name == "__rt" => runtime.clone(),
        TokenTree::Group(group) => {
            let content: Group = syntax::with_content(&group, without_alias(group.stream(), runtime));
            content.into_token_stream()
        }
        other => other.into_token_stream(),
    };
    code.into_iter().map(one).collect()
}

fn entry(context: &Context<'_, '_>, costs: &Costs, id: RuleId) -> TokenStream {
    let (rule, signature) = (&context.grammar.rules[id], &context.signature);
    let (visibility, name, docs) =
        (&rule.syntax.visibility, &rule.syntax.name, docs::for_entry(context, costs, id));
    let names = context.grammar.syntax.arguments.iter().map(|argument| unlocated(&argument.name));
    let (generics, clause) = generics(context, &quote!('i));
    let arguments = context.grammar.syntax.arguments.iter().map(|argument| &argument.ty);
    let (input, ty) = (&signature.input, context.ty(&rule.ty));
    quote! {
        #docs
        #visibility fn #name #generics(#(#names: #arguments),*) -> __rt::Parser<#input, impl __rt::Build<'i, #input, #ty> + __rt::Copy> #clause {
            loop {}
        }
    }
}

/// The grammar's own generics and their `where` clause, with `'i` if the type needs it.
fn generics(context: &Context<'_, '_>, ty: &TokenStream) -> (TokenStream, TokenStream) {
    let own = context.grammar.syntax.generics.params.iter().map(syntax::parameter_name);
    context.generics_of(&own.chain(mentions(ty, "'i").then(|| "'i".into())).collect())
}

/// The function of a rule that is not `pub`, and the references of any rule.
fn outline(context: &Context<'_, '_>, rule: &syntax::Rule) -> TokenStream {
    let mut names = Vec::new();
    rule.walk(&mut |item| match &item.kind {
        Kind::Name(name, _) if can_name_function(name) => names.push(name),
        _ => {}
    });
    names.push_all(rule.extensions.iter().filter(|name| can_name_function(name)));
    let (name, parameters) = (&rule.name, &rule.parameters);
    if rule.is_public() && parameters.is_empty() || !can_name_function(name) {
        return quote!(|#(#parameters),*| { #(_ = #names;)* };);
    }
    let own =
        context.grammar.rules.iter().find(|own| std::ptr::eq(own.syntax, rule) && parameters.is_empty());
    let ty = own.filter(|own| own.ty.is_known()).map(|own| context.ty(&own.ty));
    let (docs, (generics, clause), ty) = (docs::for_rule(rule), generics(context, &quote!(#ty)), ty.iter());
    quote!(#docs fn #name #generics(#(#parameters: ()),*) #(-> #ty)* #clause { #(_ = #names;)* loop {} })
}

/// A function with all the Rust that the grammar has in it.
fn code(context: &Context<'_, '_>) -> TokenStream {
    let (grammar, signature) = (context.grammar, &context.signature);
    let (mut seen, mut statements) = (Vec::new(), TokenStream::new());
    for rule in &grammar.rules {
        for alternative in &rule.alternatives {
            if !seen.contains(&std::ptr::from_ref(alternative.syntax)) {
                seen.push(alternative.syntax);
                statements.extend(block(context, Some(rule), alternative));
            }
        }
    }
    let skips = grammar.syntax.lexers.iter().flat_map(|lexer| &lexer.skips);
    for terminal in skips.chain(grammar.syntax.spellings.iter().map(|own| &own.pattern)) {
        let own = in_terminal(context, terminal);
        statements.extend(quote!({ #own };));
    }
    let (name, names) =
        (unlocated(&grammar.syntax.name), grammar.syntax.arguments.iter().map(|argument| &argument.name));
    let ((generics, _, clause), arguments) = (signature.generics.split_for_impl(), &signature.arguments);
    quote!(fn #name #generics(#(#names: #arguments),*) #clause { #statements })
}

/// A block that binds an alternative's labels, and then has its action or its variant.
fn block(context: &Context<'_, '_>, rule: Option<&Rule<'_>>, alternative: &Alternative<'_>) -> TokenStream {
    let (mut inner, mut bindings) = (TokenStream::new(), TokenStream::new());
    for item in &alternative.items {
        inner.extend(in_item(context, item));
        let ty =
            context.grammar.type_of(item).ok().filter(Ty::is_known).map(|ty| context.ty(&ty)).into_iter();
        match (item.label, alternative.build) {
            (Some(_), Build::Variant(..)) | (None, _) => {}
            (Some(label), _) => bindings.extend(quote!(let #label #(: #ty)* = loop {};)),
        }
        if let Node::Terminal(_, terminal) = item.node {
            bindings.extend(in_terminal(context, terminal));
        }
    }
    let mut referred = Vec::new();
    alternative.syntax.items.iter().for_each(|item| item.walk(&mut |part| referred.push_all(label_in(part))));
    let is_bound = !matches!(alternative.build, Build::Variant(..));
    referred.retain(|name| is_bound && alternative.items.iter().any(|item| item.label == Some(name)));
    let ty =
        rule.map(|rule| rule.ty.plain()).filter(|ty| ty.is_known()).map_or(quote!(_), |ty| context.ty(ty));
    let end = match (alternative.build, &alternative.syntax.ending) {
        (Build::Action { block, can_fail: true }, _) => quote!(|| -> __rt::Result<#ty, __rt::Cause> #block),
        (Build::Action { block, .. }, _) => quote!(|| -> #ty #block),
        (Build::Variant(ty, _), ending) => {
            let labels = alternative.items.iter().filter_map(|item| item.label);
            let variant = if let Ending::Variant(name) = ending { Some(name) } else { None }.into_iter();
            let name = unlocated(context.grammar.types[ty].name);
            quote!(if let #name #(::#variant)* { #(#labels: _,)* .. } = (loop {}) {})
        }
        _ => TokenStream::new(),
    };
    quote!(|| { #inner #bindings #(_ = #referred;)* #end; };)
}

/// The label that an item refers to.
fn label_in(item: &syntax::Item) -> Option<&Ident> {
    match &item.kind {
        Kind::Counted(_, label)
        | Kind::Same(label)
        | Kind::Take(Length::Label(label))
        | Kind::Within(Setting::Sized(Length::Label(label)), _) => Some(label),
        _ => None,
    }
}

/// The Rust in the parts of an item.
fn in_item(context: &Context<'_, '_>, item: &Item<'_>) -> TokenStream {
    let part = |part: &Item<'_>| {
        let own = if let Node::Terminal(_, terminal) = part.node {
            in_terminal(context, terminal)
        } else {
            in_item(context, part)
        };
        quote!({ #own };)
    };
    match &item.node {
        Node::Repeat(inner, _) | Node::Counted(inner, _) | Node::Probe(_, inner) => part(inner),
        Node::List(parts, _) => parts.iter().map(part).collect(),
        Node::Number(_, Some(function), _) => quote!(_ = #function;),
        _ => item.cases().iter().map(|case| block(context, None, case)).collect(),
    }
}

/// A statement with a terminal's function, or one that binds what its pattern does.
fn in_terminal(context: &Context<'_, '_>, terminal: &syntax::Terminal) -> TokenStream {
    let token = &context.signature.token;
    match &terminal.form {
        Form::Regex(_, Some(function)) => quote!(_ = #function;),
        Form::Pattern(written) if !terminal.is_spelled => {
            let Ok(Pattern { tokens, guard, .. }) = Pattern::parse(written, terminal.place) else {
                return TokenStream::new();
            };
            quote!(let (#tokens): &'i #token = (loop {}) else { loop {} }; let _: bool = { #guard; true };)
        }
        _ => TokenStream::new(),
    }
}
