//! Random grammars: nullable, ambiguous, left-recursive and cyclic.

use super::Random;

/// How many go through the macro.
pub const COMPILED: usize = 90;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Plain,
    Lexer,
    /// Only what the combinators can say.
    ByHand,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Terminal {
    Literal(&'static str),
    Regex(&'static str),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Terminal(Terminal),
    Rule(usize),
    Group(Vec<Alternative>),
    Optional(Box<Item>),
    Repeat(Box<Item>, usize, Option<usize>),
    List { item: Box<Item>, separator: Box<Item>, may_be_empty: bool, may_trail: bool },
    Look(bool, Terminal),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Alternative {
    /// Unique in the grammar.
    pub tag: usize,
    pub items: Vec<Item>,
}

pub struct Grammar {
    pub style: Style,
    pub rules: Vec<Vec<Alternative>>,
}

/// What most alternatives of a grammar look like.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Wild,
    /// They begin with terminals, which often makes a grammar deterministic.
    Tame,
    /// They begin with a rule and go on with a terminal: left recursion through several rules.
    Ring,
    /// They hold a rule between the same brackets, so that choices are settled late.
    Bracketed,
}

struct Maker {
    random: Random,
    style: Style,
    rules: usize,
    tags: usize,
    shape: Shape,
}

impl Maker {
    fn terminal(&mut self) -> Terminal {
        match self.random.below(if self.shape == Shape::Wild { 5 } else { 9 }) {
            0 if self.style == Style::Lexer => {
                Terminal::Regex(self.random.pick(&["a+", "[ab]b", "b|bc", "c[ab]*c"]))
            }
            0 => Terminal::Regex(self.random.pick(&["a+", "b*", "[ab]", "a|ab", "c?", "a(bc)?"])),
            _ => Terminal::Literal(self.random.pick(&["a", "b", "c", "a", "b", "ab", "ac"])),
        }
    }

    fn item(&mut self, depth: usize) -> Item {
        let kinds = if self.style == Style::ByHand { 13 } else { 17 };
        match self.random.below(if depth > 1 { 10 } else { kinds }) {
            0..6 => Item::Terminal(self.terminal()),
            6..10 => Item::Rule(self.random.below(self.rules)),
            10 => Item::Optional(self.item(depth + 1).into()),
            11 => Item::Repeat(self.item(depth + 1).into(), 0, None),
            12 => Item::Group(self.alternatives(depth + 1)),
            13 => {
                let (min, max) =
                    self.random.pick(&[(1, None), (2, None), (2, Some(2)), (0, Some(2)), (1, Some(3))]);
                Item::Repeat(self.item(depth + 1).into(), min, max)
            }
            14 => {
                let (item, separator) = (self.item(depth + 1).into(), self.item(2).into());
                Item::List {
                    item,
                    separator,
                    may_be_empty: self.random.below(2) == 0,
                    may_trail: self.random.below(2) == 0,
                }
            }
            15 => Item::Optional(Item::Group(self.alternatives(depth + 1)).into()),
            _ => Item::Look(self.random.below(2) == 0, self.terminal()),
        }
    }

    fn beginning(&mut self, depth: usize) -> Vec<Item> {
        let rule = Item::Rule(self.random.below(self.rules));
        let literal = |text| Item::Terminal(Terminal::Literal(text));
        match (self.shape, self.random.below(6)) {
            (Shape::Wild, _) => Vec::new(),
            (Shape::Ring, 0..3) if depth == 0 => vec![rule, Item::Terminal(self.terminal())],
            (Shape::Ring | Shape::Bracketed, 3) if depth == 0 => vec![rule],
            (Shape::Bracketed, 0..3) => vec![literal("a"), rule, literal("b")],
            _ => vec![Item::Terminal(self.terminal())],
        }
    }

    fn alternatives(&mut self, depth: usize) -> Vec<Alternative> {
        let mut alternatives: Vec<Alternative> = Vec::new();
        for _ in 0..=self.random.below(3) {
            let mut items = match alternatives.last() {
                Some(last) if self.random.below(4) == 0 => {
                    last.items.iter().take(2).take_while(|item| item.can_merge()).cloned().collect()
                }
                _ => self.beginning(depth),
            };
            let more = match self.shape {
                Shape::Wild | Shape::Tame => self.random.pick(&[0, 1, 1, 2, 2, 3]).min(3 - items.len()),
                Shape::Ring | Shape::Bracketed => self.random.below(2),
            };
            for _ in 0..more {
                items.push(self.item(depth));
            }
            self.tags += 1;
            alternatives.push(Alternative { tag: self.tags, items });
        }
        alternatives
    }
}

impl Terminal {
    /// Some of the texts that it matches.
    fn matches(&self) -> &[&'static str] {
        match self {
            Terminal::Literal(text) => std::slice::from_ref(text),
            Terminal::Regex("a+") => &["a", "aaa"],
            Terminal::Regex("[ab]b") => &["ab", "bb"],
            Terminal::Regex("b|bc" | "b*") => &["b"],
            Terminal::Regex("c[ab]*c") => &["cc", "cabc"],
            Terminal::Regex("c?") => &["", "c"],
            Terminal::Regex("a(bc)?") => &["a", "abc"],
            Terminal::Regex(_) => &["a", "b"],
        }
    }

    pub fn written(self) -> String {
        match self {
            Terminal::Literal(text) => format!("{text:?}"),
            Terminal::Regex(pattern) => format!("r{pattern:?}"),
        }
    }
}

impl Item {
    /// Whether alternatives that begin with it are read as one.
    pub fn can_merge(&self) -> bool {
        match self {
            Item::Terminal(_) | Item::Rule(_) => true,
            Item::Optional(item) | Item::Repeat(item, ..) => item.can_merge(),
            Item::List { item, separator, .. } => item.can_merge() && separator.can_merge(),
            Item::Group(_) | Item::Look(..) => false,
        }
    }

    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Item)) {
        visit(self);
        match self {
            Item::Group(alternatives) => alternatives
                .iter()
                .flat_map(|alternative| &alternative.items)
                .for_each(|item| item.visit(visit)),
            Item::Optional(item) | Item::Repeat(item, ..) => item.visit(visit),
            Item::List { item, separator, .. } => {
                [item, separator].into_iter().for_each(|item| item.visit(visit))
            }
            _ => {}
        }
    }

    fn written(&self) -> String {
        match self {
            Item::Terminal(terminal) => terminal.written(),
            Item::Rule(rule) => format!("r{rule}"),
            Item::Group(alternatives) => format!("({})", written(alternatives)),
            Item::Optional(item) => format!("({})?", item.written()),
            Item::Repeat(item, min, max) => {
                format!("({}){{{min},{}}}", item.written(), max.map_or(String::new(), |max| max.to_string()))
            }
            Item::List { item, separator, may_be_empty, may_trail } => {
                let operator =
                    [["++", "++?"], ["**", "**?"]][usize::from(*may_be_empty)][usize::from(*may_trail)];
                format!("({}) {operator} ({})", item.written(), separator.written())
            }
            Item::Look(wanted, terminal) => {
                format!("{}{}", if *wanted { "&" } else { "!" }, terminal.written())
            }
        }
    }
}

