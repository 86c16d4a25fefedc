//! Trees and forests in Graphviz's DOT language.

use alloc::{format, string::String, vec::Vec};
use core::{fmt::Write, ops::Range};

use super::flat::{Flat, Node, Visit};
use crate::{
    engine::chart::{Forest, Link},
    set::{Digest, Map},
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
        _ = write!(self.text, "  n{} [label=\"", self.nodes);
        // Graphviz reads entities and backslash escapes in labels.
        for c in label.chars() {
            match c {
                '&' => self.text += "&amp;",
                '\\' => self.text += "\\\\",
                '"' => self.text += "\\\"",
                '\n' => self.text += "\\n",
                _ => self.text.push(c),
            }
        }
        _ = writeln!(self.text, "\", {style}];");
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
        if let Some(parent) = parent {
            graph.edge(parent, node);
        }
    }
    graph.finish()
}

pub(crate) fn forest_to_dot(source: &mut Source<'_>, forest: &Forest) -> String {
    let mut drawing =
        Drawing { source, forest, graph: Graph::new(), nodes: Map::default(), todo: Vec::new() };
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

/// What a node of a forest's graph stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    Item(u32),
    /// The terminal between two positions.
    Terminal {
        start: u32,
        end: u32,
    },
}

impl Digest for Subject {
    fn digest(self) -> u64 {
        match self {
            Subject::Item(item) => item.into(),
            Subject::Terminal { start, end } => u64::from(end) << 32 | u64::from(start),
        }
    }
}

struct Drawing<'d, 'a> {
    source: &'d mut Source<'a>,
    forest: &'d Forest,
    graph: Graph,
    nodes: Map<Subject, usize>,
    /// Items whose children have yet to be drawn, each with its node.
    todo: Vec<(u32, usize)>,
}

impl Drawing<'_, '_> {
    /// The node of a rule's match, or of a beginning of one that has several derivations.
    fn item(&mut self, item: u32) -> usize {
        if let Some(node) = self.nodes.get(Subject::Item(item)) {
            return node;
        }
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
        self.nodes.insert(Subject::Item(item), node);
        node
    }

    /// The node of what has been read from one item to a later one.
    fn terminal(&mut self, from: u32, to: u32) -> usize {
        let (start, end) = (self.forest.node(from).position, self.forest.node(to).position);
        if let Some(node) = self.nodes.get(Subject::Terminal { start, end }) {
            return node;
        }
        let lexer = self.source.table.lexer_at(self.forest.node(from).state).unwrap_or_default();
        let span = self.source.span(lexer, start as usize, end as usize);
        let node = self.graph.leaf(self.source.show(span));
        self.nodes.insert(Subject::Terminal { start, end }, node);
        node
    }

    /// The children along a link, back to the rule's start or to where derivations meet.
    fn family(&mut self, mut item: u32, mut link: Link) -> Vec<usize> {
        let mut children = Vec::new();
        loop {
            if let Some(callee) = self.forest.callee(self.source.table, link) {
                children.push(self.item(callee));
            } else if self.forest.node(link.from).position < self.forest.node(item).position {
                children.push(self.terminal(link.from, item));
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
