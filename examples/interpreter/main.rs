//! Runs a program: `cargo run --example interpreter -- examples/interpreter/gcd.txt`.

#[path = "../support/mod.rs"]
mod support;
mod syntax;

use std::{collections::HashMap, path::Path, process::ExitCode};

use logos::Logos;
use syntax::{
    Token,
    language::{self, Expr, Statement},
};

/// Evaluation recurses, and a tree can be some thousands of levels high.
const STACK: usize = 64 << 20;

/// What went wrong, and at which token.
type Failure = (String, usize);

#[derive(Default)]
struct Machine<'i> {
    variables: HashMap<&'i str, i64>,
}

impl<'i> Machine<'i> {
    fn run(&mut self, statements: &[Statement<'i>]) -> Result<(), Failure> {
        for statement in statements {
            match statement {
                Statement::Assign { name, value } => _ = self.variables.insert(name, self.value(value)?),
                Statement::Print(value) => println!("{}", self.value(value)?),
                Statement::If { condition, then, .. } if self.value(condition)? != 0 => self.run(then)?,
                Statement::If { otherwise, .. } => self.run(otherwise.as_deref().unwrap_or_default())?,
                Statement::While { condition, body } => {
                    while self.value(condition)? != 0 {
                        self.run(body)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn value(&self, expr: &Expr<'i>) -> Result<i64, Failure> {
        let (result, at) = match expr {
            Expr::Number(value) => return Ok(*value),
            Expr::Variable { name, at } => {
                return self
                    .variables
                    .get(name)
                    .copied()
                    .ok_or_else(|| (format!("`{name}` has no value"), at.start));
            }
            Expr::Negate { operand, at } => (self.value(operand)?.checked_neg(), at),
            Expr::Binary { left, operator, right, at } => {
                (apply(self.value(left)?, operator, self.value(right)?), at)
            }
        };
        result.ok_or_else(|| ("overflow or division by zero".into(), at.start))
    }
}

fn apply(a: i64, operator: &Token, b: i64) -> Option<i64> {
    match operator {
        Token::Plus => a.checked_add(b),
        Token::Minus => a.checked_sub(b),
        Token::Times => a.checked_mul(b),
        Token::Over => a.checked_div(b),
        Token::Modulo => a.checked_rem(b),
        Token::Equal => Some((a == b).into()),
        Token::Unequal => Some((a != b).into()),
        Token::Less => Some((a < b).into()),
        _ => Some((a > b).into()),
    }
}

fn interpret(path: &Path) -> Result<(), String> {
    let source = support::read_text(path)?;
    let at = |message: &str, offset: usize| {
        format!("{}:{}: error: {message}", support::shown(path), support::place(&source[..offset]))
    };
    let (mut tokens, mut offsets) = (Vec::new(), Vec::new());
    for (token, span) in Token::lexer(&source).spanned() {
        tokens.push(
            token.map_err(|()| at(&format!("{:?} is not a token", &source[span.clone()]), span.start))?,
        );
        offsets.push(span.start);
    }
    // Spans count tokens, so the lexer's offsets lead back to the text.
    let program = language::program().parse(&tokens).map_err(|error| (error.to_string(), error.span().start));
    let result = program.and_then(|program| Machine::default().run(&program));
    result.map_err(|(message, token)| at(&message, offsets.get(token).copied().unwrap_or(source.len())))
}

fn main() -> std::io::Result<ExitCode> {
    let run = || {
        std::env::args_os()
            .nth(1)
            .map_or(Err("usage: interpreter FILE".into()), |path| interpret(path.as_ref()))
    };
    let result = std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || run().inspect_err(|message| eprintln!("{message}")))?
        .join();
    Ok(ExitCode::from(u8::from(!matches!(result, Ok(Ok(()))))))
}