fn written(alternatives: &[Alternative]) -> String {
    let one = |Alternative { tag, items }: &Alternative| {
        let labelled: String =
            items.iter().enumerate().map(|(index, item)| format!("x{index}:{} ", item.written())).collect();
        let values: String = (0..items.len()).map(|index| format!("x{index}.show(),")).collect();
        format!("{labelled}at:@span => {{ node(log, {tag}, &[{values}], at) }}")
    };
    alternatives.iter().map(one).collect::<Vec<_>>().join("\n    | ")
}

impl Grammar {
    /// The grammar of a seed. Those from `COMPILED` on are for building by hand.
    pub fn new(seed: usize) -> Grammar {
        let style = if seed >= COMPILED {
            Style::ByHand
        } else {
            [Style::Plain, Style::Plain, Style::Lexer][seed % 3]
        };
        let shape = [Shape::Wild, Shape::Tame, Shape::Ring, Shape::Wild, Shape::Bracketed][seed % 5];
        let mut maker = Maker { random: Random::new(seed), style, rules: 0, tags: 0, shape };
        let fewest_rules = if matches!(shape, Shape::Ring | Shape::Bracketed) { 2 } else { 1 };
        loop {
            (maker.rules, maker.tags) = (fewest_rules + maker.random.below(3), 0);
            let grammar = Grammar { style, rules: (0..maker.rules).map(|_| maker.alternatives(0)).collect() };
            if maker.tags > 2 && grammar.is_valid() {
                return grammar;
            }
        }
    }

