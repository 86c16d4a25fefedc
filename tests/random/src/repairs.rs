//! `repair`, `elements` and `explain` keep their promises, on random grammars and random text.

use std::{cell::RefCell, ops::Range};

use grammar_runtime::{ElementKind, Error, Repair, Tree};

use crate::{
    grammars::{cases, define, with_damage},
    models::{
        Random,
        grammar::{COMPILED, Grammar},
    },
};

pub struct Repaired {
    pub repair: Result<Repair, Error>,
    pub tree: Result<Tree, Error>,
    /// Of the repair's text.
    pub check: Option<Result<(), Error>>,
    pub page: String,
}

macro_rules! repaired {
    ($input:expr, $parser:expr) => {{
        let repair = $parser.repair($input);
        let check = repair.as_ref().ok().map(|repair| $parser.check(repair.text()));
        crate::repairs::Repaired {
            repair,
            tree: $parser.parse_tree($input),
            check,
            page: $parser.explain($input),
        }
    }};
}
pub(crate) use repaired;

fn leaves(tree: &Tree, all: &mut Vec<(ElementKind, Range<usize>)>) {
    for element in tree.elements() {
        match element.tree() {
            Some(inner) => leaves(inner, all),
            None => all.push((element.kind(), element.span())),
        }
    }
}

#[derive(Debug, Default)]
struct Tally {
    valid: usize,
    repaired: usize,
    /// Of those, with some of the input left in.
    kept: usize,
}

/// `has_inputs` if the grammar is known to accept something.
fn judge(
    grammar: &Grammar,
    input: &str,
    has_inputs: bool,
    Repaired { repair, tree, check, page }: Repaired,
    tally: &mut Tally,
) {
    let context = format!("on {input:?} with {}\n{repair:?}", grammar.source("g"));
    assert_eq!(page.starts_with("The input parses"), tree.is_ok(), "{page}\n{context}");
    assert!(page.lines().count() < 150, "{page}\n{context}");
    let repair = match repair {
        Ok(repair) => repair,
        // A fix may have made a huge count of a number.
        Err(error) if error.to_string().ends_with("rounds that match nothing") => return,
        Err(_) => return assert!(!has_inputs && tree.is_err(), "{context}"),
    };
    assert!(check.is_some_and(|check| check.is_ok()), "{context}");

    let (mut all, mut end) = (Vec::new(), 0);
    leaves(repair.tree(), &mut all);
    for (kind, span) in &all {
        assert_eq!((span.start, span.is_empty()), (end, *kind == ElementKind::Missing), "{all:?} {context}");
        end = span.end;
    }
    assert_eq!(end, input.len(), "{all:?} {context}");

    let mut edited = String::from(input);
    repair.edits().iter().rev().for_each(|edit| edited.replace_range(edit.span(), edit.text()));
    assert_eq!(edited, repair.text(), "{context}");

    match tree {
        Ok(tree) => {
            assert!(repair.errors().is_empty() && repair.edits().is_empty(), "{context}");
            assert_eq!(*repair.tree(), tree, "{context}");
            tally.valid += 1;
        }
        Err(error) => {
            let first = &repair.errors()[0];
            assert_eq!((first.span(), first.expected()), (error.span(), error.expected()), "{context}");
            assert!(repair.errors().is_sorted_by_key(|error| error.span().start), "{context}");
            assert!(
                repair.errors().iter().all(|error| error.render("", input).contains("help: ")),
                "{context}"
            );
            let is_flaw =
                |(kind, _): &(ElementKind, _)| matches!(kind, ElementKind::Missing | ElementKind::Unexpected);
            assert!(all.iter().any(is_flaw), "{all:?} {context}");
            tally.repaired += 1;
            tally.kept += usize::from(all.iter().any(|(kind, _)| *kind == ElementKind::Terminal));
        }
    }
}

fn noise(seed: usize, count: usize) -> Vec<String> {
    let random = &mut Random::new(seed);
    let text = |_| {
        (0..random.below(14))
            .map(|_| random.pick(&['a', 'a', 'b', 'b', 'c', '1', ' ', ' ', '\n', 'é']))
            .collect()
    };
    (0..count).map(text).collect()
}

#[test]
fn any_text_is_repaired() {
    let mut tally = Tally::default();
    for (seed, case) in cases().iter().enumerate() {
        let (grammar, samples) = (&Grammar::new(seed), (case.samples)(12));
        let has_inputs = !samples.is_empty();
        for input in
            [noise(seed, if has_inputs { 8 } else { 1 }), with_damage(samples, 1..30, 3, seed)].concat()
        {
            judge(grammar, &input, has_inputs, (case.repaired)(&input), &mut tally);
        }
    }
    assert!(tally.valid > 100 && tally.repaired > 300 && tally.kept > 150, "{tally:?}");
}

#[test]
fn hand_built_parsers_repair_any_text() {
    let mut tally = Tally::default();
    for seed in COMPILED..COMPILED + 100 {
        let (grammar, rules) = (&Grammar::new(seed), RefCell::default());
        let inputs = noise(seed, 5);
        define(grammar, &rules);
        let parser = &rules.borrow()[0];
        let has_inputs = parser.clone().sentences().next().is_some();
        for input in &inputs {
            judge(grammar, input, has_inputs, repaired!(input, parser.clone()), &mut tally);
        }
    }
    assert!(tally.valid > 0 && tally.repaired > 200 && tally.kept > 100, "{tally:?}");
}
