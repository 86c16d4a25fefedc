//! What the engines know of a terminal.

use alloc::borrow::Cow;

use super::ids::Key;
use crate::scan::{Dfa, Memo, Scan};

/// A literal, a range, a regex, a `@scan` or a token pattern.
#[derive(Clone)]
pub struct Terminal {
    /// How errors show it.
    pub name: Cow<'static, str>,
    /// What it matches.
    pub form: Form,
    /// If a lexer cuts it, the keys of its tokens. Any other terminal is tried where it is wanted.
    pub keys: Option<&'static [Key]>,
    /// A few short texts that it matches, each after its length as two little-endian bytes. That of a
    /// token pattern is its key, in the same form.
    pub samples: Cow<'static, [u8]>,
}

/// What a terminal matches.
#[derive(Clone)]
pub enum Form {
    /// A fixed text.
    Literal {
        /// The text.
        bytes: Cow<'static, [u8]>,
        /// Whether ASCII letters match in either case.
        is_caseless: bool,
    },
    /// A regex, or the regex that begins a `@scan`.
    Regex(&'static Dfa),
    /// Whatever the grammar's own code says.
    Opaque,
}

impl Terminal {
    /// Whether a lexer's token with this key is a match.
    #[inline]
    pub(crate) fn has_key(&self, key: Key) -> bool {
        match self.keys {
            Some(&[only]) => only == key,
            Some(keys) => keys.contains(&key),
            None => false,
        }
    }

    pub(crate) fn literal(&self) -> Option<&[u8]> {
        match &self.form {
            Form::Literal { bytes, .. } => Some(bytes),
            Form::Regex(_) | Form::Opaque => None,
        }
    }

    pub(crate) fn samples(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &*self.samples;
        core::iter::from_fn(move || {
            let (length, tail) = rest.split_first_chunk()?;
            let (sample, tail) = tail.split_at(u16::from_le_bytes(*length).into());
            rest = tail;
            Some(sample)
        })
    }

    pub(crate) fn can_be_empty(&self) -> bool {
        self.samples.starts_with(&[0, 0])
    }

    /// Matches from the table alone, which knows nothing of token patterns and `@scan` functions.
    pub fn scan(&self, text: &[u8], at: usize, memo: &mut Memo) -> Scan {
        match &self.form {
            Form::Literal { bytes, is_caseless } => Scan::literal(text, at, bytes, *is_caseless),
            Form::Regex(dfa) => memo.scan(dfa, text, at, |text, at| dfa.scan(text, at)),
            Form::Opaque => Scan::none(at),
        }
    }
}
