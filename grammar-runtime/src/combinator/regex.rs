//! `re`, which compiles a regex at run time.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};

use regex_automata::{meta::Regex, nfa::thompson::WhichCaptures};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::{
    node::{Matcher, Shape},
    pattern::Pattern,
    rules::{Combinator, Rules},
};
use crate::text;

/// Matches the one match that the `regex` crate finds here. Its value is the input slice.
///
/// Needs the cargo feature `regex`. Input that ends inside the match gets `Unexpected`, not
/// `Incomplete`.
///
/// # Errors
///
/// If the pattern is invalid or too large, or has an anchor or `\b`.
///
/// ```
/// use grammar_runtime::combinator::re;
///
/// let number = re("[0-9]+")?.map(str::len);
/// assert_eq!(number.parse_prefix("123abc")?, (3, "abc"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn re<'i>(
    pattern: &str,
) -> Result<Combinator<'i, str, &'i str>, impl core::error::Error + Send + Sync + use<>> {
    let hir = regex_syntax::parse(pattern).map_err(|error| BadPattern(error.to_string()))?;
    if !hir.properties().look_set().is_empty() {
        return Err(BadPattern(format!(
            "the regex {pattern:?} has an anchor or a word boundary, which a terminal cannot have"
        )));
    }
    let regex = compile(&hir)?;
    let mut samples: Vec<String> = (0..3).filter_map(|variant| sample(&hir, variant)).collect();
    samples.dedup();
    let pattern = Pattern { regex, name: text::visible(&format!("r\"{pattern}\"")), samples };
    Ok(Rules::parser(Shape::Terminal(Matcher::Regex(pattern)), |step| Some(&step.input[step.span])))
}

/// Takes the syntax tree, as text does not survive being anchored: a `(?x)` comment swallows what is
/// put after it, and a tree that is printed again can be another regex.
fn compile(hir: &Hir) -> Result<Regex, BadPattern> {
    let config = Regex::config().which_captures(WhichCaptures::Implicit).auto_prefilter(false);
    Regex::builder().configure(config).build_from_hir(hir).map_err(|error| match error.size_limit() {
        Some(limit) => BadPattern(format!("the regex is too large: compiled, it needs over {limit} bytes")),
        None => BadPattern(error.to_string()),
    })
}

#[derive(Debug)]
struct BadPattern(String);

impl core::fmt::Display for BadPattern {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for BadPattern {}

/// A short text of the regex's language. Higher variants repeat more and choose later.
fn sample(hir: &Hir, variant: usize) -> Option<String> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(String::new()),
        HirKind::Literal(literal) => String::from_utf8(literal.0.to_vec()).ok(),
        HirKind::Class(class) => {
            let class = match class {
                Class::Unicode(class) => class.clone(),
                Class::Bytes(class) => class.to_unicode_class()?,
            };
            let members = || class.iter().flat_map(|range| range.start()..=range.end());
            let readable = members().take(128).filter(char::is_ascii_graphic).take(variant + 1).last();
            readable.or_else(|| members().next()).map(String::from)
        }
        HirKind::Repetition(repetition) => {
            let count = (repetition.min + variant as u32 / 2)
                .max(variant.min(1) as u32)
                .min(repetition.max.unwrap_or(u32::MAX));
            Some(sample(&repetition.sub, variant)?.repeat(count as usize))
        }
        HirKind::Capture(capture) => sample(&capture.sub, variant),
        HirKind::Concat(parts) => parts.iter().map(|part| sample(part, variant)).collect(),
        HirKind::Alternation(branches) => sample(&branches[variant % branches.len()], variant),
    }
}
