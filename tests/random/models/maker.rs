//! Makes random grammars: nullable, ambiguous, left-recursive and cyclic, with context and without.

use super::{
    Random,
    grammar::{Alternative, COMPILED, Grammar, Item, Label, Length, Lexer, PLAIN, Style, Terminal},
};

/// Which items of context a grammar has.
#[derive(Clone, Copy, Default, PartialEq)]
struct Theme {
    lexers: bool,
    columns: bool,
    lengths: bool,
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
    theme: Theme,
    /// The labels that can be referred to, and whether each is that of a number.
    labels: Vec<(Label, bool)>,
}

impl Maker {
    fn terminal(&mut self) -> Terminal {
        if self.theme != Theme::default() {
            return self.terminal_in_context();
        }
        match self.random.below(if self.shape == Shape::Wild { 5 } else { 9 }) {
            0 if self.style == Style::Lexer => {
                Terminal::Regex(self.random.pick(&["a+", "[ab]b", "b|bc", "c[ab]*c"]))
            }
            0 => Terminal::Regex(self.random.pick(&["a+", "b*", "[ab]", "a|ab", "c?", "a(bc)?"])),
            _ => Terminal::Literal(self.random.pick(&["a", "b", "c", "a", "b", "ab", "ac"])),
        }
    }

    fn item(&mut self, depth: usize) -> Item {
        if self.theme != Theme::default()
            && self.random.below(5) < 3
            && let Some(item) = self.item_of_context(depth)
        {
            return item;
        }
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
            _ => Item::Look(self.random.below(2) == 0, Item::Terminal(self.terminal()).into()),
        }
    }

    fn beginning(&mut self, depth: usize) -> Vec<Item> {
        let rule = Item::Rule(self.random.below(self.rules));
        let literal = |text| Item::Terminal(Terminal::Literal(text));
        match (self.shape, self.random.below(6)) {
            (_, 4 | 5) if self.theme.lengths && depth == 0 => vec![self.number()],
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
            self.tags += 1;
            let (tag, around) = (self.tags, self.labels.len());
            for _ in 0..more.max(usize::from(matches!(items[..], [Item::Number { .. }]))) {
                self.labels.truncate(around);
                let labels = items
                    .iter()
                    .enumerate()
                    .map(|(index, item)| ((tag, index), matches!(item, Item::Number { .. })));
                self.labels.extend(labels);
                items.push(self.item(depth));
            }
            self.labels.truncate(around);
            alternatives.push(Alternative { tag, items });
        }
        alternatives
    }
}

impl Maker {
    fn terminal_in_context(&mut self) -> Terminal {
        let has_lexer = self.theme.lexers || self.style == Style::Lexer;
        match self.random.below(10) {
            0 if has_lexer => {
                self.random.pick(&[Terminal::Any, Terminal::Regex("a+"), Terminal::Regex("[ab]b")])
            }
            0 => Terminal::Regex(self.random.pick(&["a+", "b*", "[ab]"])),
            1 if self.theme.columns && !has_lexer => Terminal::Regex(self.random.pick(&[" *", r"\n *"])),
            1 | 2 if self.theme.lexers => Terminal::Literal("\n"),
            _ => Terminal::Literal(self.random.pick(&["a", "b", "a", "b", "ab", "1"])),
        }
    }

    fn lexer(&mut self) -> Lexer {
        let default = if self.style == Style::Lexer { Lexer::Spaces } else { Lexer::None };
        self.random.pick(&[default, Lexer::Wide, Lexer::Wide, Lexer::Tight, Lexer::None])
    }

    fn number(&mut self) -> Item {
        let is_decimal = self.random.below(3) > 0;
        let pattern = self.random.pick(if is_decimal { &["[012]", "[01a]+"] } else { &["[ab]", "a+b?b?"] });
        Item::Number { terminal: Terminal::Regex(pattern), is_decimal }
    }

    fn label(&mut self, of_number: bool) -> Option<Label> {
        let labels = self.labels.iter().filter(|&&(_, is_number)| is_number || !of_number);
        let labels: Vec<Label> = labels.map(|&(label, _)| label).collect();
        (!labels.is_empty()).then(|| self.random.pick(&labels))
    }

    fn item_of_context(&mut self, depth: usize) -> Option<Item> {
        let (Theme { lexers, columns, lengths }, has_room) = (self.theme, depth < 2);
        Some(match self.random.below(12) {
            0..4 if lexers && has_room && (!lengths || self.random.below(2) == 0) => {
                Item::With(self.lexer(), self.alternatives(depth + 1))
            }
            3 if columns && self.random.below(3) == 0 => Item::Aligned,
            4 | 5 if columns && has_room => self.lines(depth),
            6 if columns && has_room => Item::Indent(self.alternatives(depth + 1)),
            7 if columns && has_room => {
                let lines = vec![self.item(2), self.lines(depth)];
                let block = vec![self.line_end(), Item::Indent(self.only(lines))];
                Item::Group(self.only(block))
            }
            8 if has_room && self.random.below(2) == 0 => {
                Item::Look(self.random.below(2) == 0, self.item(depth + 1).into())
            }
            _ if lengths => self.item_with_length(depth)?,
            _ => return None,
        })
    }

    fn item_with_length(&mut self, depth: usize) -> Option<Item> {
        let length = self.label(true).map_or(Length::Fixed(self.random.below(3)), Length::Read);
        let counts_bytes = match self.random.below(6) {
            0 | 1 => return Some(self.label(false).map_or_else(|| self.number(), Item::Same)),
            _ if matches!(length, Length::Fixed(_)) && self.random.below(3) > 0 => return None,
            2 | 3 if depth < 2 => {
                let Length::Read(label) = length else { return Some(self.number()) };
                return Some(Item::Counted(self.item(depth + 1).into(), label));
            }
            4 | 5 if depth < 2 && self.random.below(3) > 0 => {
                Item::Sized(length, self.alternatives(depth + 1))
            }
            _ => Item::Take(length),
        };
        if !self.theme.lexers {
            return (self.style != Style::Lexer).then_some(counts_bytes);
        }
        Some(Item::With(Lexer::None, self.only(vec![counts_bytes])))
    }

