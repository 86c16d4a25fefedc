//! Writes the module as an editor sees it.
//!
//! An editor runs no parser, but must find what each name means. So each rule is a function under its own
//! name, which refers to the rules that it calls. Each action stands alone, with only its labels and the
//! grammar's arguments in scope, however broken the rest of its rule is. Each of the user's tokens appears
//! only with the meaning that it has in the grammar.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::{Context, cost::Costs, docs, entry::is_entry, listed, only_if, types, unlocated, visit};
use crate::{
    hash::Set,
    lower::{Alternative, Build, Item, Node, Rule, RuleId, can_name_function, mentions},
    syntax::{self, Ending, Form, Kind, Length, Setting},
    terminal::Pattern,
};

pub fn items(context: &Context<'_, '_>, costs: &Costs) -> TokenStream {
    let grammar = context.grammar;
    let mut all = TokenStream::new();
    for ty in &grammar.types {
        all.extend(types::definition(context, ty));
    }
    all.extend(visit::items(context));
    for (id, rule) in grammar.rules.iter().enumerate() {
        if is_entry(rule) {
            all.extend(entry(context, costs, id));
        }
    }
    let mut outlines = TokenStream::new();
    for rule in &grammar.syntax.rules {
        outlines.extend(outline(context, rule));
    }
    for lexer in &grammar.syntax.lexers {
        for name in &lexer.reserves {
            outlines.extend(reference(name));
        }
    }
    let code = code(context);
    all.extend(quote! {
        #[allow(non_snake_case, unused)]
        const _: () = { #outlines };
        #[allow(unused)]
        const _: () = { #code };
    });
    let runtime = &grammar.syntax.runtime;
    without_alias(all, &quote!(#runtime::__private))
}

/// An alias would be offered among the names in scope.
fn without_alias(code: TokenStream, runtime: &TokenStream) -> TokenStream {
    let mut new = TokenStream::new();
    for token in code {
        match token {
            TokenTree::Ident(name) if name == "__rt" => runtime.to_tokens(&mut new),
            TokenTree::Group(group) => {
                syntax::with_content(&group, without_alias(group.stream(), runtime)).to_tokens(&mut new)
            }
            other => other.to_tokens(&mut new),
        }
    }
    new
}

/// A statement that refers to a rule.
fn reference(name: &Ident) -> TokenStream {
    only_if(can_name_function(name), quote!(_ = #name;))
}

fn entry(context: &Context<'_, '_>, costs: &Costs, id: RuleId) -> TokenStream {
    let rule = &context.grammar.rules[id];
    let syntax::Rule { visibility, name, .. } = rule.syntax;
    let docs = docs::for_entry(context, costs, id);
    let (generics, clause) = generics(context, &quote!('i));
    let arguments = &context.grammar.syntax.arguments;
    let arguments = listed(arguments.len(), &mut |index| {
        let (name, ty) = (unlocated(&arguments[index].name), &arguments[index].ty);
        quote!(#name: #ty)
    });
    let input = &context.signature.input;
    let ty = context.ty(&rule.ty);
    quote! {
        #docs
        #visibility fn #name #generics(#arguments) -> __rt::Parser<#input, impl __rt::Build<'i, #input, #ty> + __rt::Copy> #clause {
            loop {}
        }
    }
}

/// The grammar's own generics and their `where` clause, with `'i` if the type needs it.
fn generics(context: &Context<'_, '_>, ty: &TokenStream) -> (TokenStream, TokenStream) {
    let mut names = Set::default();
    for parameter in &context.grammar.syntax.generics.params {
        names.insert(syntax::parameter_name(parameter));
    }
    if mentions(ty, "'i") {
        names.insert(String::from("'i"));
    }
    context.generics_of(&names)
}

/// The function of a rule that is not `pub`, and the references of any rule.
fn outline(context: &Context<'_, '_>, rule: &syntax::Rule) -> TokenStream {
    let mut references = TokenStream::new();
    rule.walk(&mut |item| {
        if let Kind::Name(name, _) = &item.kind {
            references.extend(reference(name));
        }
    });
    for name in &rule.extensions {
        references.extend(reference(name));
    }
    let syntax::Rule { name, parameters, .. } = rule;
    if rule.is_public() && parameters.is_empty() || !can_name_function(name) {
        return quote!(|#(#parameters),*| { #references };);
    }
    let mut result = TokenStream::new();
    if parameters.is_empty()
        && let Some(own) = context.grammar.rules.iter().find(|own| std::ptr::eq(own.syntax, rule))
        && own.ty.is_known()
    {
        let ty = context.ty(&own.ty);
        result = quote!(-> #ty);
    }
    let docs = docs::for_rule(rule);
    let (generics, clause) = generics(context, &result);
    quote!(#docs fn #name #generics(#(#parameters: ()),*) #result #clause { #references loop {} })
}

/// A function with all the Rust that the grammar has in it.
fn code(context: &Context<'_, '_>) -> TokenStream {
    let Context { grammar, signature, .. } = context;
    let mut seen = Set::default();
    let mut statements = TokenStream::new();
    for rule in &grammar.rules {
        for alternative in &rule.alternatives {
            if seen.insert(std::ptr::from_ref(alternative.syntax).addr()) {
                statements.extend(block(context, Some(rule), alternative));
            }
        }
    }
    for lexer in &grammar.syntax.lexers {
        for skip in &lexer.skips {
            statements.extend(scoped(in_terminal(context, skip)));
        }
    }
    for spelling in &grammar.syntax.spellings {
        statements.extend(scoped(in_terminal(context, &spelling.pattern)));
    }
    let name = unlocated(&grammar.syntax.name);
    let mut names = Vec::new();
    for argument in &grammar.syntax.arguments {
        names.push(argument.name.clone());
    }
    let arguments = &signature.arguments;
    let (generics, _, clause) = signature.generics.split_for_impl();
    quote!(fn #name #generics(#(#names: #arguments),*) #clause { #statements })
}

fn scoped(statements: TokenStream) -> TokenStream {
    quote!({ #statements };)
}

/// A block that binds an alternative's labels, and then has its action or its variant.
fn block(context: &Context<'_, '_>, rule: Option<&Rule<'_>>, alternative: &Alternative<'_>) -> TokenStream {
    // A variant's labels mean its fields.
    let binds_labels = !matches!(alternative.build, Build::Variant { .. });
    let (mut inner, mut bindings) = (TokenStream::new(), TokenStream::new());
    for item in &alternative.items {
        inner.extend(in_item(context, item));
        if binds_labels && let Some(label) = item.label {
            bindings.extend(match context.grammar.type_of(item) {
                Ok(ty) if ty.is_known() => {
                    let ty = context.ty(&ty);
                    quote!(let #label: #ty = loop {};)
                }
                _ => quote!(let #label = loop {};),
            });
        }
        if let Node::Terminal(_, terminal) = item.node {
            bindings.extend(in_terminal(context, terminal));
        }
    }
    let uses = only_if(binds_labels, label_uses(alternative));
    let end = ending(context, rule, alternative);
    quote!(|| { #inner #bindings #uses #end; };)
}

/// A statement for each item that refers to one of the alternative's labels.
fn label_uses(alternative: &Alternative<'_>) -> TokenStream {
    let mut uses = TokenStream::new();
    for item in &alternative.syntax.items {
        item.walk(&mut |part| {
            if let Some(name) = label_in(part)
                && alternative.items.iter().any(|item| item.label == Some(name))
            {
                uses.extend(quote!(_ = #name;));
            }
        });
    }
    uses
}

/// An expression with the alternative's action, or with its variant and the labels as its fields.
fn ending(context: &Context<'_, '_>, rule: Option<&Rule<'_>>, alternative: &Alternative<'_>) -> TokenStream {
    match alternative.build {
        Build::Action { block, can_fail } => {
            let ty = match rule {
                Some(rule) if rule.ty.plain().is_known() => context.ty(rule.ty.plain()),
                _ => quote!(_),
            };
            if can_fail {
                quote!(|| -> __rt::Result<#ty, __rt::Cause> #block)
            } else {
                quote!(|| -> #ty #block)
            }
        }
        Build::Variant { ty, .. } => {
            let mut path = unlocated(context.grammar.types[ty].name).into_token_stream();
            if let Ending::Variant(name) = &alternative.syntax.ending {
                path.extend(quote!(::#name));
            }
            let mut fields = TokenStream::new();
            for item in &alternative.items {
                if let Some(label) = item.label {
                    fields.extend(quote!(#label: _,));
                }
            }
            quote!(if let #path { #fields .. } = (loop {}) {})
        }
        Build::Fields | Build::Slice => TokenStream::new(),
    }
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
    let mut code = TokenStream::new();
    match &item.node {
        Node::Repeat(inner, _) | Node::Counted(inner, _) | Node::Probe { inner, .. } => {
            code.extend(in_part(context, inner))
        }
        Node::List(parts, _) => {
            code.extend(in_part(context, &parts[0]));
            code.extend(in_part(context, &parts[1]));
        }
        Node::Number(_, Some(function), _) => code.extend(quote!(_ = #function;)),
        _ => {
            for case in item.cases() {
                code.extend(block(context, None, case));
            }
        }
    }
    code
}

fn in_part(context: &Context<'_, '_>, part: &Item<'_>) -> TokenStream {
    scoped(match part.node {
        Node::Terminal(_, terminal) => in_terminal(context, terminal),
        _ => in_item(context, part),
    })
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
