//! Flattens a hand-built parser into rules, each a list of alternatives.

use alloc::{collections::BTreeMap, rc::Rc, string::String, vec, vec::Vec};

use super::node::{Matcher, Node, Shape};

/// A terminal or a rule, by number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Symbol {
    Terminal(usize),
    Rule(usize),
}

pub(super) enum Op<'i, I: ?Sized> {
    Match(Symbol),
    /// Makes the node's value, in its first case or its second.
    Reduce {
        node: Rc<Node<'i, I>>,
        is_first: bool,
    },
}

type Alternative<'i, I> = Vec<Op<'i, I>>;

pub(super) struct Rule<'i, I: ?Sized> {
    pub name: String,
    pub alternatives: Vec<Alternative<'i, I>>,
    /// The first rule that is the same option or repetition, whatever its values.
    pub twin: usize,
    pub is_many: bool,
    pub is_recursive: bool,
}

/// Rule 0 is the start.
pub(super) struct Program<'i, I: ?Sized> {
    pub rules: Vec<Rule<'i, I>>,
    pub terminals: Vec<Rc<Node<'i, I>>>,
}

impl<'i, I: ?Sized> Program<'i, I> {
    pub fn new(start: &Rc<Node<'i, I>>) -> Self {
        let program = Program { rules: Vec::new(), terminals: Vec::new() };
        let mut builder =
            Builder { program, symbols: BTreeMap::new(), terminals: BTreeMap::new(), twins: BTreeMap::new() };
        builder.rule(start);
        builder.program
    }

    pub fn matcher(&self, terminal: usize) -> &Matcher<'i, I> {
        match &self.terminals[terminal].shape {
            Shape::Terminal(matcher) => matcher,
            _ => unreachable!("only terminals are listed"),
        }
    }

    /// What an alternative matches, with each rule's twin in its place.
    pub fn symbols(&self, alternative: &[Op<'i, I>]) -> Vec<Symbol> {
        let symbol = |op: &Op<'i, I>| match *op {
            Op::Match(Symbol::Rule(rule)) => Some(Symbol::Rule(self.rules[rule].twin)),
            Op::Match(terminal) => Some(terminal),
            Op::Reduce { .. } => None,
        };
        alternative.iter().filter_map(symbol).collect()
    }
}

struct Builder<'i, I: ?Sized> {
    program: Program<'i, I>,
    /// The rule of each node that has one, by address.
    symbols: BTreeMap<usize, usize>,
    terminals: BTreeMap<Identity, usize>,
    /// The first rule that is a repetition (`true`) or an option (`false`) of each symbol.
    twins: BTreeMap<(bool, Symbol), usize>,
}

/// What makes two terminals the same.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Identity {
    Literal(String),
    #[cfg(feature = "regex")]
    Regex(String),
    Address(usize),
}

fn address<I: ?Sized>(node: &Rc<Node<'_, I>>) -> usize {
    Rc::as_ptr(node).addr()
}

impl<'i, I: ?Sized> Builder<'i, I> {
    fn rule(&mut self, node: &Rc<Node<'i, I>>) -> usize {
        if let Shape::This(whole) = &node.shape {
            let whole = whole
                .upgrade()
                .expect("a parser from inside `recursive` was used after the whole was dropped");
            return self.rule(&whole);
        }
        if let Some(&rule) = self.symbols.get(&address(node)) {
            return rule;
        }
        let id = self.program.rules.len();
        let mut rule = Rule {
            name: String::new(),
            alternatives: Vec::new(),
            twin: id,
            is_many: false,
            is_recursive: false,
        };
        // A `named` directly inside or around a `recursive` is the same rule.
        let mut body = node;
        loop {
            let inner = match &body.shape {
                Shape::Named(name, inner) if rule.name.is_empty() => {
                    rule.name.clone_from(name);
                    inner
                }
                Shape::Recursive(inner)
                    if !rule.is_recursive && (Rc::ptr_eq(body, node) || Rc::strong_count(body) == 1) =>
                {
                    rule.is_recursive = true;
                    inner.get().expect("a parser from inside `recursive` was used before it was defined")
                }
                _ => break,
            };
            self.symbols.insert(address(body), id);
            body = inner;
        }
        self.symbols.insert(address(node), id);
        self.program.rules.push(rule);
        let is_own = Rc::ptr_eq(body, node);
        self.program.rules[id].alternatives = match &body.shape {
            Shape::Optional(inner) if is_own => {
                vec![self.round(id, node, inner), vec![Op::Reduce { node: Rc::clone(node), is_first: false }]]
            }
            Shape::Many(inner) if is_own => {
                vec![vec![Op::Reduce { node: Rc::clone(node), is_first: true }], self.round(id, node, inner)]
            }
            _ => self.alternatives(body),
        };
        id
    }

    /// The alternative in which an option or repetition matches `inner`.
    fn round(&mut self, id: usize, node: &Rc<Node<'i, I>>, inner: &Rc<Node<'i, I>>) -> Alternative<'i, I> {
        let is_many = matches!(node.shape, Shape::Many(_));
        let mut ops = self.sequence(inner);
        if let [only] = self.program.symbols(&ops)[..] {
            self.program.rules[id].twin = *self.twins.entry((is_many, only)).or_insert(id);
        }
        self.program.rules[id].is_many = is_many;
        if is_many {
            ops.insert(0, Op::Match(Symbol::Rule(id)));
        }
        ops.push(Op::Reduce { node: Rc::clone(node), is_first: !is_many });
        ops
    }

    fn alternatives(&mut self, node: &Rc<Node<'i, I>>) -> Vec<Alternative<'i, I>> {
        let reduced = |mut alternatives: Vec<Alternative<'i, I>>, is_first| {
            alternatives.iter_mut().for_each(|ops| ops.push(Op::Reduce { node: Rc::clone(node), is_first }));
            alternatives
        };
        match &node.shape {
            Shape::Empty => reduced(vec![Vec::new()], true),
            Shape::Terminal(matcher) => reduced(vec![vec![Op::Match(self.terminal(node, matcher))]], true),
            Shape::Then(first, second) => {
                let mut ops = self.sequence(first);
                ops.append(&mut self.sequence(second));
                reduced(vec![ops], true)
            }
            Shape::Or(first, second) => {
                let mut alternatives = reduced(self.alternatives(first), true);
                alternatives.append(&mut reduced(self.alternatives(second), false));
                alternatives
            }
            Shape::Map(inner) => reduced(self.alternatives(inner), true),
            _ => vec![vec![Op::Match(Symbol::Rule(self.rule(node)))]],
        }
    }

    /// The node as a part of one alternative.
    fn sequence(&mut self, node: &Rc<Node<'i, I>>) -> Alternative<'i, I> {
        let mut inner = node;
        while let Shape::Map(next) = &inner.shape {
            inner = next;
        }
        match inner.shape {
            Shape::Or(..) => vec![Op::Match(Symbol::Rule(self.rule(node)))],
            _ => self.alternatives(node).swap_remove(0),
        }
    }

    fn terminal(&mut self, node: &Rc<Node<'i, I>>, matcher: &Matcher<'i, I>) -> Symbol {
        let identity = match matcher {
            Matcher::Literal(text) => Identity::Literal(text.clone()),
            #[cfg(feature = "regex")]
            Matcher::Regex(pattern) => Identity::Regex(pattern.name.clone()),
            Matcher::Item(_) => Identity::Address(address(node)),
        };
        Symbol::Terminal(*self.terminals.entry(identity).or_insert_with(|| {
            self.program.terminals.push(Rc::clone(node));
            self.program.terminals.len() - 1
        }))
    }
}
