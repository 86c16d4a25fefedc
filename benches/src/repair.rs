//! `repair` of files with one mistake, beside tree-sitter.

use std::{cell::RefCell, ops::Range};

use grammar_runtime::{ElementKind, Error, Repair, Tree};
use tree_sitter::Language;

use crate::measure::{Outcome, Random, heading, race_each, row, timer};

const CASES: usize = 500;
/// A good repair has one error, and gives up at most so many bytes.
const FEW_BYTES: usize = 40;

pub struct TreeSitter(RefCell<tree_sitter::Parser>);

impl TreeSitter {
    pub fn new(language: impl Into<Language>) -> Outcome<TreeSitter> {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&language.into())?;
        Ok(TreeSitter(RefCell::new(parser)))
    }

    pub fn parse(&self, text: &[u8]) -> Option<tree_sitter::Tree> {
        self.0.borrow_mut().parse(text, None)
    }

    /// The outermost nodes that are errors or are missing.
    fn errors(&self, text: &str) -> Vec<Range<usize>> {
        let Some(tree) = self.parse(text.as_bytes()) else { return Vec::new() };
        let (mut open, mut errors) = (vec![tree.root_node()], Vec::new());
        while let Some(node) = open.pop() {
            let flawed: Vec<_> = node
                .children(&mut node.walk())
                .filter(|child| child.has_error() || child.is_missing())
                .collect();
            // A missing token that has no node of its own shows only as a flaw of its parent.
            if node.is_error() || node.is_missing() {
                errors.push(node.byte_range());
            } else if flawed.is_empty() && node.has_error() {
                errors.push(0..0);
            } else {
                open.extend(flawed);
            }
        }
        errors
    }
}

pub struct Summary {
    errors: usize,
    /// Kept, so that dropping it is not timed.
    tree: Tree,
}

pub fn summary<Text: ?Sized>(repair: Repair<Text>) -> Summary {
    Summary { errors: repair.errors().len(), tree: repair.tree().clone() }
}

fn leaves(tree: &Tree, kind: ElementKind) -> Vec<Range<usize>> {
    let (mut open, mut spans) = (vec![tree], Vec::new());
    while let Some(tree) = open.pop() {
        open.extend(tree.children());
        spans.extend(tree.elements().filter(|element| element.kind() == kind).map(|element| element.span()));
    }
    spans
}

type Damage = fn(&str, &Tree, &mut Random) -> Option<String>;

fn without_a_sign(file: &str, tree: &Tree, random: &mut Random) -> Option<String> {
    let mut signs = leaves(tree, ElementKind::Terminal);
    signs.retain(|span| span.len() == 1 && b"()[]{}=,".contains(&file.as_bytes()[span.start]));
    let sign = signs.get(random.below(signs.len().max(1)))?;
    Some([&file[..sign.start], &file[sign.end..]].concat())
}

fn cut_short(file: &str, _: &Tree, random: &mut Random) -> Option<String> {
    file.get(..random.below(file.len().max(1))).map(String::from)
}

pub fn run(
    language: &str,
    files: &[String],
    peer: &TreeSitter,
    parse_tree: impl Fn(&str) -> Result<Tree, Error>,
    repair: impl Fn(&str) -> Result<Summary, Error>,
) -> Outcome {
    heading(
        &format!("{language}: repair of {CASES} files with one mistake"),
        &[
            "Damage",
            "One error",
            "And few bytes lost",
            "tree-sitter: one error",
            "And few bytes lost",
            "Time to `parse_tree`",
            "Speed to tree-sitter",
        ],
    );
    for (name, damage) in
        [("a bracket, `=` or `,` deleted", without_a_sign as Damage), ("cut short", cut_short)]
    {
        let random = &mut Random(1);
        let case = |_| {
            let file = &files[random.below(files.len())];
            let damaged = damage(file, &parse_tree(file).ok()?, random)?;
            parse_tree(&damaged).is_err().then_some((file, damaged))
        };
        let cases: Vec<_> = (0..100 * CASES).filter_map(case).take(CASES).collect();
        let mut counts = [0; 4];
        for (_, damaged) in &cases {
            let (ours, theirs) = (repair(damaged)?, peer.errors(damaged));
            let lost = [&leaves(&ours.tree, ElementKind::Unexpected), &theirs]
                .map(|spans| spans.iter().map(Range::len).sum::<usize>());
            for (side, errors) in [ours.errors, theirs.len()].into_iter().enumerate() {
                counts[2 * side] += usize::from(errors == 1);
                counts[2 * side + 1] += usize::from(errors == 1 && lost[side] <= FEW_BYTES);
            }
        }
        let times = race_each(2, &cases, |(file, damaged)| {
            [timer(|| repair(damaged)), timer(|| parse_tree(file)), timer(|| peer.parse(damaged.as_bytes()))]
        });
        let shares = counts.map(|count| format!("{:.1}%", 100.0 * count as f64 / cases.len() as f64));
        row(
            name,
            shares
                .into_iter()
                .chain([times[0] / times[1], times[2] / times[0]].map(|ratio| format!("{ratio:.1}"))),
        );
    }
    Ok(())
}
