//! Errors and warnings, gathered so that one build shows them all.

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

use crate::vecs::CollectVec;

/// The first and last of some tokens. Stable Rust cannot join spans, but underlines from the first
/// token of a `compile_error!` to its last.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub first: Span,
    pub last: Span,
}

impl From<Span> for Place {
    fn from(span: Span) -> Place {
        Place { first: span, last: span }
    }
}

/// A kind of warning, as `#[allow(..)]` names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lint {
    Ambiguous,
    Dropped,
    Shadowed,
    UnboxedRecursion,
    Unused,
}

impl Lint {
    pub const ALL: [Lint; 5] =
        [Lint::Ambiguous, Lint::Dropped, Lint::Shadowed, Lint::UnboxedRecursion, Lint::Unused];

    pub fn name(self) -> &'static str {
        match self {
            Lint::Ambiguous => "ambiguous",
            Lint::Dropped => "dropped",
            Lint::Shadowed => "shadowed",
            Lint::UnboxedRecursion => "unboxed_recursion",
            Lint::Unused => "unused",
        }
    }
}

/// What becomes of a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Allow,
    Warn,
    Deny,
    /// As `Deny`, and no rule can lower it.
    Forbid,
}

/// One mistake.
#[derive(Debug)]
pub struct Mistake {
    place: Place,
    message: String,
}

impl Mistake {
    pub fn new(place: impl Into<Place>, message: impl Into<String>) -> Mistake {
        Mistake { place: place.into(), message: message.into() }
    }

    /// Adds a line as it is.
    pub fn line(mut self, line: impl AsRef<str>) -> Mistake {
        self.message = format!("{}\n{}", self.message, line.as_ref());
        self
    }

    pub fn note(self, note: impl AsRef<str>) -> Mistake {
        self.line(format!("note: {}", note.as_ref()))
    }

    pub fn help(self, help: impl AsRef<str>) -> Mistake {
        self.line(format!("help: {}", help.as_ref()))
    }

    /// The message, without what could command a terminal.
    fn text(&self) -> String {
        self.message.split('\n').map(visible).collect_vec().join("\n")
    }

    fn as_compile_error(&self) -> TokenStream {
        let mut message = Literal::string(&self.text());
        message.set_span(self.place.last);
        let mut braces = Group::new(Delimiter::Brace, quote!(#message));
        braces.set_span(self.place.last);
        // A path from the root would be read in the edition of the user's token.
        quote_spanned!(self.place.first=> compile_error! #braces)
    }

    /// Stable Rust lets a macro warn only by using something deprecated.
    fn as_warning(&self, lint: Lint) -> TokenStream {
        let note = self.text();
        let definition = Ident::new(lint.name(), Span::call_site());
        let usage = Ident::new(lint.name(), self.place.first);
        quote! {
            const _: () = {
                #[deprecated(note = #note)]
                macro_rules! #definition { () => { () } }
                #usage!()
            };
        }
    }
}

/// The text with invisible characters escaped.
pub fn visible(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        if c.is_ascii_graphic() {
            shown.push(c);
        } else {
            shown += &c.escape_debug().to_string();
        }
    }
    shown
}

#[derive(Default)]
pub struct Report {
    errors: Vec<Mistake>,
    warnings: Vec<(Lint, Mistake)>,
    /// Warnings that are to be errors. The grammar is sound all the same, so no stage holds back.
    denied: Vec<Mistake>,
}

impl Report {
    pub fn error(&mut self, mistake: Mistake) {
        self.errors.push(mistake);
    }

    /// The value, or `None` after reporting the mistake.
    pub fn or_error<T>(&mut self, result: Result<T, Mistake>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(mistake) => {
                self.error(mistake);
                None
            }
        }
    }

    pub fn warn(&mut self, (lint, level): (Lint, Level), mistake: Mistake) {
        let name = lint.name();
        match level {
            Level::Allow => {}
            Level::Warn => {
                let note = format!("if this is intended, put `#[allow({name})]` on the rule or the grammar");
                self.warnings.push((lint, mistake.note(note)));
            }
            Level::Deny => self.denied.push(mistake.note(format!(
                "this is an error because of `#[deny({name})]`; \
                 if it is intended, put `#[allow({name})]` on the rule"
            ))),
            Level::Forbid => {
                self.denied.push(mistake.note(format!("this is an error because of `#[forbid({name})]`")));
            }
        }
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub fn errors(&self) -> TokenStream {
        let mut errors = TokenStream::new();
        for mistake in &self.errors {
            mistake.as_compile_error().to_tokens(&mut errors);
        }
        for mistake in &self.denied {
            mistake.as_compile_error().to_tokens(&mut errors);
        }
        errors
    }

    pub fn warnings(&self) -> TokenStream {
        let mut warnings = TokenStream::new();
        for (lint, mistake) in &self.warnings {
            mistake.as_warning(*lint).to_tokens(&mut warnings);
        }
        warnings
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'c>(name: &str, candidates: &'c [impl AsRef<str>]) -> Option<&'c str> {
    let mut nearest = None;
    let mut too_far = name.len().min(name.len().div_ceil(3) + 1);
    for candidate in candidates {
        let distance = distance(&name.to_lowercase(), &candidate.as_ref().to_lowercase());
        if distance < too_far {
            nearest = Some(candidate.as_ref());
            too_far = distance;
        }
    }
    nearest
}

/// The number of insertions, deletions, changes and swaps of neighbours between two words.
fn distance(a: &str, b: &str) -> usize {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    let mut rows: Vec<Vec<usize>> = vec![(0..b.len() + 1).collect_vec()];
    for i in 1..a.len() + 1 {
        let mut row = vec![i];
        for j in 1..b.len() + 1 {
            let mut best = (rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]))
                .min(rows[i - 1][j] + 1)
                .min(row[j - 1] + 1);
            if i > 1 && j > 1 && (a[i - 1], a[i - 2]) == (b[j - 2], b[j - 1]) {
                best = best.min(rows[i - 2][j - 2] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}
