//! Draws parses as S-expressions, as `Tree` shows them.

use super::{Context, events::Event, parting::Parting};
use crate::{
    check::example::Example,
    lower::{Operator, RuleId},
    syntax::name_of,
};

/// Of longer trees, only the part that differs is shown.
const MOST_CHARACTERS: usize = 160;

#[derive(PartialEq, Eq)]
enum Part {
    Open(RuleId),
    Close,
    Text(String),
}

/// A rule being drawn. Its numbers are indexes of parts.
struct Frame {
    rule: RuleId,
    /// Where it began; in a chain, where its latest operand did.
    start: usize,
    /// Where its last operator or atom ended.
    mark: Option<usize>,
    pending: Vec<Pending>,
}

/// An operator that awaits its right operand.
struct Pending {
    power: u16,
    start: usize,
}

/// Words to put into a tree, at the event with an index.
struct Remark {
    event: usize,
    text: String,
}

pub fn one(context: &Context<'_>, example: &Example, events: &[Event]) -> String {
    written(context, &parts(context, example, events, None))
}

/// Where the two trees would look the same, each says which branch it takes.
pub fn both(context: &Context<'_>, example: &Example, parting: &Parting<'_>) -> [String; 2] {
    let draw = |side: usize, remark: Option<String>| {
        let remark = remark.map(|text| Remark { event: parting.find.parting, text });
        parts(context, example, &parting.find.parses[side].events, remark)
    };
    let mut trees = [draw(0, None), draw(1, None)];
    if written(context, &trees[0]) == written(context, &trees[1]) {
        let [first, second] = parting.remarks();
        trees = [draw(0, Some(first)), draw(1, Some(second))];
    }
    let (before, after) =
        if written(context, &trees[0]).len() > MOST_CHARACTERS { shared_edges(&trees) } else { (0, 0) };
    let dots = if before > 0 { "..." } else { "" };
    let show = |tree: &[Part]| {
        format!("{dots} {} {dots}", written(context, &tree[before..tree.len() - after])).trim().into()
    };
    [show(&trees[0]), show(&trees[1])]
}

/// How many parts stand before and after the smallest node that holds all that differs.
fn shared_edges([a, b]: &[Vec<Part>; 2]) -> (usize, usize) {
    let (shorter, mut same_before, mut same_after) = (a.len().min(b.len()), 0, 0);
    while same_before < shorter && a[same_before] == b[same_before] {
        same_before += 1;
    }
    while same_after < shorter && a[a.len() - 1 - same_after] == b[b.len() - 1 - same_after] {
        same_after += 1;
    }
    for start in (0..same_before).rev() {
        if let Part::Open(_) = a[start] {
            let after = parts_after_node(a, start);
            if after <= same_after && after == parts_after_node(b, start) {
                return (start, after);
            }
        }
    }
    (0, 0)
}

/// How many parts follow the node that opens at `start`.
fn parts_after_node(tree: &[Part], start: usize) -> usize {
    let mut depth = 0;
    for index in start..tree.len() {
        match tree[index] {
            Part::Open(_) => depth += 1,
            Part::Close => depth -= 1,
            Part::Text(_) => {}
        }
        if depth == 0 {
            return tree.len() - index - 1;
        }
    }
    0
}

fn written(context: &Context<'_>, parts: &[Part]) -> String {
    let mut text = String::new();
    for part in parts {
        text += &match part {
            Part::Open(rule) => format!(" ({}", name_of(&context.grammar.rules[*rule].syntax.name)),
            Part::Close => ")".into(),
            Part::Text(word) => format!(" {word}"),
        };
    }
    text.trim_start().into()
}

fn parts(context: &Context<'_>, example: &Example, events: &[Event], remark: Option<Remark>) -> Vec<Part> {
    let (mut parts, mut frames) = (Vec::new(), Vec::new());
    for (index, event) in events.iter().enumerate() {
        if let Some(remark) = &remark
            && remark.event == index
        {
            parts.push(Part::Text(format!("<{}>", remark.text)));
        }
        match *event {
            Event::Enter { rule, .. } => {
                frames.push(Frame { rule, start: parts.len(), mark: None, pending: Vec::new() });
            }
            Event::Word { ref span, .. } => {
                parts.push(Part::Text(example.show_part(&context.grammar.terminals, span.clone())));
            }
            Event::Operator(operator) => {
                if let Some(frame) = frames.last_mut() {
                    frame.operator(operator, &mut parts);
                }
            }
            Event::Exit => {
                if let Some(mut frame) = frames.pop() {
                    frame.finish(&mut parts);
                }
            }
            Event::Branch { .. } => {}
        }
    }
    parts
}

impl Frame {
    fn operator(&mut self, operator: Operator, parts: &mut Vec<Part>) {
        let sign = self.mark.unwrap_or(self.start);
        self.start = if operator.left > 0 { self.fold(operator.left, sign, parts) } else { sign };
        if operator.right > 0 {
            self.pending.push(Pending { power: operator.right, start: self.start });
        } else {
            self.enclose(self.start, parts.len(), parts);
        }
        self.mark = Some(parts.len());
    }

    fn finish(&mut self, parts: &mut Vec<Part>) {
        match self.mark {
            Some(mark) => _ = self.fold(0, mark, parts),
            None => self.enclose(self.start, parts.len(), parts),
        }
    }

    /// Gives the operand that ends at `end` to the operators that bind at least as tightly as `power`, and
    /// returns where the result starts.
    fn fold(&mut self, power: u16, mut end: usize, parts: &mut Vec<Part>) -> usize {
        let mut start = self.start;
        while let Some(operator) = self.pending.pop_if(|operator| operator.power >= power) {
            start = operator.start;
            self.enclose(start, end, parts);
            end += 2;
        }
        start
    }

    fn enclose(&self, start: usize, end: usize, parts: &mut Vec<Part>) {
        parts.insert(end, Part::Close);
        parts.insert(start, Part::Open(self.rule));
    }
}
