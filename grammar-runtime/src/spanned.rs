//! A value with its place in the input.

use core::ops::{Deref, DerefMut, Range};

/// The value of a `#[spanned]` rule. It derefs to the node.
///
/// ```
/// # use grammar_runtime::{Spanned, grammar};
/// grammar! {
///     grammar g for str {
///         lexer { skip " "; }
///         #[spanned]
///         pub number: u32 ::= digits:r"[0-9]+" =>? { Ok(digits.parse()?) } | "(" number ")";
///     }
/// }
///
/// assert_eq!(g::number().parse(" (42)")?, Spanned { node: 42, span: 1..5 });
/// # Ok::<(), grammar_runtime::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Spanned<T> {
    /// The value of the alternative that matched.
    pub node: T,
    /// What the alternative matched, as `@span` gives it.
    pub span: Range<usize>,
}

impl<T> Deref for Spanned<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.node
    }
}

impl<T> DerefMut for Spanned<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.node
    }
}

/// A value that a `#[spanned]` rule of the type `T` can pass through.
#[diagnostic::on_unimplemented(
    message = "this rule has the type `{T}`, but its value here is a `{Self}`",
    label = "expected `{T}` or `Spanned<{T}>`"
)]
pub trait IntoNode<T> {
    /// The value without its span, if it has one.
    fn into_node(self) -> T;
}

impl<T> IntoNode<T> for T {
    #[inline]
    fn into_node(self) -> T {
        self
    }
}

impl<T> IntoNode<T> for Spanned<T> {
    #[inline]
    fn into_node(self) -> T {
        self.node
    }
}
