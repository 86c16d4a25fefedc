//! The forests of two very ambiguous grammars, beside gearley's.

use cfg::{Symbol, earley::Grammar};
use gearley::{forest::Bocage, grammar::InternalGrammar, recognizer::Recognizer};
use grammar_runtime::grammar;

use crate::measure::{Outcome, ensure, heading, memory, race, row, timer};

grammar! {
    #[left_recursive]
    #[allow(ambiguous)]
    pub grammar ours for str {
        pub s ::= s s s | s s | "b";
        pub e ::= e "+" e | "1";
    }
}

const N: usize = 200;

/// Whether gearley finds a parse. It builds its forest, but does not walk it.
fn by_gearley(grammar: &InternalGrammar, tokens: &[Symbol]) -> bool {
    let mut recognizer = Recognizer::new(grammar, Bocage::new(grammar));
    let scan = |(index, &token)| {
        recognizer.begin_earleme();
        recognizer.scan(token, index);
        recognizer.lookahead_hint(tokens.get(index as usize + 1).copied());
        recognizer.end_earleme()
    };
    (0..).zip(tokens).all(scan) && recognizer.is_finished()
}

fn compare(
    name: &str,
    ours: impl Fn() -> bool,
    mut grammar: Grammar,
    start: Symbol,
    tokens: &[Symbol],
) -> Outcome {
    grammar.set_start(start);
    let grammar = InternalGrammar::from_grammar(&grammar);
    let theirs = || by_gearley(&grammar, tokens);
    ensure(ours() && theirs(), format!("{name} has no parse"))?;
    let times = race(4, &[timer(&ours), timer(theirs)]);
    let peaks = [memory(&ours), memory(theirs)].map(|used| used.peak as f64 / 1e6);
    let cells = [
        format!("{:.1}", times[1] / times[0]),
        format!("{:.0} / {:.0}", times[0] * 1e3, times[1] * 1e3),
        format!("{:.1} / {:.1}", peaks[0], peaks[1]),
    ];
    row(name, cells);
    Ok(())
}

pub fn run() -> Outcome {
    heading(
        &format!("Forests, with {N} operands"),
        &["Grammar", "Speed relative to gearley", "ms, ours / gearley", "Peak MB, ours / gearley"],
    );

    let (mut grammar, text) = (Grammar::new(), "b".repeat(N));
    let (s, b) = grammar.sym();
    grammar.rule(s).rhs([s, s, s]).rhs([s, s]).rhs([b]);
    compare(r#"`s ::= s s s \| s s \| "b"`"#, || ours::s().parse_all(&text).is_ok(), grammar, s, &[b; N])?;

    let (mut grammar, text) = (Grammar::new(), ["1"; N].join("+"));
    let (e, plus, one) = grammar.sym();
    grammar.rule(e).rhs([e, plus, e]).rhs([one]);
    compare(
        r#"`e ::= e "+" e \| "1"`"#,
        || ours::e().parse_all(&text).is_ok(),
        grammar,
        e,
        &[[one]; N].join(&plus),
    )
}
