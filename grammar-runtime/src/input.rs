//! The kinds of input: `str` and slices.

use alloc::{format, string::String};
use core::fmt::Debug;

/// What a parser can read.
pub trait Input {
    /// The number of bytes or tokens.
    fn length(&self) -> usize;
    /// The part from `start` up to `end`.
    fn slice(&self, start: usize, end: usize) -> &Self;
    /// Whether the input can be cut at `at`.
    fn is_boundary(&self, at: usize) -> bool;
    /// The `Debug` form of the character or token at `at`.
    fn describe(&self, at: usize) -> String;
}

impl Input for str {
    #[inline]
    fn length(&self) -> usize {
        self.len()
    }

    #[inline]
    fn slice(&self, start: usize, end: usize) -> &str {
        &self[start..end]
    }

    #[inline]
    fn is_boundary(&self, at: usize) -> bool {
        self.is_char_boundary(at)
    }

    fn describe(&self, at: usize) -> String {
        self[at..].chars().take(1).map(|c| format!("{c:?}")).collect()
    }
}

impl<T: Debug> Input for [T] {
    #[inline]
    fn length(&self) -> usize {
        self.len()
    }

    #[inline]
    fn slice(&self, start: usize, end: usize) -> &[T] {
        &self[start..end]
    }

    #[inline]
    fn is_boundary(&self, at: usize) -> bool {
        at <= self.len()
    }

    fn describe(&self, at: usize) -> String {
        format!("{:?}", self[at])
    }
}
