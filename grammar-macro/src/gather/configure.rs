//! Has rustc evaluate `#[cfg]` and `#[cfg_attr]`.
//!
//! Afterwards a `cfg` that holds is `#[cfg(all())]`, and one that does not `#[cfg(any())]`. The parser
//! knows both.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::{Invocation, is_action};
use crate::syntax::{Tokens, inside, is_punct, raw_attributes, stream_of, trees_of, verdict, with_content};

/// Says whether the next predicate holds.
type Judge<'j> = dyn FnMut(TokenStream) -> bool + 'j;

/// An item that gets a doc for each predicate that holds, and then goes to the macro `configured`.
pub(super) fn question(invocation: &Invocation) -> Option<TokenStream> {
    let mut predicates = Vec::new();
    // A predicate that stands within another is asked about even if that one does not hold.
    rewrite(invocation, &mut |predicate| {
        predicates.push(predicate);
        true
    });
    if predicates.is_empty() {
        return None;
    }
    let mut docs = TokenStream::new();
    for (index, predicate) in predicates.iter().enumerate() {
        let number = index.to_string();
        docs.extend(quote!(#[cfg_attr(#predicate, doc = #number)]));
    }
    let (runtime, all) = (&invocation.runtime, invocation.tokens());
    Some(quote! {
        #docs
        #[#runtime::__private::configured(#all)]
        struct __Question;
    })
}

/// The input with the answers applied. `item` is what rustc has left of the question.
pub fn apply(input: TokenStream, item: TokenStream) -> TokenStream {
    let Some(invocation) = Invocation::new(input.clone()) else { return input };
    let mut holding: Vec<usize> = Vec::new();
    for doc in &raw_attributes(&mut Tokens::new(&trees_of(item), Span::call_site())) {
        if let Some(number) = doc.to_string().split('"').nth(1)
            && let Ok(index) = number.parse()
        {
            holding.push(index);
        }
    }
    let mut asked = 0;
    let answered = rewrite(&invocation, &mut |_| {
        asked += 1;
        holding.contains(&(asked - 1))
    });
    answered.tokens()
}

fn rewrite(invocation: &Invocation, judge: &mut Judge<'_>) -> Invocation {
    let (mut header, mut rest) = (TokenStream::new(), invocation.header());
    while let Some(attribute) = rest.peek_attribute() {
        let whole = rest.take(2);
        // A `cfg` on the grammar stays, for its module.
        if inside(attribute, |content| content.sees_word("cfg_attr"))
            && let Some(new) = evaluate(&whole[0], attribute, judge)
        {
            header.extend(new);
        } else {
            header.extend(stream_of(whole));
        }
    }
    header.extend(rest.stream());
    let body = in_group(&invocation.body, judge).unwrap_or_else(|| invocation.body.clone());
    Invocation { runtime: invocation.runtime.clone(), header: trees_of(header), body }
}

/// `None` if nothing in it changes. Actions and patterns are Rust, and left to rustc.
fn in_group(group: &Group, judge: &mut Judge<'_>) -> Option<Group> {
    let tokens = trees_of(group.stream());
    let mut content = TokenStream::new();
    // The number of tokens that `content` stands for.
    let mut done = 0;
    for (index, token) in tokens.iter().enumerate() {
        let TokenTree::Group(inner) = token else { continue };
        let before = &tokens[..index];
        if inner.delimiter() == Delimiter::Bracket {
            if is_punct(before.last(), '#')
                && let Some(new) = evaluate(&before[index - 1], inner, judge)
            {
                content.extend(stream_of(&tokens[done..index - 1]));
                content.extend(new);
                done = index + 1;
            }
        } else if !is_action(before)
            && let Some(new) = in_group(inner, judge)
        {
            content.extend(stream_of(&tokens[done..index]));
            new.to_tokens(&mut content);
            done = index + 1;
        }
    }
    if done == 0 {
        return None;
    }
    content.extend(stream_of(&tokens[done..]));
    Some(with_content(group, content))
}

/// The attributes that take the place of a conditional one; `None` for any other.
fn evaluate(hash: &TokenTree, attribute: &Group, judge: &mut Judge<'_>) -> Option<TokenStream> {
    inside(attribute, |content| {
        let list = content.after(1).peek_group(Delimiter::Parenthesis)?;
        if content.rest.len() != 2 || verdict(attribute).is_some() {
            None
        } else if content.sees_word("cfg") {
            let is_last_comma = |list: &Tokens<'_>| list.sees(",") && list.rest.len() == 1;
            let holds = judge(inside(list, |list| list.until(&is_last_comma).stream()));
            let brackets =
                with_content(attribute, if holds { quote!(cfg(all())) } else { quote!(cfg(any())) });
            Some(quote!(#hash #brackets))
        } else if content.sees_word("cfg_attr") {
            Some(inside(list, |list| evaluate_cfg_attr(hash, attribute, list, judge)))
        } else {
            None
        }
    })
}

/// `list` is the predicate, and the attributes that depend on it.
fn evaluate_cfg_attr(
    hash: &TokenTree,
    attribute: &Group,
    list: &mut Tokens<'_>,
    judge: &mut Judge<'_>,
) -> TokenStream {
    let holds = judge(list.until_sign(",").stream());
    let mut all = TokenStream::new();
    while list.eat(",") && !list.is_empty() {
        let brackets = with_content(attribute, list.until_sign(",").stream());
        all.extend(evaluate(hash, &brackets, judge).unwrap_or_else(|| quote!(#hash #brackets)));
    }
    if holds { all } else { TokenStream::new() }
}
