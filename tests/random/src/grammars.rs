//! Every engine gives the reference's answers, on random grammars and all short inputs.

use std::{cell::RefCell, ops::Range};

use grammar_runtime::{
    __private::Shortcuts,
    Error, Tree,
    combinator::{Combinator, lit, re, recursive},
};

use crate::{
    models::{
        Random,
        grammar::{Alternative, COMPILED, Grammar, Item, Lexer, PLAIN, Style, Terminal, count_of_b},
    },
    prepared::Prepared,
    reach::{Ends, Reach},
    reference::{Reference, show_node},
    repairs::{Repaired, repaired},
};

const BY_HAND: usize = 250;
/// More parses than this are not listed.
const LISTED: usize = 200;

trait Show {
    fn show(&self) -> String;
}

impl Show for &str {
    fn show(&self) -> String {
        String::from(*self)
    }
}

impl Show for String {
    fn show(&self) -> String {
        self.clone()
    }
}

impl Show for usize {
    fn show(&self) -> String {
        self.to_string()
    }
}

impl Show for () {
    fn show(&self) -> String {
        String::new()
    }
}

impl<T: Show> Show for Option<T> {
    fn show(&self) -> String {
        format!("[{}]", self.as_ref().map_or(String::new(), T::show))
    }
}

impl<T: Show> Show for Vec<T> {
    fn show(&self) -> String {
        format!("[{}]", self.iter().map(T::show).collect::<Vec<_>>().join(" "))
    }
}

fn node(log: &mut Vec<usize>, tag: usize, values: &[String], span: Range<usize>) -> String {
    log.push(tag);
    show_node(tag, values, Some(span))
}

struct Observed {
    first: Result<String, Error>,
    /// The tags of the actions that `first` ran.
    log: Vec<usize>,
    check: Result<(), Error>,
    /// Each value comes with the length of the rest.
    prefix: Result<(String, usize), Error>,
    unique: Result<String, Error>,
    tree: Option<Tree>,
    /// What only the chart does.
    all: Option<All>,
}

struct All {
    parses: Result<(Option<u128>, Vec<String>), Error>,
    first_tree: Option<Tree>,
    prefixes: Vec<(String, usize)>,
}

macro_rules! observe {
    ($input:expr, $engine:expr, |$log:ident| $parser:expr) => {{
        let ($log, mut first_log) = (&mut Vec::new(), Vec::new());
        let first = $parser.__shortcuts($engine).parse($input);
        first_log.append($log);
        let with_rest = |(value, rest): (String, &str)| (value, rest.len());
        Observed {
            first,
            log: first_log,
            check: $parser.__shortcuts($engine).check($input),
            prefix: $parser.__shortcuts($engine).parse_prefix($input).map(with_rest),
            unique: $parser.__shortcuts($engine).parse_unique($input),
            tree: $parser.__shortcuts($engine).parse_tree($input).ok(),
            all: ($engine == Shortcuts::CHART).then(|| All {
                parses: $parser
                    .parse_all($input)
                    .map(|all| (all.total(), all.take(LISTED).map(Result::unwrap).collect())),
                first_tree: $parser.parse_all($input).ok().and_then(|all| all.trees().next()),
                prefixes: $parser
                    .prefixes($input)
                    .into_iter()
                    .flatten()
                    .take(LISTED)
                    .map(Result::unwrap)
                    .map(with_rest)
                    .collect(),
            }),
        }
    }};
}

pub struct Case {
    observe: fn(&str, Shortcuts) -> Observed,
    pub samples: fn(usize) -> Vec<String>,
    pub repaired: fn(&str) -> Repaired,
}

include!(concat!(env!("OUT_DIR"), "/grammars.rs"));

pub fn cases() -> &'static [Case] {
    CASES
}

