//! The rules of Python that say more as a message than as a list of expected tokens.

use std::ops::Range;

use grammar_runtime::{At, Spanned};

use super::syntax::python::{Argument, Expr, Generator, Parameter, Pattern, Simple};

type Checked<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

const ASSIGN: &str = "assign to";
const DELETE: &str = "delete";

fn unless<T>(is_wrong: bool, message: &str, value: T) -> Checked<T> {
    if is_wrong { Err(message.into()) } else { Ok(value) }
}

/// Whether it names one place.
fn is_single(mut expr: &Expr<'_>) -> bool {
    while let Expr::Group(inner) = expr {
        expr = inner;
    }
    matches!(expr, Expr::Name(_) | Expr::Attribute { .. } | Expr::Subscript { .. })
}

/// Refuses the part of a target that is no place, with this verb.
fn check_target(expr: &Spanned<Expr<'_>>, verb: &str) -> Checked<()> {
    match &expr.node {
        Expr::Group(inner) => check_target(inner, verb),
        Expr::Starred(inner) if verb != DELETE => check_target(inner, verb),
        Expr::Tuple(items) | Expr::List(items) => items.iter().try_for_each(|item| check_target(item, verb)),
        single if is_single(single) => Ok(()),
        _ => Err(At::new(expr.span.clone(), format!("cannot {verb} this expression")).into()),
    }
}

pub fn target(expr: Spanned<Expr<'_>>) -> Checked<Spanned<Expr<'_>>> {
    check_target(&expr, ASSIGN).map(|()| expr)
}

pub fn deleted(expr: Spanned<Expr<'_>>) -> Checked<Spanned<Expr<'_>>> {
    check_target(&expr, DELETE).map(|()| expr)
}

pub fn assignment(simple: Spanned<Simple<'_>>) -> Checked<Spanned<Simple<'_>>> {
    match &simple.node {
        Simple::Assign { first, rest } => {
            let mut targets = [first].into_iter().chain(rest).take(rest.len());
            targets.try_for_each(|target| check_target(target, ASSIGN))?;
        }
        Simple::AugAssign { target, .. } | Simple::AnnAssign { target, .. } if !is_single(target) => {
            return Err(At::new(
                target.span.clone(),
                "the target must be a name, an attribute or a subscript",
            )
            .into());
        }
        _ => {}
    }
    Ok(simple)
}

pub fn parameters(list: Vec<Parameter<'_>>) -> Checked<Vec<Parameter<'_>>> {
    let (mut has_default, mut has_slash, mut has_star) = (false, false, false);
    for (index, parameter) in list.iter().enumerate() {
        let next = list.get(index + 1);
        let mistake = match parameter {
            Parameter::Named { default: None, .. } if has_default && !has_star => {
                "a parameter without a default follows one with a default"
            }
            Parameter::Slash if index == 0 || has_slash || has_star => {
                "`/` must come once, after a parameter and before `*`"
            }
            Parameter::Star | Parameter::Positionals { .. } if has_star => "`*` may come only once",
            Parameter::Star if !matches!(next, Some(Parameter::Named { .. })) => {
                "a named parameter must follow a bare `*`"
            }
            Parameter::Keywords { .. } if next.is_some() => "no parameter may follow the one with `**`",
            _ => "",
        };
        unless(!mistake.is_empty(), mistake, ())?;
        has_default |= matches!(parameter, Parameter::Named { default: Some(_), .. });
        has_slash |= matches!(parameter, Parameter::Slash);
        has_star |= matches!(parameter, Parameter::Star | Parameter::Positionals { .. });
    }
    Ok(list)
}

pub fn arguments(list: Vec<Argument<'_>>) -> Checked<Vec<Argument<'_>>> {
    let (mut has_keyword, mut has_unpacking) = (false, false);
    for argument in &list {
        match argument {
            Argument::Positional(_) => {
                unless(has_keyword, "a positional argument follows a keyword argument", ())?
            }
            Argument::Positionals(_) => {
                unless(has_unpacking, "an argument with `*` follows one with `**`", ())?
            }
            Argument::Keyword { .. } => has_keyword = true,
            Argument::Keywords(_) => (has_keyword, has_unpacking) = (true, true),
        }
    }
    Ok(list)
}

/// The arguments of `f(x for x in y)`. The span ends with the `)`.
pub fn sole_generator<'i>(
    head: Argument<'i>,
    generators: Vec<Generator<'i>>,
    span: Range<usize>,
) -> Checked<Vec<Argument<'i>>> {
    let Argument::Positional(element) = head else {
        return Err("a generator after `*`, `**` or `=` needs parentheses of its own".into());
    };
    Ok(vec![Argument::Positional(Spanned {
        node: Expr::GeneratorExp { element: Box::new(element), generators },
        span,
    })])
}

type ClassArguments<'i> = Vec<(Option<&'i str>, Pattern<'i>)>;

pub fn class_arguments(list: ClassArguments<'_>) -> Checked<ClassArguments<'_>> {
    let is_out_of_order = !list.is_sorted_by_key(|(keyword, _)| keyword.is_some());
    unless(is_out_of_order, "a positional pattern follows a keyword pattern", list)
}

pub fn bytes(text: &str) -> Checked<&str> {
    unless(!text.is_ascii(), "bytes can contain only ASCII characters", text)
}

pub fn conversion(letter: &str) -> Checked<&str> {
    unless(!matches!(letter, "s" | "r" | "a"), "a conversion is `!s`, `!r` or `!a`", letter)
}
