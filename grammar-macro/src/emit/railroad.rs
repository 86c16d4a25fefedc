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
    let mut body = level(rule, None);
    if let Some(levels) = &rule.levels {
        let mut rows = Vec::new();
        for (index, fixity) in levels.iter().enumerate() {
            rows.push(boxed(level(rule, Some(index)), &format!("{}{fixity}", rule.label_of_level(index))));
        }
        rows.push(boxed(body, &(rule.label_of_level(levels.len()) + "atom")));
        body = Box::new(Choice::new(rows));
    }
    if let Some(name) = &rule.attributes.lexer {
        body = boxed(body, &with_lexer(name));
    }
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

fn level(rule: &Rule, level: Option<usize>) -> Drawing {
    let own = rule.alternatives.iter().filter(|alternative| alternative.level == level);
    Box::new(Choice::new(own.map(sequence).collect_vec()))
}

fn alternatives(cases: &[Alternative]) -> Drawing {
    Box::new(Choice::new(cases.iter().map(sequence).collect_vec()))
}

fn sequence(alternative: &Alternative) -> Sequence<Drawing> {
    let mut items = Vec::new();
    for (index, own) in alternative.items.iter().enumerate() {
        items.push(match alternative.label_in_use(index) {
            Some(label) => boxed(item(own), &label.to_string()),
            None => item(own),
        });
    }
    Sequence::new(items)
}

fn optional(inner: Drawing) -> Drawing {
    Box::new(Optional::new(inner))
}

fn item(written: &Item) -> Drawing {
    match &written.kind {
        Kind::Terminal(_) | Kind::Error | Kind::Number(..) | Kind::Take(_) | Kind::Same(_) => {
            Box::new(Terminal::new(visible(&written.to_string())))
        }
        Kind::Name(..) | Kind::Level(..) => Box::new(NonTerminal::new(visible(&written.to_string()))),
        Kind::Group(cases) | Kind::Text(cases) => alternatives(cases),
        Kind::Repeat(inner, Count::Optional) => optional(item(inner)),
        Kind::Repeat(inner, Count::Between(0, None)) => optional(Box::new(Repeat::new(item(inner), Empty))),
        Kind::Repeat(inner, Count::Between(1, None)) => Box::new(Repeat::new(item(inner), Empty)),
        Kind::Repeat(inner, count) => Box::new(Repeat::new(item(inner), Comment::new(count.to_string()))),
        Kind::List(list) => {
            let mut parts: Vec<Drawing> =
                vec![Box::new(Repeat::new(item(&list.item), item(&list.separator)))];
            if list.form.may_trail {
                parts.push(optional(item(&list.separator)));
            }
            let whole = Box::new(Sequence::new(parts));
            if list.form.may_be_empty { optional(whole) } else { whole }
        }
        Kind::Look(wanted, inner) => {
            boxed(item(inner), if *wanted { "followed by" } else { "not followed by" })
        }
        Kind::Aligned => Box::new(Comment::new("at the margin".into())),
        Kind::Counted(inner, label) => {
            optional(Box::new(Repeat::new(item(inner), Comment::new(visible(&format!("{label} times"))))))
        }
        Kind::Within(Setting::Lexer(name), cases) => boxed(alternatives(cases), &with_lexer(name)),
        Kind::Within(Setting::Indent, cases) => boxed(alternatives(cases), "indented"),
        Kind::Within(Setting::Sized(length), cases) => {
            boxed(alternatives(cases), &format!("in {length} bytes"))
        }
        Kind::Span => Box::new(Empty),
    }
}
