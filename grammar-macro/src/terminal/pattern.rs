//! Token patterns: what they bind, and whether two can match one token.
//!
//! This reads just enough of a Rust pattern, and takes all else to match anything. syn's own
//! parser of patterns needs its `full` feature, which would add seconds to users' builds.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::Lit;

use crate::vecs::CollectVec;
use crate::{
    report::{Mistake, Place},
    syntax::{flatten, in_pattern, is_punct, is_same_name, is_word, name_of, spelling},
};

#[derive(Clone)]
pub struct Pattern {
    /// Without the guard.
    pub tokens: TokenStream,
    pub guard: Option<TokenStream>,
    pub bindings: Vec<Ident>,
    shape: Shape,
}

#[derive(Clone, Debug)]
enum Shape {
    Any,
    /// Not understood, such as a constant.
    Opaque,
    Text(String),
    Range(i128, i128),
    /// A variant, or with no name a tuple, and the fields that it tests, by name or number.
    Variant(String, Vec<(String, Shape)>),
    Or(Vec<Shape>),
}

impl Pattern {
    pub fn parse(stream: &TokenStream, place: Place) -> Result<Pattern, Mistake> {
        let written: Vec<TokenTree> = in_pattern(stream.clone()).into_iter().collect_vec();
        let (tokens, guard) = written
            .split_at(written.iter().position(|token| is_word(Some(token), "if")).unwrap_or(written.len()));
        if tokens.is_empty() {
            return Err(Mistake::new(place, "these brackets hold no pattern")
                .help("write `[_]` for any token, or `()` for none"));
        }
        let tokens: TokenStream = tokens.iter().cloned().collect();
        let mut bindings = Vec::new();
        let shape = shape(&flatten(tokens.clone()), &mut bindings);
        // Each case of an or-pattern binds the same names.
        let bindings = (0..bindings.len())
            .filter(|&index| !bindings[..index].iter().any(|other| is_same_name(other, &bindings[index])))
            .map(|index| bindings[index].clone())
            .collect_vec();
        Ok(Pattern {
            tokens,
            guard: guard.get(1..).map(|guard| guard.iter().cloned().collect()),
            bindings,
            shape,
        })
    }

    /// Equal for patterns that differ at most in the names that they bind.
    pub fn identity(&self) -> String {
        if self.is_exact() {
            return format!("{:?}", self.shape);
        }
        format!("{} if {}", spelling(&self.tokens), spelling(&self.guard.clone().unwrap_or_default()))
    }

    /// Whether all that it tests is understood.
    pub fn is_exact(&self) -> bool {
        self.guard.is_none() && self.shape.is_exact()
    }

    pub fn may_overlap(&self, other: &Pattern) -> bool {
        self.shape.may_overlap(&other.shape)
    }
}

impl Shape {
    fn is_exact(&self) -> bool {
        match self {
            Shape::Opaque => false,
            Shape::Variant(_, fields) => fields.iter().all(|(_, field)| field.is_exact()),
            Shape::Or(cases) => cases.iter().all(Shape::is_exact),
            Shape::Any | Shape::Text(_) | Shape::Range(..) => true,
        }
    }

    fn may_overlap(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Or(cases), other) | (other, Shape::Or(cases)) => {
                cases.iter().any(|case| case.may_overlap(other))
            }
            (Shape::Text(a), Shape::Text(b)) => a == b,
            (Shape::Range(low, high), Shape::Range(other_low, other_high)) => {
                low <= other_high && other_low <= high
            }
            (Shape::Variant(a, fields), Shape::Variant(b, others)) => {
                let agree = |(name, field): &(String, Shape)| {
                    others.iter().all(|(other, shape)| other != name || field.may_overlap(shape))
                };
                a == b && fields.iter().all(agree)
            }
            _ => true,
        }
    }
}

fn split(tokens: &[TokenTree], separator: char) -> Vec<&[TokenTree]> {
    tokens.split(|token| is_punct(Some(token), separator)).filter(|part| !part.is_empty()).collect_vec()
}

fn shape(tokens: &[TokenTree], bindings: &mut Vec<Ident>) -> Shape {
    let mut cases: Vec<Shape> =
        split(tokens, '|').into_iter().map(|tokens| case(tokens, bindings)).collect_vec();
    if cases.len() == 1 { cases.remove(0) } else { Shape::Or(cases) }
}

