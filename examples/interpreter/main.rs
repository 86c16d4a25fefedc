//! Runs a program: `cargo run --example interpreter -- examples/interpreter/gcd.txt`.

#[path = "../support/mod.rs"]
mod support;
mod syntax;

use std::{collections::HashMap, path::Path, process::ExitCode};

use grammar_runtime::{At, Error, Spanned};
use logos::Logos;
use syntax::{
    Token,
    language::{self, Expr, Statement},
};

/// Evaluation recurses, and a tree can be some thousands of levels high.
const STACK: usize = 64 << 20;

#[derive(Default)]
struct Machine<'i> {
    variables: HashMap<&'i str, i64>,
}

impl<'i> Machine<'i> {
    fn run(&mut self, statements: &[Statement<'i>]) -> Result<(), At> {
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

    fn value(&self, expr: &Spanned<Expr<'i>>) -> Result<i64, At> {
        let failure = |message: String| At::new(expr.span.clone(), message);
        let result = match &expr.node {
            Expr::Number(value) => Some(*value),
            Expr::Variable(name) => {
                return self
                    .variables
                    .get(name)
                    .copied()
                    .ok_or_else(|| failure(format!("`{name}` has no value")));
            }
            Expr::Negate(operand) => self.value(operand)?.checked_neg(),
            Expr::Binary { left, operator, right } => apply(self.value(left)?, operator, self.value(right)?),
        };
        result.ok_or_else(|| failure("overflow or division by zero".into()))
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

fn run(source: &str) -> Result<(), Error> {
    let mut tokens = Vec::new();
    for (token, span) in Token::lexer(source).spanned() {
        tokens.push((token.map_err(|()| At::new(span.clone(), "this is not a token"))?, span));
    }
    let program = language::program().parse(&tokens)?;
    Ok(Machine::default().run(&program)?)
}

fn interpret(path: &Path) -> Result<(), String> {
    let source = support::read_text(path)?;
    run(&source).map_err(|error| error.render(path.display(), &source))
}

fn main() -> std::io::Result<ExitCode> {
    let start = || {
        std::env::args_os()
            .nth(1)
            .map_or(Err("usage: interpreter FILE".into()), |path| interpret(path.as_ref()))
    };
    let result = std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || start().inspect_err(|message| eprintln!("{message}")))?
        .join();
    Ok(ExitCode::from(u8::from(!matches!(result, Ok(Ok(()))))))
}
