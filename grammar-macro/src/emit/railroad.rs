//! Draws a rule as a railroad diagram.

use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Terminal,
};

use crate::{
    report::visible,
    syntax::{Alternative, Count, Item, Kind, Rule, Setting},
    vecs::CollectVec,
};

/// The colours are rustdoc's own, so that a diagram suits each of its themes.
const STYLE: &str = "svg.railroad path{stroke:var(--main-color);stroke-width:1.5px;fill:none}\
    svg.railroad rect{stroke:var(--main-color);stroke-width:1.5px;fill:var(--code-block-background-color)}\
    svg.railroad rect.railroad_canvas{stroke:none;fill:none}\
    svg.railroad g.labeledbox>rect{stroke-width:1px;stroke-dasharray:4px;fill:none;opacity:.5}\
    svg.railroad text{font:13px monospace;text-anchor:middle;fill:var(--main-color)}\
    svg.railroad .nonterminal text{font-weight:bold}\
    svg.railroad text.comment{font:italic 11px monospace}";

type Drawing = Box<dyn Node>;

/// HTML on one line, as a blank one would hand the rest back to Markdown.
pub fn diagram(rule: &Rule) -> String {
    let level =
        |level| alternatives(rule.alternatives.iter().filter(|alternative| alternative.level == level));
    let body = match &rule.levels {
        Some(levels) => {
            let operators = levels.iter().enumerate().map(|(index, fixity)| {
                boxed(level(Some(index)), &format!("{}{fixity}", rule.label_of_level(index)))
            });
            Box::new(Choice::new(
                operators
                    .chain([boxed(level(None), &(rule.label_of_level(levels.len()) + "atom"))])
                    .collect_vec(),
            ))
        }
        None => level(None),
    };
    let body = match &rule.attributes.lexer {
        Some(name) => boxed(body, &with_lexer(name)),
        None => body,
    };
    let diagram =
        Diagram::new(Sequence::<Drawing>::new(vec![Box::new(SimpleStart), body, Box::new(SimpleEnd)]));
    let svg = diagram.to_string().replace('\n', "");
    format!(
        "<div style=\"overflow-x:auto\"><style>{STYLE}</style><div style=\"width:{}px\">{svg}</div></div>",
        diagram.width()
    )
}

fn with_lexer(name: &proc_macro2::Ident) -> String {
    if name == "none" { "without a lexer".into() } else { format!("with the lexer {name}") }
}

fn boxed(inner: Drawing, label: &str) -> Drawing {
    Box::new(LabeledBox::new(inner, Comment::new(label.into())))
}

fn alternatives<'s>(alternatives: impl IntoIterator<Item = &'s Alternative>) -> Drawing {
    let sequence = |alternative: &Alternative| {
        let labelled = |(index, own)| match alternative.label_in_use(index) {
            Some(label) => boxed(item(own), &label.to_string()),
            None => item(own),
        };
        Sequence::new(alternative.items.iter().enumerate().map(labelled).collect_vec())
    };
    Box::new(Choice::new(alternatives.into_iter().map(sequence).collect_vec()))
}

fn item(written: &Item) -> Drawing {
    let optional =
        |inner: Drawing, is_optional: bool| if is_optional { Box::new(Optional::new(inner)) } else { inner };
    match &written.kind {
        Kind::Terminal(_) | Kind::Error | Kind::Number(..) | Kind::Take(_) | Kind::Same(_) => {
            Box::new(Terminal::new(visible(&written.to_string())))
        }
        Kind::Name(..) | Kind::Level(..) => Box::new(NonTerminal::new(visible(&written.to_string()))),
        Kind::Group(cases) | Kind::Text(cases) => alternatives(cases),
        Kind::Repeat(inner, Count::Optional) => optional(item(inner), true),
        &Kind::Repeat(ref inner, Count::Between(min @ (0 | 1), None)) => {
            optional(Box::new(Repeat::new(item(inner), Empty)), min == 0)
        }
        Kind::Repeat(inner, count) => Box::new(Repeat::new(item(inner), Comment::new(count.to_string()))),
        Kind::List(list) => {
            let items: Drawing = Box::new(Repeat::new(item(&list.item), item(&list.separator)));
            let trailing = list.form.may_trail.then(|| optional(item(&list.separator), true));
            optional(
                Box::new(Sequence::new([items].into_iter().chain(trailing).collect_vec())),
                list.form.may_be_empty,
            )
        }
        Kind::Look(wanted, inner) => {
            boxed(item(inner), if *wanted { "followed by" } else { "not followed by" })
        }
        Kind::Aligned => Box::new(Comment::new("at the margin".into())),
        Kind::Counted(inner, label) => optional(
            Box::new(Repeat::new(item(inner), Comment::new(visible(&format!("{label} times"))))),
            true,
        ),
        Kind::Within(Setting::Lexer(name), cases) => boxed(alternatives(cases), &with_lexer(name)),
        Kind::Within(Setting::Indent, cases) => boxed(alternatives(cases), "indented"),
        Kind::Within(Setting::Sized(length), cases) => {
            boxed(alternatives(cases), &format!("in {length} bytes"))
        }
        Kind::Span => Box::new(Empty),
    }
}
