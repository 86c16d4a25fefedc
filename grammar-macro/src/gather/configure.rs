//! Has rustc evaluate `#[cfg]` and `#[cfg_attr]`.
//!
//! Afterwards a `cfg` that holds is `#[cfg(all())]`, and one that does not `#[cfg(any())]`. The parser knows both.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::{Invocation, is_action};
use crate::syntax::{Tokens, inside, is_punct, raw_attributes, verdict, with_content};
use crate::vecs::{CollectVec, PushAll};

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
    let (runtime, all, numbers) =
        (&invocation.runtime, invocation.tokens(), (0..predicates.len()).map(|index| index.to_string()));
    (!predicates.is_empty()).then(|| {
        quote! {
            #(#[cfg_attr(#predicates, doc = #numbers)])*
            #[#runtime::__private::configured(#all)]
            struct __Question;
        }
    })
}

/// The input with the answers applied. `item` is what rustc has left of the question.
pub fn apply(input: TokenStream, item: TokenStream) -> TokenStream {
    let Some(invocation) = Invocation::new(input.clone()) else { return input };
    let item: Vec<TokenTree> = item.into_iter().collect_vec();
    let docs = raw_attributes(&mut Tokens::new(&item, Span::call_site()));
    let holding: Vec<usize> =
        docs.iter().filter_map(|doc| doc.to_string().split('"').nth(1)?.parse().ok()).collect_vec();
    let mut indexes = 0..;
    rewrite(&invocation, &mut |_| indexes.next().is_some_and(|index| holding.contains(&index))).tokens()
}

fn rewrite(invocation: &Invocation, judge: &mut Judge<'_>) -> Invocation {
    let (mut header, mut rest) = (TokenStream::new(), invocation.header());
    while let Some(attribute) = rest.after(1).peek_group(Delimiter::Bracket).filter(|_| rest.sees("#")) {
        let whole = rest.take(2);
        // A `cfg` on the grammar stays, for its module.
        let is_conditional = inside(attribute, |content| content.sees_word("cfg_attr"));
        let new = is_conditional.then(|| evaluate(&whole[0], attribute, judge)).flatten();
        header.extend(new.unwrap_or_else(|| whole.iter().cloned().collect()));
    }
    header.extend(rest.stream());
    let body = in_group(&invocation.body, judge).unwrap_or_else(|| invocation.body.clone());
    Invocation { runtime: invocation.runtime.clone(), header: header.into_iter().collect_vec(), body }
}

/// `None` if nothing in it changes. Actions and patterns are Rust, and left to rustc.
fn in_group(group: &Group, judge: &mut Judge<'_>) -> Option<Group> {
    let tokens: Vec<TokenTree> = group.stream().into_iter().collect_vec();
    let mut changes = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let (TokenTree::Group(inner), before) = (token, &tokens[..index]) else { continue };
        changes.push_all(match inner.delimiter() {
            Delimiter::Bracket if is_punct(before.last(), '#') => {
                evaluate(&before[index - 1], inner, judge).map(|new| (index - 1..index + 1, new))
            }
            Delimiter::Bracket => None,
            _ if is_action(before) => None,
            _ => in_group(inner, judge).map(|new| (index..index + 1, new.into_token_stream())),
        });
    }
    changes.first()?;
    let (mut content, mut done) = (TokenStream::new(), 0);
    for (old, new) in changes {
        content.extend(tokens[done..old.start].iter().cloned().chain(new));
        done = old.end;
    }
    content.extend(tokens[done..].iter().cloned());
    Some(with_content(group, content))
}

/// The attributes that take the place of a conditional one; `None` for any other.
fn evaluate(hash: &TokenTree, attribute: &Group, judge: &mut Judge<'_>) -> Option<TokenStream> {
    let written = |content: TokenStream| {
        let brackets = with_content(attribute, content);
        quote!(#hash #brackets)
    };
    inside(attribute, |content| {
        let list = content
            .after(1)
            .peek_group(Delimiter::Parenthesis)
            .filter(|_| content.rest.len() == 2 && verdict(content).is_none())?;
        if content.sees_word("cfg") {
            let predicate =
                inside(list, |list| list.until(|list| list.sees(",") && list.rest.len() == 1).stream());
            return Some(if judge(predicate) {
                written(quote!(cfg(all())))
            } else {
                written(quote!(cfg(any())))
            });
        }
        content.sees_word("cfg_attr").then(|| {
            inside(list, |list| {
                let (holds, mut all) =
                    (judge(list.until(|list| list.sees(",")).stream()), TokenStream::new());
                while list.eat(",") && !list.is_empty() {
                    let one = list.until(|list| list.sees(",")).stream();
                    all.extend(
                        evaluate(hash, &with_content(attribute, one.clone()), judge)
                            .unwrap_or_else(|| written(one)),
                    );
                }
                if holds { all } else { TokenStream::new() }
            })
        })
    })
}