fn words(alphabet: &str, longest: usize) -> Vec<String> {
    let longer = |words: &Vec<String>| {
        Some(words.iter().flat_map(|word| alphabet.chars().map(move |c| format!("{word}{c}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(longest + 1).flatten().collect()
}

/// How much was compared, so that the test cannot pass by comparing nothing.
#[derive(Debug, Default)]
struct Tally {
    refused: usize,
    unambiguous: usize,
    ambiguous: usize,
    infinite: usize,
}

fn sorted<T: Ord>(mut values: Vec<T>, should: bool) -> Vec<T> {
    if should {
        values.sort();
    }
    values
}

/// Whether a syntax error has the reference's place and list.
fn is_right_error(reach: &Reach<'_>, error: &Error) -> bool {
    let (grammar, end) = (reach.text.prepared.grammar, reach.text.input.len());
    let mut lexers = vec![grammar.default_lexer()];
    if grammar.has_named_lexers() {
        lexers.extend([Lexer::Wide, Lexer::None]);
    }
    let is_placed = lexers
        .into_iter()
        .any(|lexer| reach.text.token(lexer, reach.furthest.get(), end).0 == error.span().start);
    let mut expected = reach.expected();
    // At the end of the input, and in place of an empty list, what is wanted in some column is listed too.
    let has_more =
        (error.span().start == end || expected.is_empty()) && grammar.items().contains(&&Item::Aligned);
    // The input cannot end after text that the start rule's lexer does not skip.
    if error.span().start == end
        && reach.text.token(grammar.lexer_of(0, grammar.default_lexer()), reach.furthest.get(), end).0 < end
    {
        expected.retain(|name| name != "end of input");
    }
    is_placed
        && if has_more {
            expected.iter().all(|name| error.expected().contains(name))
        } else {
            error.expected() == expected
        }
}

fn compare(
    grammar: &Grammar,
    prepared: &Prepared<'_>,
    input: &str,
    observe: impl Fn(Shortcuts) -> Observed,
    tally: &mut Tally,
) {
    let reach = Reach::new(prepared, input);
    let whole = reach.whole_ends();
    let parses_to = |end: usize| {
        let values = Reference::parses(&reach, &Ends::from([end]), 1)?;
        Some(values.into_iter().map(|value| (value, input.len() - end)).collect())
    };
    let by_prefix: Option<Vec<Vec<(String, usize)>>> =
        reach.prefix_ends().into_iter().rev().map(parses_to).collect();
    let Some(prefixes) = by_prefix.map(|lists| lists.concat()).filter(|prefixes| prefixes.len() < LISTED)
    else {
        return;
    };
    let Some(parses) = Reference::parses(&reach, &whole, 1) else { return };
    let is_infinite = prepared.is_cyclic
        && Reference::parses(&reach, &whole, 2).is_none_or(|more| more.len() > parses.len());
    let count = parses.len();
    *match count {
        _ if is_infinite => &mut tally.infinite,
        0 => &mut tally.refused,
        1 => &mut tally.unambiguous,
        _ => &mut tally.ambiguous,
    } += 1;

    let observed = Shortcuts::MIXES.map(observe);
    let context = || format!("\non {input:?} with {}", grammar.source("g"));
    let by_chart = &observed[observed.len() - 1];
    let all = by_chart.all.as_ref().unwrap();
    let (total, listed) = all.parses.as_ref().map_or((Some(0), Vec::new()), Clone::clone);
    if prepared.is_cyclic && grammar.style == Style::ByHand {
        // By hand, a group or an option is a rule too, and is not gone round either.
        assert!(
            listed.iter().all(|value| parses.contains(value)) && listed.is_empty() == parses.is_empty(),
            "{}",
            context()
        );
        assert!(all.prefixes.iter().all(|prefix| prefixes.contains(prefix)), "{}", context());
    } else {
        assert_eq!(
            sorted(listed.clone(), prepared.is_cyclic),
            sorted(parses, prepared.is_cyclic),
            "{}",
            context()
        );
        assert_eq!(
            sorted(all.prefixes.clone(), prepared.is_cyclic),
            sorted(prefixes, prepared.is_cyclic),
            "{}",
            context()
        );
    }
    assert_eq!(total, (!is_infinite).then_some(count as u128), "{}", context());
    for (one, mix) in observed.iter().zip(Shortcuts::MIXES) {
        let context = || format!("{}\nand {mix:?}", context());
        assert_eq!(one.unique.as_ref().ok(), listed.first().filter(|_| listed.len() == 1), "{}", context());
        assert_eq!(format!("{:?}", one.unique), format!("{:?}", by_chart.unique), "{}", context());
        assert_eq!(format!("{:?}", one.prefix), format!("{:?}", by_chart.prefix), "{}", context());
        assert_eq!(one.tree, all.first_tree, "{}", context());
        assert_eq!(one.first.as_ref().ok(), listed.first(), "{}", context());
        assert_eq!(one.check.is_ok(), !whole.is_empty(), "{}", context());
        assert_eq!(one.prefix.as_ref().ok(), all.prefixes.first(), "{}", context());
        if let (Ok(value), Style::Plain | Style::Lexer) = (&one.first, grammar.style) {
            // Separators have actions but no place in the value.
            let mut log = one.log.iter();
            let tags: Vec<usize> = value
                .split('#')
                .skip(1)
                .map(|rest| rest.split(';').next().unwrap().parse().unwrap())
                .collect();
            let has_list = grammar.items().iter().any(|item| matches!(item, Item::List { .. }));
            assert!(
                tags == one.log || has_list && tags.iter().all(|tag| log.any(|ran| ran == tag)),
                "{:?} ran{}",
                one.log,
                context()
            );
        }
        for found in [one.first.as_ref().err(), one.check.as_ref().err()].into_iter().flatten() {
            // The reference has no limit on these.
            let has_too_many_rounds = found.to_string().ends_with("too many rounds that match nothing");
            assert!(
                has_too_many_rounds || is_right_error(&reach, found),
                "{found:?} {:?}, not {:?}{}",
                found.expected(),
                reach.expected(),
                context()
            );
            assert_eq!(
                format!("{found:?}"),
                format!("{:?}", all.parses.as_ref().unwrap_err()),
                "{}",
                context()
            );
        }
    }
}

#[test]
fn generated_parsers_agree_with_the_reference() {
    let mut tally = Tally::default();
    for (seed, Case { observe: case, .. }) in CASES[..PLAIN].iter().enumerate() {
        let grammar = &Grammar::new(seed);
        let prepared = &Prepared::new(grammar);
        for input in words(if grammar.style == Style::Lexer { "abc " } else { "abc" }, 4) {
            compare(grammar, prepared, &input, |engine| case(&input, engine), &mut tally);
        }
    }
    assert!(
        tally.refused > 1000 && tally.unambiguous > 200 && tally.ambiguous > 50 && tally.infinite > 10,
        "{tally:?}"
    );
}

#[test]
fn parsers_with_context_agree_with_the_reference() {
    let mut tally = Tally::default();
    for (seed, Case { observe: case, samples, .. }) in CASES.iter().enumerate().skip(PLAIN) {
        let grammar = &Grammar::new(seed);
        let prepared = &Prepared::new(grammar);
        for input in [words("ab1 \n", 2), with_damage(samples(100), 3..12, 16, seed)].concat() {
            compare(grammar, prepared, &input, |engine| case(&input, engine), &mut tally);
        }
    }
    assert!(tally.refused > 1000 && tally.unambiguous > 300 && tally.ambiguous > 100, "{tally:?}");
}

/// At most so many of the texts that have such a length, and each with a character less, and one more.
pub fn with_damage(mut texts: Vec<String>, lengths: Range<usize>, most: usize, seed: usize) -> Vec<String> {
    let random = &mut Random::new(seed);
    texts.retain(|text| lengths.contains(&text.len()) && text.is_ascii());
    texts.sort_by_key(|text| (std::cmp::Reverse(text.len()), text.clone()));
    texts.dedup();
    let mut inputs = Vec::new();
    for text in texts.iter().step_by(texts.len() / most + 1) {
        let (mut shorter, mut longer) = (text.clone(), text.clone());
        shorter.remove(random.below(text.len()));
        longer.insert(random.below(text.len() + 1), random.pick(&['a', ' ', ' ', '\n']));
        inputs.extend([text.clone(), shorter, longer]);
    }
    inputs
}

/// These are too long for the reference, so the chart stands in for it.
#[test]
fn every_shortcut_agrees_with_the_chart_on_longer_inputs() {
    let (mut accepted, mut refused) = (0, 0);
    for (seed, Case { observe: case, samples, .. }) in CASES.iter().enumerate() {
        let grammar = &Grammar::new(seed);
        for input in with_damage(samples(40), 5..60, 6, seed) {
            let answers = |mix| {
                let Observed { first, log, check, prefix, unique, tree, .. } = case(&input, mix);
                let log = first.is_ok().then_some(log);
                (check.is_ok(), format!("{first:?}\n{log:?}\n{check:?}\n{prefix:?}\n{unique:?}\n{tree:?}"))
            };
            // Unlike `CHART` itself, this does not ask for a list of all parses too.
            let by_chart = answers(Shortcuts { lookahead: false, ..Shortcuts::CHART });
            *(if by_chart.0 { &mut accepted } else { &mut refused }) += 1;
            for mix in Shortcuts::MIXES.into_iter().filter(|mix| *mix != Shortcuts::CHART) {
                assert_eq!(answers(mix), by_chart, "{mix:?} on {input:?} with {}", grammar.source("g"));
            }
        }
    }
    assert!(accepted > 150 && refused > 100, "{accepted} accepted, {refused} refused");
}

type Hand<'i> = Combinator<'i, str, String>;

fn item<'i>(written: &Item, rules: &[Hand<'i>]) -> Hand<'i> {
    match written {
        Item::Terminal(Terminal::Literal(text)) => lit(*text).map(String::from),
        Item::Terminal(Terminal::Regex(pattern)) => re(pattern).unwrap().map(String::from),
        Item::Rule(rule) => rules[*rule].clone(),
        // A group must be a rule, or its parts would be those of the alternative around it.
        Item::Group(alternatives) => recursive(|_| choice(alternatives, rules)),
        Item::Optional(inner) => item(inner, rules).optional().map(|value| value.show()),
        Item::Repeat(inner, ..) => item(inner, rules).many().map(|value| value.show()),
        _ => unreachable!("these have no combinator"),
    }
}

fn choice<'i>(alternatives: &[Alternative], rules: &[Hand<'i>]) -> Hand<'i> {
    let one = |&Alternative { tag, ref items }: &Alternative| {
        let append = |values: Combinator<'i, str, Vec<String>>, written| {
            (values >> item(written, rules))
                .map(|(values, value): (Vec<String>, String)| [values, vec![value]].concat())
        };
        items
            .iter()
            .fold(lit("").map(|_| Vec::new()), append)
            .map(move |values| show_node(tag, &values, None))
    };
    alternatives.iter().map(one).reduce(|a, b| a | b).unwrap()
}