fn case(mut tokens: &[TokenTree], bindings: &mut Vec<Ident>) -> Shape {
    loop {
        tokens = match tokens {
            [first, rest @ ..] if is_punct(Some(first), '&') => rest,
            [TokenTree::Ident(word), rest @ ..] if word == "ref" || word == "mut" => rest,
            [TokenTree::Ident(name), at, rest @ ..] if is_punct(Some(at), '@') => {
                bindings.push(name.clone());
                rest
            }
            _ => break,
        };
    }
    match tokens {
        [TokenTree::Ident(name)] if name == "_" => Shape::Any,
        [TokenTree::Ident(name)] if name == "true" || name == "false" => Shape::Text(name.to_string()),
        [TokenTree::Ident(name)] if !name_of(name).starts_with(char::is_uppercase) => {
            bindings.push(name.clone());
            Shape::Any
        }
        [path @ .., TokenTree::Group(group)] if !is_punct(path.last(), '!') => {
            let inner = flatten(group.stream());
            let fields = fields(&inner, group.delimiter(), bindings);
            match (variant(path, true), group.delimiter()) {
                (Some(name), _) => Shape::Variant(name, fields),
                (_, Delimiter::Parenthesis)
                    if path.is_empty() && !inner.iter().any(|token| is_punct(Some(token), ',')) =>
                {
                    fields.into_iter().next().map_or(Shape::Any, |(_, only)| only)
                }
                (_, Delimiter::Parenthesis) if path.is_empty() => Shape::Variant(String::new(), fields),
                _ => Shape::Opaque,
            }
        }
        _ => variant(tokens, false)
            .map(|name| Shape::Variant(name, Vec::new()))
            .or_else(|| literal(tokens))
            .unwrap_or(Shape::Opaque),
    }
}

fn fields(tokens: &[TokenTree], delimiter: Delimiter, bindings: &mut Vec<Ident>) -> Vec<(String, Shape)> {
    let mut fields = Vec::new();
    let mut is_after_rest = false;
    for (index, field) in split(tokens, ',').into_iter().enumerate() {
        let (name, shape) = match field {
            [a, b] if is_punct(Some(a), '.') && is_punct(Some(b), '.') => {
                is_after_rest = true;
                continue;
            }
            [name, colon, rest @ ..] if delimiter == Delimiter::Brace && is_punct(Some(colon), ':') => {
                (name.to_string().trim_start_matches("r#").into(), shape(rest, bindings))
            }
            _ => (index.to_string(), shape(field, bindings)),
        };
        match shape {
            Shape::Any => {}
            // After `..` a field's number is not known.
            _ if is_after_rest => fields.push((name, Shape::Opaque)),
            shape => fields.push((name, shape)),
        }
    }
    fields
}

/// The last name of a path that names a variant. A name in capitals may be a constant, equal to
/// any variant, unless it has fields or follows a type's name.
fn variant(path: &[TokenTree], has_fields: bool) -> Option<String> {
    let mut names = Vec::new();
    for token in path {
        match token {
            TokenTree::Ident(name) => names.push(name_of(name)),
            _ if is_punct(Some(token), ':') => {}
            _ => return None,
        }
    }
    let name = names.pop()?;
    let is_constant = name.len() > 1 && !name.contains(char::is_lowercase);
    let follows_type = names.last().is_some_and(|owner| owner.starts_with(char::is_uppercase));
    (has_fields || follows_type || !is_constant && name.starts_with(char::is_uppercase)).then_some(name)
}

fn literal(tokens: &[TokenTree]) -> Option<Shape> {
    let value = |tokens: &[TokenTree]| match syn::parse2(tokens.iter().cloned().collect()).ok()? {
        Lit::Int(number) => number.base10_parse().ok().map(|value| Shape::Range(value, value)),
        Lit::Char(c) => Some(Shape::Range(u32::from(c.value()).into(), u32::from(c.value()).into())),
        Lit::Byte(byte) => Some(Shape::Range(byte.value().into(), byte.value().into())),
        Lit::Str(text) => Some(Shape::Text(text.value())),
        _ => None,
    };
    let Some(dots) = tokens.iter().position(|token| is_punct(Some(token), '.')) else { return value(tokens) };
    let is_inclusive = is_punct(tokens.get(dots + 2), '=');
    match (value(&tokens[..dots])?, value(tokens.get(dots + 2 + usize::from(is_inclusive)..)?)?) {
        (Shape::Range(low, _), Shape::Range(high, _)) => {
            Some(Shape::Range(low, high.checked_sub((!is_inclusive).into())?))
        }
        _ => None,
    }
}
