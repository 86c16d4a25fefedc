//! Fetches the text of included rules, one path for each call of the macro.
//!
//! Each `include PATH;` becomes `@included ("identity" PATH) { its text }`.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::{Invocation, is_named};
use crate::{
    hash::Map,
    syntax::{
        Statement, Tokens, compact, is_punct, is_word, open, raw_attributes, stream_of, trees_of,
        with_content,
    },
};

/// What to put in place of a statement, if anything.
type Change<'c> = dyn FnMut(&Statement<'_>) -> Option<TokenStream> + 'c;

/// A call of the macro that the first `include` names.
pub(super) fn question(invocation: &Invocation) -> Option<TokenStream> {
    let mut first = None;
    rewrite(invocation.body.stream(), &mut |statement| {
        if first.is_none() {
            first = Some(statement.include()?.stream());
        }
        None
    });
    let (path, all) = (first?, invocation.tokens());
    // A grammar that is configured out may name rules that are too.
    let mut conditions = TokenStream::new();
    for attribute in &raw_attributes(&mut invocation.header()) {
        if is_named(attribute, "cfg") {
            attribute.to_tokens(&mut conditions);
        }
    }
    Some(quote!(#conditions #path! { $ #all }))
}

/// Puts in the text that the header begins with, if it is the answer to the question.
pub(super) fn take_answer(invocation: Invocation) -> Invocation {
    let [at, word, identity, TokenTree::Group(attributes), TokenTree::Group(text), header @ ..] =
        &invocation.header[..]
    else {
        return invocation;
    };
    if !is_punct(Some(at), '@') || !is_word(Some(word), "answer") {
        return invocation;
    }
    let (mut is_new, mut is_due) = (true, true);
    rewrite(invocation.body.stream(), &mut |statement| {
        is_new &= statement.included().is_none_or(|known| known.identity.to_string() != identity.to_string());
        None
    });
    let body = rewrite(invocation.body.stream(), &mut |statement| {
        if !is_due {
            return None;
        }
        let path = statement.include()?;
        is_due = false;
        let (site, own) = (statement.text.span(), statement.attributes.stream());
        let content = if is_new {
            with_paths(written_at(text.stream(), site), &|inner| beside(path.rest, inner))
        } else {
            TokenStream::new()
        };
        let (carried, content) = (written_at(attributes.stream(), site), with_content(text, content));
        let path = path.stream();
        Some(quote!(#own #carried @included (#identity #path) #content))
    });
    let body = with_content(&invocation.body, without_repeats(body.unwrap_or_default()));
    Invocation { header: header.to_vec(), body, runtime: invocation.runtime }
}

/// Answers each include whose path has been answered earlier in the text, which saves levels of recursion.
fn without_repeats(body: TokenStream) -> TokenStream {
    let (mut identities, mut indexes) = (Vec::new(), Map::default());
    let new = rewrite(body.clone(), &mut |statement| {
        if let Some(known) = statement.included() {
            indexes.insert(known.path, identities.len());
            identities.push(known.identity);
        }
        let (path, attributes) = (statement.include()?.stream(), statement.attributes.stream());
        let identity = &identities[*indexes.get(&compact(&path))?];
        Some(quote!(#attributes @included (#identity #path) {}))
    });
    new.unwrap_or(body)
}

/// Goes through the statements, and those that are included. `None` if none changes.
fn rewrite(body: TokenStream, change: &mut Change<'_>) -> Option<TokenStream> {
    let all = open(body);
    let tokens = &mut Tokens::new(&all, Span::call_site());
    let mut changed = TokenStream::new();
    // The number of tokens that `changed` stands for.
    let mut done = 0;
    while !tokens.is_empty() {
        let start = all.len() - tokens.rest.len();
        let statement = Statement::take(tokens);
        if let Some(new) = rewrite_statement(&statement, change) {
            changed.extend(stream_of(&all[done..start]));
            changed.extend(new);
            done = start + statement.whole.len();
        }
    }
    if done == 0 {
        return None;
    }
    changed.extend(stream_of(&all[done..]));
    Some(changed)
}

fn rewrite_statement(statement: &Statement<'_>, change: &mut Change<'_>) -> Option<TokenStream> {
    if !statement.is_off()
        && let Some(new) = change(statement)
    {
        return Some(new);
    }
    let text = statement.included()?.text;
    let text = with_content(text, rewrite(text.stream(), change)?);
    let before = &statement.whole[..statement.whole.len() - 1];
    Some(quote!(#(#before)* #text))
}

/// The statements, with other paths in some of their includes.
pub(super) fn with_paths(
    body: TokenStream,
    change: &dyn Fn(&[TokenTree]) -> Option<TokenStream>,
) -> TokenStream {
    let new = rewrite(body.clone(), &mut |statement| {
        let (path, attributes) = (change(statement.include()?.rest)?, statement.attributes.stream());
        let word = statement.text.rest.first();
        Some(quote!(#attributes #word #path;))
    });
    new.unwrap_or(body)
}

/// The path of an include that stands in the rules at the path `outer`, if it begins at their module.
fn beside(outer: &[TokenTree], inner: &[TokenTree]) -> Option<TokenStream> {
    const STEP: usize = "::".len() + 1;
    let (mut module, mut rest) = (&outer[..outer.len() - 1], inner);
    if is_word(rest.first(), "self") {
        rest = rest.get(STEP..)?;
    } else if rest.len() > 1 && !is_word(rest.first(), "super") {
        return None;
    }
    let ends_in_name = |module: &[TokenTree]| {
        let last = module.len().checked_sub(STEP).map(|index| &module[index]);
        last.is_some() && !["self", "super", "crate", "$crate"].iter().any(|word| is_word(last, word))
    };
    while is_word(rest.first(), "super") && ends_in_name(module) {
        (module, rest) = (&module[..module.len() - STEP], rest.get(STEP..)?);
    }
    Some(quote!(#(#module)* #(#rest)*))
}

/// The tokens keep their places for messages, but their names now mean what they would at the site.
fn written_at(stream: TokenStream, site: Span) -> TokenStream {
    let mut tokens = trees_of(stream);
    for token in &mut tokens {
        let span = token.span().resolved_at(site);
        match &*token {
            TokenTree::Ident(name) if name == "$crate" => continue,
            TokenTree::Group(group) => {
                *token = Group::new(group.delimiter(), written_at(group.stream(), site)).into()
            }
            _ => {}
        }
        token.set_span(span);
    }
    stream_of(&tokens)
}