/// Defines each rule inside the one before it, so that all can refer to all.
pub fn define<'i>(grammar: &Grammar, rules: &RefCell<Vec<Hand<'i>>>) {
    let rule = rules.borrow().len();
    if let Some(alternatives) = grammar.rules.get(rule) {
        let whole = recursive(|this| {
            rules.borrow_mut().push(this);
            define(grammar, rules);
            choice(alternatives, &rules.borrow()).named(format!("r{rule}"))
        });
        rules.borrow_mut()[rule] = whole;
    }
}

#[test]
fn hand_built_parsers_agree_with_the_reference() {
    let (mut tally, inputs) = (Tally::default(), words("abc", 3));
    for seed in COMPILED..COMPILED + BY_HAND {
        let grammar = &Grammar::new(seed);
        let (prepared, rules) = (&Prepared::new(grammar), RefCell::default());
        define(grammar, &rules);
        let parser = &rules.borrow()[0];
        for input in &inputs {
            compare(
                grammar,
                prepared,
                input,
                |engine| observe!(input, engine, |_log| parser.clone()),
                &mut tally,
            );
        }
    }
    assert!(
        tally.refused > 1000 && tally.unambiguous > 200 && tally.ambiguous > 50 && tally.infinite > 10,
        "{tally:?}"
    );
}
