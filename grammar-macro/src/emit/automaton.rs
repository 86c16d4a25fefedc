//! Writes an automaton as data, and as code.
//!
//! The code has no state variable. Each state is written inside the state that dominates it, and
//! transitions are `break`s and `continue`s. The rest of a scan is handed to the runtime's interpreter
//! beyond the size that is worth compiling, and at a character beyond ASCII if it matters which one it is.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::{
    layout::{Edge, Layout, Node, Target},
    listed, locals, number, words,
};
use crate::terminal::{Dfa, START};

/// rustc recurses over nested blocks.
const MAX_DEPTH: usize = 48;
/// The most ranges that are tested with vector instructions.
const MAX_RANGES: usize = 4;

pub fn data(dfa: &Dfa, name: &Ident) -> TokenStream {
    let (mut narrow, mut wide, mut next) = (Vec::new(), Vec::new(), Vec::new());
    for symbol in 0..if dfa.is_wide() { 128 } else { 256 } {
        narrow.push(dfa.classes.class_of(symbol) as u16);
    }
    for (low, high, class) in dfa.classes.ranges() {
        if dfa.is_wide() && high >= 128 {
            wide.extend_from_slice(&[(low >> 16) as u16, low.max(128) as u16, class as u16]);
        }
    }
    for row in &dfa.rows {
        for &state in row {
            next.push(state as u16);
        }
    }
    let (narrow, wide, next, tags) = (words(&narrow), words(&wide), words(&next), words(&dfa.tags));
    let classes = dfa.symbols.len();
    quote!(#[doc(hidden)] static #name: __rt::Dfa = __rt::Dfa { narrow: #narrow, wide: #wide, classes: #classes, next: #next, tags: #tags };)
}

/// A function that scans as the static `data` does.
pub fn function(dfa: &Dfa, name: &Ident, data: &Ident) -> TokenStream {
    locals!(text, at, tag, end);
    let done = label("done", 0);
    let body = match (Scanner { dfa, data, layout: Layout::new(dfa) }).tree(START, 0) {
        Some(code) => quote! {
            let (mut #at, mut #tag, mut #end) = (#at, 0, #at);
            #done: { #code }
            __rt::Scan { tag: #tag, end: #end, reached: #at }
        },
        None => quote!(#data.scan(#text, #at)),
    };
    quote! {
        #[doc(hidden)]
        #[inline]
        fn #name(#text: &[u8], #at: usize) -> __rt::Scan {
            #body
        }
    }
}

struct Scanner<'a> {
    dfa: &'a Dfa,
    data: &'a Ident,
    layout: Layout,
}

impl Scanner<'_> {
    /// The code of a node and of all that it dominates. `None` if it nests too deeply.
    fn tree(&self, node: usize, depth: usize) -> Option<TokenStream> {
        let Layout { joins, loops, .. } = &self.layout;
        let depth = depth + 1 + joins[node].len();
        if depth > MAX_DEPTH {
            return None;
        }
        let mut code = self.node(node, depth);
        for &join in &joins[node] {
            let block = label("state", join);
            let then = self.tree_or_hand_over(join, depth);
            code = quote!(#block: { #code } #then);
        }
        if loops.iter().any(|edge| edge.to == node) {
            let again = label("again", node);
            code = quote!(#again: loop { #code });
        }
        Some(code)
    }

    fn node(&self, index: usize, depth: usize) -> TokenStream {
        locals!(text, at, tag, end, byte);
        let node = &self.layout.nodes[index];
        let done = label("done", 0);
        let mut arms = Vec::new();
        for target in node.targets(index) {
            let bytes = pattern(&ranges(&|byte| node.row[byte] == target));
            let jump = match target {
                Target::Node(to) => self.jump(Edge { from: index, to }, depth),
                Target::State(state) => self.hand_over(state),
                Target::Unsure | Target::Dead => continue,
            };
            arms.push(if self.dfa.is_wide() && node.row[128] == target {
                quote!(__rt::Some(&#byte @ (#bytes)) => { #at += __rt::width(#byte); #jump })
            } else {
                quote!(__rt::Some(#bytes) => { #at += 1; #jump })
            });
        }
        if node.row[128] == Target::Unsure {
            let hand_over = self.hand_over(node.state);
            arms.push(quote!(__rt::Some(128..) => #hand_over));
        }
        let mut code = run(index, node);
        if self.dfa.tags[node.state] != 0 {
            let accepted = number(self.dfa.tags[node.state]);
            code.extend(quote!((#tag, #end) = (#accepted, #at);));
        }
        if arms.is_empty() {
            quote!(#code break #done;)
        } else {
            quote!(#code match #text.get(#at) { #(#arms,)* _ => break #done })
        }
    }

    fn jump(&self, edge: Edge, depth: usize) -> TokenStream {
        let Layout { nodes, ranks, loops, is_join, .. } = &self.layout;
        if loops.contains(&edge) {
            let again = label("again", edge.to);
            quote!(continue #again;)
        } else if ranks[edge.to] < ranks[edge.from] {
            self.hand_over(nodes[edge.to].state)
        } else if is_join[edge.to] {
            let block = label("state", edge.to);
            quote!(break #block;)
        } else {
            self.tree_or_hand_over(edge.to, depth)
        }
    }

    fn tree_or_hand_over(&self, node: usize, depth: usize) -> TokenStream {
        match self.tree(node, depth) {
            Some(code) => code,
            None => self.hand_over(self.layout.nodes[node].state),
        }
    }

    fn hand_over(&self, state: usize) -> TokenStream {
        locals!(text, at, tag, end);
        let data = self.data;
        let state = number(state);
        quote!(return #data.resume(#text, #state, __rt::Scan { tag: #tag, end: #end, reached: #at }))
    }
}

/// Skips the bytes that keep a node where it is.
fn run(index: usize, node: &Node) -> TokenStream {
    locals!(text, at);
    let inside = ranges(&|byte| node.row[byte] == Target::Node(index));
    if inside.is_empty() {
        return TokenStream::new();
    }
    let bytes = pattern(&inside);
    let outside = ranges(&|byte| node.row[byte] != Target::Node(index));
    let is_inside = inside.len() <= outside.len();
    let tested = if is_inside { inside } else { outside };
    if tested.len() > MAX_RANGES {
        return quote!(while let __rt::Some(#bytes) = #text.get(#at) { #at += 1; });
    }
    let pairs = listed(tested.len(), &mut |index| {
        let (low, high) =
            (Literal::byte_character(tested[index].0), Literal::byte_character(tested[index].1));
        quote!((#low, #high))
    });
    let mut run = quote!(#at = __rt::run::<#is_inside>(#text, #at, &[#pairs]););
    // Runs of one byte are common, and a branch that is predicted is quicker than a vector's answer.
    let single_steps = if is_inside { 1 + usize::from(index == START) } else { 0 };
    for _ in 0..single_steps {
        run = quote!(if let __rt::Some(#bytes) = #text.get(#at) { #at += 1; #run });
    }
    run
}

pub fn ranges(holds: &dyn Fn(usize) -> bool) -> Vec<(u8, u8)> {
    let mut ranges: Vec<(u8, u8)> = Vec::new();
    for byte in 0..=255 {
        if !holds(usize::from(byte)) {
            continue;
        }
        match ranges.last_mut() {
            Some((_, high)) if *high + 1 == byte => *high = byte,
            _ => ranges.push((byte, byte)),
        }
    }
    ranges
}

pub fn pattern(ranges: &[(u8, u8)]) -> TokenStream {
    let mut cases = Vec::new();
    for &(low, high) in ranges {
        let (first, last) = (Literal::byte_character(low), Literal::byte_character(high));
        cases.push(if low == high { quote!(#first) } else { quote!(#first..=#last) });
    }
    quote!(#(#cases)|*)
}

pub fn label(name: &str, state: usize) -> Lifetime {
    Lifetime::new(&format!("'{name}{state}"), Span::mixed_site())
}
