//! Random grammars as data, what the manual says of them, and their source.

use std::collections::BTreeSet;

/// How many without context go through the macro.
pub const PLAIN: usize = 90;
/// How many go through the macro in all.
pub const COMPILED: usize = PLAIN + 72;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Plain,
    Lexer,
    /// Only what the combinators can say.
    ByHand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lexer {
    /// The one without a name, which skips spaces. Only `Style::Lexer` has it.
    Spaces,
    /// Skips line ends too, and may reserve a rule.
    Wide,
    /// Skips nothing.
    Tight,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Terminal {
    Literal(&'static str),
    Regex(&'static str),
    /// `[_]`.
    Any,
}

/// The tag of an alternative, and the index of an item in it.
pub type Label = (usize, usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    Fixed(usize),
    Read(Label),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Terminal(Terminal),
    Rule(usize),
    Group(Vec<Alternative>),
    Optional(Box<Item>),
    Repeat(Box<Item>, usize, Option<usize>),
    List {
        item: Box<Item>,
        separator: Box<Item>,
        may_be_empty: bool,
        may_trail: bool,
    },
    Look(bool, Box<Item>),
    With(Lexer, Vec<Alternative>),
    Aligned,
    Indent(Vec<Alternative>),
    /// It is decimal, or else read by `count_of_b`.
    Number {
        terminal: Terminal,
        is_decimal: bool,
    },
    Counted(Box<Item>, Label),
    Take(Length),
    Sized(Length, Vec<Alternative>),
    Same(Label),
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
    /// What `#[lexer]` says of each rule.
    pub lexers: Vec<Option<Lexer>>,
    /// The rule that `Lexer::Wide` reserves.
    pub reserved: Option<usize>,
}

/// A function for `@number`.
pub fn count_of_b(text: &str) -> Option<usize> {
    Some(text.matches('b').count()).filter(|_| text != "aa")
}

impl Lexer {
    fn name(self) -> &'static str {
        ["default", "wide", "tight", "none"][self as usize]
    }
}

impl Terminal {
    pub fn written(self) -> String {
        match self {
            Terminal::Literal(text) => format!("{text:?}"),
            Terminal::Regex(pattern) => format!("r\"{pattern}\""),
            Terminal::Any => "[_]".into(),
        }
    }

    pub fn is_nullable(self) -> bool {
        matches!(self, Terminal::Regex("b*" | "c?" | " *"))
    }
}

impl Length {
    fn written(self) -> String {
        match self {
            Length::Fixed(length) => length.to_string(),
            Length::Read(label) => name(label),
        }
    }
}

fn name((tag, index): Label) -> String {
    format!("x{tag}_{index}")
}

impl Item {
    /// Whether alternatives that begin with it are read as one.
    pub fn can_merge(&self) -> bool {
        match self {
            Item::Terminal(_) | Item::Rule(_) | Item::Number { .. } => true,
            Item::Optional(_) | Item::Repeat(..) | Item::List { .. } => {
                self.parts().into_iter().all(Item::can_merge)
            }
            _ => false,
        }
    }

    pub fn cases(&self) -> &[Alternative] {
        match self {
            Item::Group(cases) | Item::With(_, cases) | Item::Indent(cases) | Item::Sized(_, cases) => cases,
            _ => &[],
        }
    }

    /// The items that stand right inside it.
    pub fn parts(&self) -> Vec<&Item> {
        match self {
            Item::Optional(item) | Item::Repeat(item, ..) | Item::Look(_, item) | Item::Counted(item, _) => {
                vec![item]
            }
            Item::List { item, separator, .. } => vec![item, separator],
            _ => self.cases().iter().flat_map(|case| &case.items).collect(),
        }
    }

    /// The lexer in force inside it.
    pub fn lexer_inside(&self, around: Lexer) -> Lexer {
        if let Item::With(lexer, _) = self { *lexer } else { around }
    }

    pub fn terminal(&self) -> Option<Terminal> {
        if let Item::Terminal(terminal) | Item::Number { terminal, .. } = *self {
            Some(terminal)
        } else {
            None
        }
    }

    /// Calls `visit` with it and all that is in it, each with the lexer in force.
    pub fn visit<'a>(&'a self, lexer: Lexer, visit: &mut impl FnMut(&'a Item, Lexer)) {
        visit(self, lexer);
        self.parts().into_iter().for_each(|part| part.visit(self.lexer_inside(lexer), visit));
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
            Item::Look(wanted, item) => format!("{}({})", if *wanted { "&" } else { "!" }, item.written()),
            Item::With(lexer, cases) => format!("@with({}, {})", lexer.name(), written(cases)),
            Item::Aligned => "@aligned".into(),
            Item::Indent(cases) => format!("@indent({})", written(cases)),
            Item::Number { terminal, is_decimal } => {
                format!("@number({}{})", terminal.written(), if *is_decimal { "" } else { ", count_of_b" })
            }
            Item::Counted(item, label) => format!("({}){{{}}}", item.written(), name(*label)),
            Item::Take(length) => format!("@take({})", length.written()),
            Item::Sized(length, cases) => format!("@sized({}, {})", length.written(), written(cases)),
            Item::Same(label) => format!("@same({})", name(*label)),
        }
    }
}

fn written(alternatives: &[Alternative]) -> String {
    let one = |&Alternative { tag, ref items }: &Alternative| {
        let labelled = items
            .iter()
            .enumerate()
            .map(|(index, item)| format!("{}:{} ", name((tag, index)), item.written()));
        let values: String =
            (0..items.len()).map(|index| format!("{}.show(),", name((tag, index)))).collect();
        format!("{}at:@span => {{ node(log, {tag}, &[{values}], at) }}", labelled.collect::<String>())
    };
    alternatives.iter().map(one).collect::<Vec<_>>().join("\n    | ")
}

impl Grammar {
    pub fn default_lexer(&self) -> Lexer {
        if self.style == Style::Lexer { Lexer::Spaces } else { Lexer::None }
    }

    /// The lexer of a rule that is called under this one.
    pub fn lexer_of(&self, rule: usize, around: Lexer) -> Lexer {
        self.lexers[rule].unwrap_or(around)
    }

    /// The items of a rule and all that is in them, each with the lexer in force.
    pub fn items_of(&self, rule: usize, lexer: Lexer) -> Vec<(&Item, Lexer)> {
        let mut items = Vec::new();
        for item in self.rules[rule].iter().flat_map(|alternative| &alternative.items) {
            item.visit(lexer, &mut |item, lexer| items.push((item, lexer)));
        }
        items
    }

    pub fn items(&self) -> Vec<&Item> {
        (0..self.rules.len())
            .flat_map(|rule| self.items_of(rule, Lexer::None))
            .map(|(item, _)| item)
            .collect()
    }

    /// A rule and all that it leads to, each with every lexer that reads it.
    pub fn copies_from(&self, rule: usize, around: Lexer) -> BTreeSet<(usize, Lexer)> {
        let (mut copies, mut todo) = (BTreeSet::new(), vec![(rule, self.lexer_of(rule, around))]);
        while let Some((rule, lexer)) = todo.pop() {
            if copies.insert((rule, lexer)) {
                for (item, lexer) in self.items_of(rule, lexer) {
                    todo.extend(if let Item::Rule(rule) = *item {
                        Some((rule, self.lexer_of(rule, lexer)))
                    } else {
                        None
                    });
                }
            }
        }
        copies
    }

    pub fn labelled(&self, (tag, index): Label) -> &Item {
        let mut alternatives =
            self.rules.iter().flatten().chain(self.items().into_iter().flat_map(Item::cases));
        &alternatives.find(|alternative| alternative.tag == tag).unwrap().items[index]
    }

    /// Whether the item can match, or can match nothing, with calls nested at most so deep.
    pub fn can_match(&self, item: &Item, must_be_empty: bool, depth: usize) -> bool {
        let any = |alternatives: &[Alternative], depth| {
            alternatives
                .iter()
                .any(|one| one.items.iter().all(|item| self.can_match(item, must_be_empty, depth)))
        };
        match item {
            Item::Terminal(terminal) | Item::Number { terminal, .. } => {
                !must_be_empty || terminal.is_nullable()
            }
            Item::Rule(rule) => depth > 0 && any(&self.rules[*rule], depth - 1),
            Item::Take(Length::Fixed(1..)) | Item::Sized(Length::Fixed(1..), _) if must_be_empty => false,
            Item::Group(cases) | Item::With(_, cases) | Item::Indent(cases) | Item::Sized(_, cases) => {
                any(cases, depth)
            }
            Item::Same(label) => !must_be_empty || self.can_match(self.labelled(*label), true, depth),
            Item::Repeat(item, 1.., _) | Item::List { item, may_be_empty: false, .. } => {
                self.can_match(item, must_be_empty, depth)
            }
            _ => true,
        }
    }

    pub fn is_nullable(&self, item: &Item) -> bool {
        self.can_match(item, true, self.rules.len())
    }

    /// The lexers that can read the first terminal of the items, with calls nested at most so deep.
    pub fn first_lexers(&self, items: &[Item], lexer: Lexer, depth: usize) -> BTreeSet<Lexer> {
        let mut lexers = BTreeSet::new();
        for item in items {
            let any = |cases: &[Alternative], lexer, depth| -> Vec<Lexer> {
                cases.iter().flat_map(|case| self.first_lexers(&case.items, lexer, depth)).collect()
            };
            let one = |item: &Item| self.first_lexers(std::slice::from_ref(item), lexer, depth);
            match item {
                Item::Terminal(_) | Item::Number { .. } | Item::Take(_) | Item::Same(_) => {
                    _ = lexers.insert(lexer)
                }
                Item::Rule(rule) if depth > 0 => {
                    lexers.extend(any(&self.rules[*rule], self.lexer_of(*rule, lexer), depth - 1))
                }
                Item::Optional(item) | Item::Repeat(item, ..) | Item::Counted(item, _) => {
                    lexers.extend(one(item))
                }
                Item::List { item, separator, .. } if self.is_nullable(item) => {
                    lexers.extend(&one(item) | &one(separator))
                }
                Item::List { item, .. } => lexers.extend(one(item)),
                _ => lexers.extend(any(item.cases(), item.lexer_inside(lexer), depth)),
            }
            if !self.is_nullable(item) {
                break;
            }
        }
        lexers
    }

    pub fn has_named_lexers(&self) -> bool {
        self.lexers.iter().any(Option::is_some)
            || self.items().iter().any(|item| matches!(item, Item::With(..)))
    }

    pub fn source(&self, name: &str) -> String {
        let mut lexers = String::from(if self.style == Style::Lexer { "lexer { skip \" \"; }" } else { "" });
        if self.has_named_lexers() {
            let reserve = self.reserved.map_or(String::new(), |rule| format!("reserve r{rule};"));
            lexers += &format!(" lexer wide {{ skip \" \"; skip \"\\n\"; {reserve} }} lexer tight {{ }}");
        }
        let rule = |(index, alternatives): (usize, &Vec<Alternative>)| {
            let lexer =
                self.lexers[index].map_or(String::new(), |lexer| format!("#[lexer = {}] ", lexer.name()));
            format!(
                "{lexer}{} r{index}: String ::= {};\n",
                if index == 0 { "pub" } else { "" },
                written(alternatives)
            )
        };
        let rules: String = self.rules.iter().enumerate().map(rule).collect();
        format!(
            "#[left_recursive] #[allow(ambiguous, unused, shadowed)]\ngrammar {name}(log: &mut Vec<usize>) for str {{ {lexers}\n{rules}}}"
        )
    }
}
