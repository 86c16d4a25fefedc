//! Trees and forests in Graphviz's DOT language.

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use core::{fmt::Write, ops::Range};

use super::flat::{Flat, Node, Visit};
use crate::{
    engine::chart::{Forest, Link},
    source::Source,
    table::State,
    text,
};

struct Graph {
    text: String,
    nodes: usize,
}

impl Graph {
    fn new() -> Graph {
        Graph {
            text: String::from("digraph {\n  ordering=out;\n  node [fontname=\"Helvetica\"];\n"),
            nodes: 0,
        }
    }

    fn node(&mut self, label: &str, style: &str) -> usize {
        // Graphviz reads entities and backslash escapes in labels.
        let label =
            label.replace('&', "&amp;").replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
        _ = writeln!(self.text, "  n{} [label=\"{label}\", {style}];", self.nodes);
        self.nodes += 1;
        self.nodes - 1
    }

    fn rule(&mut self, name: &str, span: Range<usize>) -> usize {
        self.node(&format!("{name}\n{span:?}"), "shape=box, style=rounded")
    }

    fn leaf(&mut self, text: String) -> usize {
        self.node(&text::abridged(text, 60), "shape=plaintext")
    }

    fn edge(&mut self, from: usize, to: usize) {
        _ = writeln!(self.text, "  n{from} -> n{to};");
    }

    fn finish(self) -> String {
        self.text + "}\n"
    }
}

pub(super) fn tree_to_dot(flat: &Flat, root: Node) -> String {
    let mut graph = Graph::new();
    let mut parents = Vec::new();
    for visit in flat.visits(root) {
        let parent = parents.last().copied();
        let node = match visit {
            Visit::Open(node) => {
                parents.push(graph.nodes);
                graph.rule(flat.name(node), flat.span(node))
            }
            Visit::Leaf(leaf) => graph.leaf(flat.word(leaf).into()),
            Visit::Close => {
                parents.pop();
                continue;
            }
        };
        parent.into_iter().for_each(|parent| graph.edge(parent, node));
    }
    graph.finish()
}

pub(crate) fn forest_to_dot(source: &mut Source<'_>, forest: &Forest) -> String {
    let mut drawing =
        Drawing { source, forest, graph: Graph::new(), nodes: BTreeMap::new(), todo: Vec::new() };
    for &root in &forest.roots {
        drawing.item(root);
    }
    while let Some((item, node)) = drawing.todo.pop() {
        let links = forest.links(item);
        for &link in links {
            let mut parent = node;
            if links.len() > 1 {
                parent = drawing.graph.node("", "shape=point, width=0.12, color=red");
                drawing.graph.edge(node, parent);
            }
            for child in drawing.family(item, link) {
                drawing.graph.edge(parent, child);
            }
        }
    }
    drawing.graph.finish()
}

struct Drawing<'d, 'a> {
    source: &'d mut Source<'a>,
    forest: &'d Forest,
    graph: Graph,
    /// The node of each terminal by its positions, and of each item by its number twice.
    nodes: BTreeMap<(usize, usize), usize>,
    todo: Vec<(u32, usize)>,
}

impl Drawing<'_, '_> {
    /// The node of a rule's match, or of a beginning of one that has several derivations.
    fn item(&mut self, item: u32) -> usize {
        *self.nodes.entry((item as usize, item as usize)).or_insert_with(|| {
            let table = self.source.table;
            let end = self.forest.node(item);
            let call = self.forest.calls[end.call as usize];
            let name = table.name(call.rule);
            let span =
                self.source.span(table.lexer_of_rule(call.rule), call.start as usize, end.position as usize);
            let span = self.source.outward(span);
            let node = match table.state(end.state) {
                State::Return if !name.is_empty() => self.graph.rule(name, span),
                _ => self.graph.node(&format!("{name}...\n{span:?}"), "shape=box, style=\"rounded,dashed\""),
            };
            self.todo.push((item, node));
            node
        })
    }

    /// The children along a link, back to the rule's start or to where derivations meet.
    fn family(&mut self, mut item: u32, mut link: Link) -> Vec<usize> {
        let mut children = Vec::new();
        loop {
            let span =
                (self.forest.node(link.from).position as usize, self.forest.node(item).position as usize);
            if let Some(callee) = self.forest.callee(self.source.table, link) {
                children.push(self.item(callee));
            } else if span.0 < span.1 {
                children.push(*self.nodes.entry(span).or_insert_with(|| {
                    let lexer = self.source.table.lexer_at(self.forest.node(link.from).state);
                    let span = self.source.span(lexer.unwrap_or_default(), span.0, span.1);
                    self.graph.leaf(self.source.show(span))
                }));
            }
            item = link.from;
            match *self.forest.links(item) {
                [] => break,
                [only] => link = only,
                _ => {
                    children.push(self.item(item));
                    break;
                }
            }
        }
        children.reverse();
        children
    }
}
