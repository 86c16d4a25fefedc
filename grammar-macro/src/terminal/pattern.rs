//! Reads token patterns, to find what they bind and whether two can match one token.
//!
//! This reads just enough of a Rust pattern, and takes all else to match anything. syn's own
//! parser of patterns needs its `full` feature, which would add seconds to users' builds.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use syn::Lit;

use crate::{
    report::{Mistake, Place},
    syntax::{
        self, Form, find_punct, find_word, flatten, in_pattern, is_punct, is_same_name, name_of, spelling,
        stream_of, trees_of,
    },
    vecs::CollectVec,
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
    /// With both its ends.
    Range(i128, i128),
    /// A variant, or with no name a tuple, and the fields that it tests, by name or number.
    Variant(String, Vec<(String, Shape)>),
    Or(Vec<Shape>),
}

impl Pattern {
    pub fn parse(stream: &TokenStream, place: Place) -> Result<Pattern, Mistake> {
        let written = trees_of(in_pattern(stream.clone()));
        let (tokens, guard) = match find_word(&written, "if") {
            Some(word) => (stream_of(&written[..word]), Some(stream_of(&written[word + 1..]))),
            None => (stream_of(&written), None),
        };
        if tokens.is_empty() {
            return Err(Mistake::new(place, "these brackets hold no pattern")
                .help("write `[_]` for any token, or `()` for none"));
        }
        let mut bindings = Vec::new();
        let shape = shape(&flatten(tokens.clone()), &mut bindings);
        Ok(Pattern { tokens, guard, bindings, shape })
    }

    /// The terminal's pattern, if that binds anything for an action.
    pub fn with_bindings(terminal: &syntax::Terminal) -> Option<Pattern> {
        let Form::Pattern(tokens) = &terminal.form else { return None };
        if terminal.is_spelled {
            return None;
        }
        let pattern = Pattern::parse(tokens, terminal.place).ok()?;
        if pattern.bindings.is_empty() { None } else { Some(pattern) }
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
    let mut cases = Vec::new();
    for tokens in &split(tokens, '|') {
        cases.push(case(tokens, bindings));
    }
    if cases.len() == 1 { cases.swap_remove(0) } else { Shape::Or(cases) }
}

/// Each case of an or-pattern binds the same names, which count once.
fn bind(name: &Ident, bindings: &mut Vec<Ident>) {
    if !bindings.iter().any(|other| is_same_name(other, name)) {
        bindings.push(name.clone());
    }
}

fn case(mut tokens: &[TokenTree], bindings: &mut Vec<Ident>) -> Shape {
    loop {
        tokens = match tokens {
            [first, rest @ ..] if is_punct(Some(first), '&') => rest,
            [TokenTree::Ident(word), rest @ ..] if word == "ref" || word == "mut" => rest,
            [TokenTree::Ident(name), at, rest @ ..] if is_punct(Some(at), '@') => {
                bind(name, bindings);
                rest
            }
            _ => break,
        };
    }
    match tokens {
        [TokenTree::Ident(name)] if name == "_" => Shape::Any,
        [TokenTree::Ident(name)] if name == "true" || name == "false" => Shape::Text(name.to_string()),
        [TokenTree::Ident(name)] if !name_of(name).starts_with(char::is_uppercase) => {
            bind(name, bindings);
            Shape::Any
        }
        [path @ .., TokenTree::Group(group)] if !is_punct(path.last(), '!') => {
            with_fields(path, group, bindings)
        }
        _ => match variant(tokens, false) {
            Some(name) => Shape::Variant(name, Vec::new()),
            None => literal(tokens).unwrap_or(Shape::Opaque),
        },
    }
}

/// A variant with fields, a tuple, or a pattern in parentheses.
fn with_fields(path: &[TokenTree], group: &Group, bindings: &mut Vec<Ident>) -> Shape {
    let inner = flatten(group.stream());
    let mut fields = fields(&inner, group.delimiter(), bindings);
    if let Some(name) = variant(path, true) {
        Shape::Variant(name, fields)
    } else if !path.is_empty() || group.delimiter() != Delimiter::Parenthesis {
        Shape::Opaque
    } else if find_punct(&inner, ',').is_some() {
        Shape::Variant(String::new(), fields)
    } else {
        fields.pop().map_or(Shape::Any, |(_, only)| only)
    }
}

fn fields(tokens: &[TokenTree], delimiter: Delimiter, bindings: &mut Vec<Ident>) -> Vec<(String, Shape)> {
    let mut fields = Vec::new();
    let mut is_after_rest = false;
    for (index, &field) in split(tokens, ',').iter().enumerate() {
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
    let is_variant = has_fields || follows_type || !is_constant && name.starts_with(char::is_uppercase);
    if is_variant { Some(name) } else { None }
}

fn literal(tokens: &[TokenTree]) -> Option<Shape> {
    let value = |tokens: &[TokenTree]| match syn::parse2(stream_of(tokens)).ok()? {
        Lit::Int(number) => number.base10_parse().ok().map(|value| Shape::Range(value, value)),
        Lit::Char(c) => Some(Shape::Range(u32::from(c.value()).into(), u32::from(c.value()).into())),
        Lit::Byte(byte) => Some(Shape::Range(byte.value().into(), byte.value().into())),
        Lit::Str(text) => Some(Shape::Text(text.value())),
        _ => None,
    };
    let Some(dots) = find_punct(tokens, '.') else { return value(tokens) };
    let is_inclusive = is_punct(tokens.get(dots + 2), '=');
    match (value(&tokens[..dots])?, value(tokens.get(dots + 2 + usize::from(is_inclusive)..)?)?) {
        (Shape::Range(low, _), Shape::Range(high, _)) => {
            Some(Shape::Range(low, high.checked_sub((!is_inclusive).into())?))
        }
        _ => None,
    }
}
