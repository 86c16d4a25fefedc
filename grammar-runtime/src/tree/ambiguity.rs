//! The error for an input with two parses.

use alloc::{format, string::ToString, vec::Vec};

use super::{build::with_holders, legend::Lexing, view::Tree};
use crate::{
    engine::Engines,
    error::{Error, ErrorKind},
    table::Branch,
    text,
};

/// It is placed at the smallest rule that holds the first difference in both parses.
pub(crate) fn ambiguity(
    engines: &mut Engines<'_>,
    [first, second]: &[Vec<Branch>; 2],
    lexing: Lexing,
) -> Error {
    let parting = first.iter().zip(second).take_while(|(a, b)| a == b).count();
    let (mut a, mut holders_in_a) = with_holders(engines, first, parting, lexing);
    let (mut b, mut holders_in_b) = with_holders(engines, second, parting, lexing);
    // From the roots inwards. The last node is the one that is shown.
    while let (Some(x), Some(y)) = (holders_in_a.pop(), holders_in_b.pop())
        && a.name(x) == b.name(y)
        && a.span(x) == b.span(y)
    {
        a.nodes.push(x);
        b.nodes.push(y);
    }
    let (a, b) = (Tree::new(a), Tree::new(b));
    let show = |tree: &Tree| text::abridged(tree.to_string(), 400);
    let how = if a == b { ", through different alternatives or rounds" } else { "" };
    let note = format!("{} or {}{how}", show(&a), show(&b));
    let message = format!("`{}` has two readings", a.rule());
    engines.source.error_at(ErrorKind::Ambiguous, a.span(), message).with_note(Some(note))
}