    fn only(&mut self, items: Vec<Item>) -> Vec<Alternative> {
        self.tags += 1;
        vec![Alternative { tag: self.tags, items }]
    }

    fn line_end(&self) -> Item {
        Item::Terminal(if self.style == Style::Lexer {
            Terminal::Literal("\n")
        } else {
            Terminal::Regex(r"\n *")
        })
    }

    /// Some lines that begin at the margin.
    fn lines(&mut self, depth: usize) -> Item {
        let line = vec![self.line_end(), Item::Aligned, self.item(depth + 1)];
        Item::Repeat(Item::Group(self.only(line)).into(), 0, self.random.pick(&[None, None, Some(1)]))
    }
}

impl Grammar {
    /// The grammar of a seed. Those from `PLAIN` on have context, and those from `COMPILED` on are for
    /// building by hand.
    pub fn new(seed: usize) -> Grammar {
        let themes = [
            [true, false, false],
            [false, true, false],
            [false, false, true],
            [true, true, false],
            [true, false, true],
            [false, true, true],
            [true; 3],
        ];
        let [lexers, columns, lengths] =
            if (PLAIN..COMPILED).contains(&seed) { themes[seed % 7] } else { [false; 3] };
        let style = match seed {
            ..PLAIN => [Style::Plain, Style::Plain, Style::Lexer][seed % 3],
            PLAIN..COMPILED => [Style::Plain, Style::Lexer][seed % 2],
            _ => Style::ByHand,
        };
        let shape = [Shape::Wild, Shape::Tame, Shape::Ring, Shape::Wild, Shape::Bracketed][seed % 5];
        let theme = Theme { lexers, columns, lengths };
        let mut maker =
            Maker { random: Random::new(seed), style, rules: 0, tags: 0, shape, theme, labels: Vec::new() };
        let fewest_rules = if matches!(shape, Shape::Ring | Shape::Bracketed) { 2 } else { 1 };
        loop {
            (maker.rules, maker.tags) = (fewest_rules + maker.random.below(3), 0);
            let rules = (0..maker.rules).map(|_| maker.alternatives(0)).collect();
            let mut grammar = Grammar { style, rules, lexers: vec![None; maker.rules], reserved: None };
            if lexers {
                grammar.lexers.fill_with(|| (maker.random.below(4) == 0).then(|| maker.lexer()));
                grammar.reserved =
                    Some(maker.random.below(2 * maker.rules)).filter(|&rule| rule < maker.rules);
            }
            if maker.tags > 2 && grammar.is_valid() && (theme == Theme::default() || grammar.suits(theme)) {
                return grammar;
            }
        }
    }

    fn is_valid(&self) -> bool {
        let spins = |item: &Item| match item {
            Item::Repeat(item, _, None) => self.is_nullable(item),
            Item::List { item, separator, .. } => self.is_nullable(item) && self.is_nullable(separator),
            _ => false,
        };
        (0..self.rules.len()).all(|rule| self.can_match(&Item::Rule(rule), false, self.rules.len()))
            && !self.items().into_iter().any(spins)
    }

    /// Whether it is small, has what the theme is about, and misuses none of that.
    fn suits(&self, theme: Theme) -> bool {
        let (items, copies) = (self.items(), self.copies_from(0, self.default_lexer()));
        let has = |is_wanted: fn(&&Item) -> bool| items.iter().any(is_wanted);
        let refers = |item: &&Item| {
            matches!(
                item,
                Item::Same(_)
                    | Item::Counted(..)
                    | Item::Take(Length::Read(_))
                    | Item::Sized(Length::Read(_), _)
            )
        };
        let is_right = |(item, lexer): (&Item, Lexer)| match item {
            Item::Take(_) | Item::Sized(..) => lexer == Lexer::None,
            Item::Terminal(Terminal::Any) => lexer != Lexer::None,
            Item::Look(_, item) => self.is_flat(item, self.rules.len()),
            Item::Same(label) if theme.lexers || self.style == Style::Lexer => {
                let item = self.labelled(*label);
                !self.is_nullable(item) && (item.terminal().is_some() || !theme.lexers)
            }
            _ => true,
        };
        // Most grammars that pass the rest accept next to nothing.
        let is_rich =
            has(|item| matches!(item, Item::Repeat(_, _, None) | Item::List { .. } | Item::Rule(0)));
        items.len() < 36
            && is_rich
            && self.rules[0].len() > 1
            && (0..self.rules.len()).all(|rule| copies.iter().any(|copy| copy.0 == rule))
            && self.has_named_lexers() == theme.lexers
            && has(|item| matches!(item, Item::Indent(_))) == theme.columns
            && has(|item| matches!(item, Item::Aligned)) == theme.columns
            && has(refers) == theme.lengths
            && copies.iter().flat_map(|&(rule, lexer)| self.items_of(rule, lexer)).all(is_right)
    }

    /// Whether it leads to calls nested at most so deep.
    fn is_flat(&self, item: &Item, depth: usize) -> bool {
        match item {
            Item::Rule(rule) => {
                depth > 0
                    && self.rules[*rule]
                        .iter()
                        .flat_map(|one| &one.items)
                        .all(|item| self.is_flat(item, depth - 1))
            }
            _ => item.parts().into_iter().all(|part| self.is_flat(part, depth)),
        }
    }
}
