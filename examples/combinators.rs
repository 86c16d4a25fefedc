//! A parser built by hand, at run time: `cargo run --example combinators -- "8-2-(1+1)"`.

use std::process::ExitCode;

use grammar_runtime::combinator::{Combinator, lit, recursive};

fn number<'i>() -> Combinator<'i, str, f64> {
    let digit = ('1'..='9')
        .fold(lit('0'), |digits, digit| digits | lit(digit))
        .map(|digit| f64::from(digit as u8 - b'0'));
    (digit.clone() >> digit.many())
        .map(|(first, rest)| rest.into_iter().fold(first, |value, digit| value * 10.0 + digit))
}

/// Left recursion simply works, and groups `8-2-1` to the left.
fn sum<'i>() -> Combinator<'i, str, f64> {
    let sum = recursive(|sum| {
        let term =
            number().named("number") | (lit('(') >> sum.clone() >> lit(')')).map(|((_, inner), _)| inner);
        (sum.clone() >> lit('+') >> term.clone()).map(|((a, _), b)| a + b)
            | (sum >> lit('-') >> term.clone()).map(|((a, _), b)| a - b)
            | term
    });
    sum.named("sum")
}

fn main() -> ExitCode {
    let input =
        std::env::args_os().nth(1).map_or("8-2-(1+1)".into(), |word| word.to_string_lossy().into_owned());
    match sum().parse_tree(&input).and_then(|tree| Ok((tree, sum().parse(&input)?))) {
        Ok((tree, value)) => {
            println!("{tree}\n= {value}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.render("sum", &input));
            ExitCode::FAILURE
        }
    }
}