    pub fn items(&self) -> Vec<&Item> {
        let mut items = Vec::new();
        self.rules
            .iter()
            .flatten()
            .flat_map(|alternative| &alternative.items)
            .for_each(|item| item.visit(&mut |item| items.push(item)));
        items
    }

    /// Whether the item can match using only terminals that are `allowed`, with calls nested at most so deep.
    fn can_match(&self, item: &Item, allowed: fn(Terminal) -> bool, depth: usize) -> bool {
        let any = |alternatives: &[Alternative], depth| {
            alternatives.iter().any(|one| one.items.iter().all(|item| self.can_match(item, allowed, depth)))
        };
        match item {
            Item::Terminal(terminal) => allowed(*terminal),
            Item::Rule(rule) => depth > 0 && any(&self.rules[*rule], depth - 1),
            Item::Group(alternatives) => any(alternatives, depth),
            Item::Optional(_)
            | Item::Look(..)
            | Item::Repeat(_, 0, _)
            | Item::List { may_be_empty: true, .. } => true,
            Item::Repeat(item, ..) | Item::List { item, .. } => self.can_match(item, allowed, depth),
        }
    }

    pub fn is_nullable(&self, item: &Item) -> bool {
        self.can_match(item, |terminal| matches!(terminal, Terminal::Regex("b*" | "c?")), self.rules.len())
    }

    fn is_valid(&self) -> bool {
        let spins = |item: &Item| match item {
            Item::Repeat(item, _, None) => self.is_nullable(item),
            Item::List { item, separator, .. } => self.is_nullable(item) && self.is_nullable(separator),
            _ => false,
        };
        (0..self.rules.len()).all(|rule| self.can_match(&Item::Rule(rule), |_| true, self.rules.len()))
            && !self.items().into_iter().any(spins)
    }

    /// Writes a text that the item is likely to match, or says that there was no `fuel` left for it.
    pub fn write(&self, item: &Item, random: &mut Random, fuel: &mut usize, text: &mut String) -> Option<()> {
        *fuel = fuel.checked_sub(1)?;
        let parts: Vec<&Item> = match item {
            Item::Terminal(terminal) => {
                *text += random.pick(terminal.matches());
                *text += if self.style == Style::Lexer { " " } else { "" };
                Vec::new()
            }
            Item::Rule(rule) => {
                self.rules[*rule][random.below(self.rules[*rule].len())].items.iter().collect()
            }
            Item::Group(alternatives) => {
                alternatives[random.below(alternatives.len())].items.iter().collect()
            }
            Item::Optional(item) => vec![item; random.below(2)],
            Item::Repeat(item, min, max) => {
                vec![item; (min + random.below(4)).min(max.unwrap_or(usize::MAX))]
            }
            Item::List { item, separator, .. } => {
                [vec![&**item], [&**separator, item].repeat(random.below(3))].concat()
            }
            Item::Look(..) => Vec::new(),
        };
        parts.into_iter().try_for_each(|part| self.write(part, random, fuel, text))
    }

    pub fn source(&self, name: &str) -> String {
        let lexer = if self.style == Style::Lexer { "lexer { skip \" \"; }" } else { "" };
        let rule = |(index, alternatives): (usize, &Vec<Alternative>)| {
            format!(
                "{} r{index}: String ::= {};\n",
                if index == 0 { "pub" } else { "" },
                written(alternatives)
            )
        };
        let rules: String = self.rules.iter().enumerate().map(rule).collect();
        format!(
            "#[left_recursive] #[allow(ambiguous, unused, shadowed)]\ngrammar {name}(log: &mut Vec<usize>) for str {{ {lexer}\n{rules}}}"
        )
    }
}
