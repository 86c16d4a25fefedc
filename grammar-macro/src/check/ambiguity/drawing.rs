//! Draws parses as S-expressions, as `Tree` shows them.

use super::{Context, parses::Event, parting::Parting};
use crate::vecs::PushAll;
use crate::{
    check::example::Example,
    lower::{Operator, RuleId},
    syntax::name_of,
};

/// Of longer trees, only the part that differs is shown.
const MOST_CHARACTERS: usize = 160;

#[derive(Clone, PartialEq, Eq)]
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
    /// The operators that await their right operand: the power of each, and where it began.
    pending: Vec<(u16, usize)>,
}

pub fn one(context: &Context<'_>, example: &Example, events: &[Event]) -> String {
    written(context, &parts(context, example, events, None))
}

/// Where the two trees would look the same, each says which branch it takes.
pub fn both(context: &Context<'_>, example: &Example, parting: &Parting<'_>) -> [String; 2] {
    let draw = |side: usize, remark: Option<String>| {
        let remark = remark.map(|remark| (parting.find.parting, remark));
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
    trees.map(|tree| {
        format!("{dots} {} {dots}", written(context, &tree[before..tree.len() - after])).trim().into()
    })
}

/// How many parts stand before and after the smallest node that holds all that differs.
fn shared_edges([a, b]: &[Vec<Part>; 2]) -> (usize, usize) {
    let same_before = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let same_after = a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count();
    let after_node = |tree: &[Part], start: usize| {
        let mut depth = 0;
        let length = tree[start..].iter().position(|part| {
            depth += i32::from(matches!(part, Part::Open(_))) - i32::from(*part == Part::Close);
            depth == 0
        });
        length.map_or(0, |length| tree.len() - start - length - 1)
    };
    let starts = (0..same_before).rev().filter(|&start| matches!(a[start], Part::Open(_)));
    let mut edges = starts.map(|start| (start, after_node(a, start)));
    edges.find(|&(start, after)| after <= same_after && after == after_node(b, start)).unwrap_or((0, 0))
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

/// The remark is put at the event with its index.
fn parts(
    context: &Context<'_>,
    example: &Example,
    events: &[Event],
    mut remark: Option<(usize, String)>,
) -> Vec<Part> {
    let (mut parts, mut frames) = (Vec::new(), Vec::new());
    for (index, event) in events.iter().enumerate() {
        parts.push_all(
            remark.take_if(|(at, _)| *at == index).map(|(_, text)| Part::Text(format!("<{text}>"))),
        );
        match (event, frames.last_mut()) {
            (&Event::Enter(rule, _), _) => {
                frames.push(Frame { rule, start: parts.len(), mark: None, pending: Vec::new() })
            }
            (Event::Word(_, span), _) => {
                parts.push(Part::Text(example.show(&context.grammar.terminals, span.clone())))
            }
            (&Event::Operator(operator), Some(frame)) => frame.operator(operator, &mut parts),
            (Event::Exit, Some(frame)) => {
                frame.finish(&mut parts);
                frames.pop();
            }
            _ => {}
        }
    }
    parts
}

impl Frame {
    fn operator(&mut self, operator: Operator, parts: &mut Vec<Part>) {
        let sign = self.mark.unwrap_or(self.start);
        self.start = if operator.left > 0 { self.fold(operator.left, sign, parts) } else { sign };
        if operator.right > 0 {
            self.pending.push((operator.right, self.start));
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
        while let Some((_, own_start)) = self.pending.pop_if(|(own, _)| *own >= power) {
            start = own_start;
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
