//! A million short expressions, each parsed by a call of its own.

use grammar_runtime::grammar;

use crate::{
    chart::Group,
    measure::{Outcome, Random, ensure, heading, memory, race, row, timer},
};

grammar! {
    grammar ours for str {
        lexer { skip r" +"; }

        pub expr: i64 ::= precedence {
            left { a:expr "+" b:expr => { a.wrapping_add(b) } | a:expr "-" b:expr => { a.wrapping_sub(b) } }
            left { a:expr "*" b:expr => { a.wrapping_mul(b) } }
            prefix { "-" a:expr => { a.wrapping_neg() } }
            atom { number | "(" expr ")" }
        };

        number: i64 ::= digits:r"[0-9]+" =>? { Ok(digits.parse()?) };
    }
}

peg::parser! {
    grammar with_peg() for [u8] {
        pub rule whole() -> i64 = _ value:expr() { value }

        rule expr() -> i64 = precedence! {
            a:(@) [b'+'] _ b:@ { a.wrapping_add(b) }
            a:(@) [b'-'] _ b:@ { a.wrapping_sub(b) }
            --
            a:(@) [b'*'] _ b:@ { a.wrapping_mul(b) }
            --
            [b'-'] _ a:(@) { a.wrapping_neg() }
            --
            n:number() _ { n }
            [b'('] _ value:expr() [b')'] _ { value }
        }

        // SAFETY: the bytes are ASCII digits.
        rule number() -> i64 = digits:$([b'0'..=b'9']+) {? unsafe { str::from_utf8_unchecked(digits) }.parse().or(Err("a number")) }

        rule _ = [b' ']*
    }
}

fn expression(random: &mut Random, terms: usize) -> String {
    let left = match random.below(8) {
        0 if terms > 2 => return format!("({}) * {}", expression(random, 2), expression(random, terms - 2)),
        1 => format!("-{}", random.below(100)),
        _ => random.below(1000).to_string(),
    };
    if terms == 1 {
        left
    } else {
        format!("{left} {} {}", random.pick(&["+", "-", "*"]), expression(random, terms - 1))
    }
}

pub fn run(bars: &mut Vec<Group>) -> Outcome {
    let random = &mut Random(1);
    let terms = |random: &mut Random| 3 + random.below(3);
    let inputs: Vec<String> = (0..1_000_000)
        .map(|_| {
            let terms = terms(random);
            expression(random, terms)
        })
        .collect();
    let by_us = || inputs.iter().map(|input| ours::expr().parse(input).ok());
    let by_peg = || inputs.iter().map(|input| with_peg::whole(input.as_bytes()).ok());
    ensure(by_us().eq(by_peg()) && by_us().all(|value| value.is_some()), "peg gives other values")?;
    let sums: [&dyn Fn() -> i64; 2] =
        [&|| by_us().flatten().fold(0, i64::wrapping_add), &|| by_peg().flatten().fold(0, i64::wrapping_add)];
    let times = race(8, &sums.map(timer));
    let length = inputs.iter().map(String::len).sum::<usize>() / inputs.len();
    heading(
        &format!("A million expressions of about {length} bytes"),
        &["Parser", "Speed relative to peg", "ns each", "Allocations"],
    );
    let speeds = vec![("grammar!", times[1] / times[0]), ("peg", 1.0)];
    for (index, (name, speed)) in speeds.iter().enumerate() {
        row(
            name,
            [
                format!("{speed:.2}"),
                format!("{:.0}", times[index] * 1e3),
                memory(sums[index]).allocations.to_string(),
            ],
        );
    }
    bars.push(Group { title: "Short expressions, relative to peg", speeds });
    Ok(())
}
