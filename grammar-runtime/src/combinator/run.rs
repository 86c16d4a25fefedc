//! Runs a hand-built parser: gives the engines its table, and builds values from their tapes.

use alloc::{vec, vec::Vec};
use core::{fmt::Debug, ops::Range};

use super::{
    node::{Matcher, Rules},
    program::{Op, Program, Symbol},
    states::States,
};
use crate::{
    engine::walk::{Event, walk},
    input::Input,
    language::{Build, Failure, Job, Language},
    scan::{Memo, Scan},
    source::{Reading, Source, Token},
    table::{Key, Mark, Mode, RuleId, Table, TerminalId, UNKNOWN},
};

pub(super) struct Compiled<'i, I: ?Sized> {
    program: Program<'i, I>,
    states: States,
}

/// Input of the lifetime `'a` that a parser tied to `'i` can recognise. Text may have any lifetime,
/// which lets `sentences` check the strings that it makes.
pub trait Readable<'a, 'i>: Input {
    const MODE: Mode;
    fn text(&self) -> &[u8];
    fn scan(&'a self, matcher: &Matcher<'i, Self>, at: usize) -> Scan;
}

impl<'a, 'i> Readable<'a, 'i> for str {
    const MODE: Mode = Mode::Text;

    fn text(&self) -> &[u8] {
        self.as_bytes()
    }

    fn scan(&'a self, matcher: &Matcher<'i, str>, at: usize) -> Scan {
        match matcher {
            Matcher::Literal(literal) => Scan::literal(self.as_bytes(), at, literal.as_bytes(), false),
            #[cfg(feature = "regex")]
            Matcher::Regex(pattern) => {
                pattern.find(&self[at..]).map_or(Scan::none(at), |length| Scan::to(at + length))
            }
            Matcher::Item(_) => Scan::none(at),
        }
    }
}

impl<'i, T: Debug> Readable<'i, 'i> for [T] {
    const MODE: Mode = Mode::Tokens;

    fn text(&self) -> &[u8] {
        &[]
    }

    fn scan(&'i self, matcher: &Matcher<'i, [T]>, at: usize) -> Scan {
        Scan::one_if(matches!(matcher, Matcher::Item(test) if test(self, at)), at)
    }
}

impl<'i, I: ?Sized, T> Rules<'i, I, T> {
    fn compiled(&self) -> &Compiled<'i, I> {
        self.compiled.get_or_init(|| {
            let program = Program::new(&self.node);
            Compiled { states: States::new(&program), program }
        })
    }
}

impl<'a, 'i, I: Readable<'a, 'i> + ?Sized, T> Language<'a, I> for Rules<'i, I, T> {
    type Detached = Self;

    fn detach(&self) -> Self {
        self.clone()
    }

    fn table(&self) -> Table<'_> {
        self.compiled().states.table(I::MODE)
    }

    fn start(&self) -> RuleId {
        0
    }

    fn text<'t>(&self, input: &'t I) -> &'t [u8] {
        input.text()
    }

    fn key(&self, _: &I, _: usize) -> Key {
        UNKNOWN
    }

    fn terminal(&self, terminal: TerminalId, input: &'a I, at: usize, _: &mut Memo) -> Scan {
        input.scan(self.compiled().program.matcher(terminal as usize), at)
    }

    fn tokenize(&self, _: &I, _: usize, _: &mut Memo, _: &mut Vec<Token>, _: usize) {
        unreachable!("hand-built parsers have no lexer");
    }
}

impl<'i, I: Readable<'i, 'i> + ?Sized, T> Build<'i, I, T> for Rules<'i, I, T> {
    fn one_pass(&mut self, _: &'i I, _: usize) -> Option<Result<T, Failure>> {
        None
    }

    fn replay(
        &mut self,
        input: &'i I,
        reading: &mut Reading,
        tape: &[u16],
        max_depth: usize,
    ) -> Result<T, Failure> {
        let job = Job { language: self, input };
        let parse = self.compiled().unmerge(&mut Source::new(&job, reading), tape, max_depth)?;
        self.compiled().reduce(input, parse).and_then(|()| self.values.pop()).ok_or(Failure::Syntax(0))
    }
}

/// A parse in terms of the rules as they were written.
#[derive(Default)]
struct Parse {
    /// The alternative of each rule, as it begins. A loop has one more after each, `None` at its end.
    alternatives: Vec<Option<u32>>,
    terminals: Vec<Range<usize>>,
}

/// A rule in progress.
struct Open {
    /// Its place in [`Parse::alternatives`].
    slot: usize,
    depth: usize,
    /// Whether something follows it in the recursive rule around it, so that it is not a loop.
    is_inner: bool,
}

impl<'i, I: ?Sized> Compiled<'i, I> {
    /// In the table an alternative is known only where it parts from the others, but its values
    /// must be built from its beginning.
    fn unmerge(&self, source: &mut Source<'_>, tape: &[u16], max_depth: usize) -> Result<Parse, Failure> {
        let mut parse = Parse::default();
        let mut open: Vec<Open> = Vec::new();
        let mut too_deep = None;
        walk(source, tape, |_, event, position| match (event, open.last_mut()) {
            (Event::Enter(rule, is_last), caller) => {
                let is_inner = !is_last || caller.as_ref().is_some_and(|caller| caller.is_inner);
                let is_recursive = self.program.rules[rule as usize].is_recursive;
                let depth = caller.map_or(0, |caller| caller.depth) + usize::from(is_inner && is_recursive);
                if depth > max_depth {
                    too_deep.get_or_insert(position);
                }
                open.push(Open {
                    slot: parse.alternatives.len(),
                    depth,
                    is_inner: is_inner && !is_recursive,
                });
                parse.alternatives.push(None);
            }
            (Event::Exit, _) => _ = open.pop(),
            (Event::Terminal(start), _) => parse.terminals.push(start..position),
            (Event::Mark(Mark::Alternative(taken)), Some(rule)) => {
                parse.alternatives[rule.slot] = Some(taken)
            }
            (Event::Mark(_), Some(rule)) => {
                rule.slot = parse.alternatives.len();
                parse.alternatives.push(None);
            }
            _ => {}
        });
        too_deep.map_or(Ok(parse), |position| Err(Failure::TooDeep(position)))
    }

    /// Leaves the parse's value on the start node's stack.
    fn reduce(&self, input: &'i I, parse: Parse) -> Option<()> {
        let mut terminals = parse.terminals.into_iter();
        let mut alternatives = parse.alternatives.into_iter();
        let mut next_ops =
            |rule: usize| Some(&self.program.rules[rule].alternatives[alternatives.next()?? as usize][..]);
        let mut stack = vec![(0, next_ops(0)?, false)];
        let mut span = 0..0;
        while let Some((rule, ops, skip)) = stack.last_mut() {
            match ops.split_off_first() {
                // The first symbol of a loop's round is the rule itself, whose value is there already.
                Some(Op::Match(_)) if core::mem::take(skip) => {}
                Some(Op::Match(Symbol::Terminal(_))) => span = terminals.next()?,
                Some(&Op::Match(Symbol::Rule(callee))) => stack.push((callee, next_ops(callee)?, false)),
                Some(Op::Reduce(node, is_first)) => {
                    (node.reduce)(input, span.clone(), *is_first)?;
                    span.start = span.end;
                }
                None => match self.states.loops[*rule].then(|| next_ops(*rule)).flatten() {
                    Some(round) => (*ops, *skip) = (round, true),
                    None => _ = stack.pop(),
                },
            }
        }
        Some(())
    }
}
