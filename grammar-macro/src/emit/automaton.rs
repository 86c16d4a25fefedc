//! Writes an automaton as data, and as code.
//!
//! The code has no state variable. Each state is written once, inside the state that dominates it,
//! and transitions are `break`s and `continue`s. The rest of a scan is handed to the runtime's
//! interpreter where that cannot do: at a loop that is entered in its middle, beyond the size that
//! is worth compiling, and at a character beyond ASCII if it matters which one it is.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::{local, number, words};
use crate::vecs::CollectVec;
use crate::{
    graph, sort,
    terminal::{DEAD, Dfa, START},
};

/// States are numbered from the start outwards, and only so many become code.
const MAX_STATES: usize = 300;
/// rustc recurses over nested blocks.
const MAX_DEPTH: usize = 48;
/// The most ranges that are tested with vector instructions.
const MAX_RANGES: usize = 4;

pub fn data(dfa: &Dfa, name: &Ident) -> TokenStream {
    let narrow =
        words((0..if dfa.is_wide() { 128 } else { 256 }).map(|symbol| dfa.classes.class_of(symbol) as u16));
    let runs = dfa.classes.ranges().filter(|&(_, high, _)| dfa.is_wide() && high >= 128);
    let wide =
        words(runs.flat_map(|(low, _, class)| [(low >> 16) as u16, low.max(128) as u16, class as u16]));
    let (classes, next, tags) = (
        dfa.symbols.len(),
        words(dfa.rows.iter().flatten().map(|&next| next as u16)),
        words(dfa.tags.iter().copied()),
    );
    quote!(#[doc(hidden)] static #name: __rt::Dfa = __rt::Dfa { narrow: #narrow, wide: #wide, classes: #classes, next: #next, tags: #tags };)
}

/// A function that scans as the static `data` does.
pub fn function(dfa: &Dfa, name: &Ident, data: &Ident) -> TokenStream {
    let [text, at, tag, end] = ["text", "at", "tag", "end"].map(local);
    let done = label("done", 0);
    let body = match Layout::new(dfa, data).tree(START, 0) {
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

/// Where a byte leads; `None` if the interpreter must look at the whole character.
type Row = [Option<usize>; 256];

struct Layout<'a> {
    dfa: &'a Dfa,
    data: &'a Ident,
    rows: Vec<Row>,
    /// Each state's place in an order in which only loops go backwards.
    ranks: Vec<usize>,
    /// For each state, those that it dominates and that have several ways in, in order.
    joins: Vec<Vec<usize>>,
    is_join: Vec<bool>,
    /// The transitions back to a state that dominates.
    loops: Vec<(usize, usize)>,
}

impl<'a> Layout<'a> {
    fn new(dfa: &'a Dfa, data: &'a Ident) -> Self {
        let count = dfa.rows.len().min(MAX_STATES);
        let byte_classes: Vec<usize> = (0..256).map(|byte| dfa.classes.class_of(byte)).collect_vec();
        let is_char = |&(low, high, _): &(u32, u32, usize)| {
            dfa.is_wide() && high >= 128 && (low < 0xd800 || high > 0xdfff)
        };
        let mut wide_classes: Vec<usize> =
            dfa.classes.ranges().filter(is_char).map(|(.., class)| class).collect_vec();
        sort::by_key(&mut wide_classes, |&class| class as u64);
        wide_classes.dedup();
        let row = |next: &Vec<usize>| {
            let wide = wide_classes
                .first()
                .map(|&first| next[first])
                .filter(|&first| wide_classes.iter().all(|&class| next[class] == first));
            std::array::from_fn(|byte| {
                if byte >= 128 && dfa.is_wide() { wide } else { Some(next[byte_classes[byte]]) }
            })
        };
        let rows: Vec<Row> = dfa.rows[..count].iter().map(row).collect_vec();
        let edges: Vec<Vec<usize>> = rows
            .iter()
            .enumerate()
            .map(|(state, row)| {
                targets(state, row).into_iter().filter(|&target| target < count).collect_vec()
            })
            .collect_vec();
        let order: Vec<usize> = graph::search(&edges, [START], |_, _| ()).into_iter().rev().collect_vec();
        let mut ranks = vec![0; count];
        order.iter().enumerate().for_each(|(rank, &state)| ranks[state] = rank);

        let mut dominators: Vec<Option<usize>> = vec![None; count];
        let (mut is_join, mut loops) = (vec![false; count], Vec::new());
        for &state in &order {
            for &target in &edges[state] {
                let above = |state| std::iter::successors(Some(state), |&state| dominators[state]);
                if ranks[target] < ranks[state] {
                    if above(state).any(|dominator| dominator == target) {
                        loops.push((state, target));
                    }
                } else if let Some(other) = dominators[target] {
                    dominators[target] =
                        above(state).find(|&common| above(other).any(|dominator| dominator == common));
                    is_join[target] = true;
                } else {
                    dominators[target] = Some(state);
                }
            }
        }
        let mut joins = vec![Vec::new(); count];
        for &state in order.iter().filter(|&&state| is_join[state]) {
            joins[dominators[state].unwrap_or(START)].push(state);
        }
        Layout { dfa, data, rows, ranks, joins, is_join, loops }
    }

    /// The code of a state and of all that it dominates. `None` if it nests too deeply.
    fn tree(&self, state: usize, depth: usize) -> Option<TokenStream> {
        let depth = Some(depth + 1 + self.joins[state].len()).filter(|&depth| depth <= MAX_DEPTH)?;
        let mut code = self.state(state, depth);
        for &join in &self.joins[state] {
            let (block, then) =
                (label("state", join), self.tree(join, depth).unwrap_or_else(|| self.hand_over(join)));
            code = quote!(#block: { #code } #then);
        }
        let again = label("again", state);
        Some(if self.loops.iter().any(|&(_, head)| head == state) {
            quote!(#again: loop { #code })
        } else {
            code
        })
    }

    fn state(&self, state: usize, depth: usize) -> TokenStream {
        let [text, at, tag, end, byte] = ["text", "at", "tag", "end", "byte"].map(local);
        let (row, done) = (&self.rows[state], label("done", 0));
        let mut arms = Vec::new();
        for target in targets(state, row) {
            let bytes = pattern(&ranges(&|byte| row[byte] == Some(target)));
            let jump = self.jump(state, target, depth).unwrap_or_else(|| self.hand_over(target));
            arms.push(if self.dfa.is_wide() && row[128] == Some(target) {
                quote!(__rt::Some(&#byte @ (#bytes)) => { #at += __rt::width(#byte); #jump })
            } else {
                quote!(__rt::Some(#bytes) => { #at += 1; #jump })
            });
        }
        if row[128].is_none() {
            let hand_over = self.hand_over(state);
            arms.push(quote!(__rt::Some(128..) => #hand_over));
        }
        let run = run(state, row);
        let accept = Some(self.dfa.tags[state]).filter(|&tag| tag != 0).map(number).into_iter();
        let next = if arms.is_empty() {
            quote!(break #done;)
        } else {
            quote!(match #text.get(#at) { #(#arms,)* _ => break #done })
        };
        quote!(#run #((#tag, #end) = (#accept, #at);)* #next)
    }

    fn jump(&self, from: usize, to: usize, depth: usize) -> Option<TokenStream> {
        let (again, block) = (label("again", to), label("state", to));
        if *self.ranks.get(to)? < self.ranks[from] {
            self.loops.contains(&(from, to)).then(|| quote!(continue #again;))
        } else if self.is_join[to] {
            Some(quote!(break #block;))
        } else {
            self.tree(to, depth)
        }
    }

    fn hand_over(&self, state: usize) -> TokenStream {
        let ([text, at, tag, end], data, state) =
            (["text", "at", "tag", "end"].map(local), self.data, number(state));
        quote!(return #data.resume(#text, #state, __rt::Scan { tag: #tag, end: #end, reached: #at }))
    }
}

/// The other live states that a state leads to.
fn targets(state: usize, row: &Row) -> Vec<usize> {
    let mut targets = Vec::new();
    for &target in row.iter().flatten() {
        if target != DEAD && target != state && !targets.contains(&target) {
            targets.push(target);
        }
    }
    targets
}

/// Skips the bytes that keep a state where it is.
fn run(state: usize, row: &Row) -> Option<TokenStream> {
    let [text, at] = ["text", "at"].map(local);
    let (inside, outside) =
        (ranges(&|byte| row[byte] == Some(state)), ranges(&|byte| row[byte] != Some(state)));
    let bytes = (!inside.is_empty()).then(|| pattern(&inside))?;
    let is_inside = inside.len() <= outside.len();
    let tested = if is_inside { inside } else { outside };
    if tested.len() > MAX_RANGES {
        return Some(quote!(while let __rt::Some(#bytes) = #text.get(#at) { #at += 1; }));
    }
    let tested = tested.iter().map(|&(low, high)| {
        let (low, high) = (Literal::byte_character(low), Literal::byte_character(high));
        quote!((#low, #high))
    });
    let mut run = quote!(#at = __rt::run::<#is_inside>(#text, #at, &[#(#tested),*]););
    // Runs of one byte are common, and a branch that is predicted is quicker than a vector's answer.
    for _ in 0..if !is_inside {
        0
    } else if state == START {
        2
    } else {
        1
    } {
        run = quote!(if let __rt::Some(#bytes) = #text.get(#at) { #at += 1; #run });
    }
    Some(run)
}

pub fn ranges(holds: &dyn Fn(usize) -> bool) -> Vec<(u8, u8)> {
    let mut ranges: Vec<(u8, u8)> = Vec::new();
    for byte in (0..=255).filter(|&byte| holds(usize::from(byte))) {
        match ranges.last_mut() {
            Some((_, high)) if *high + 1 == byte => *high = byte,
            _ => ranges.push((byte, byte)),
        }
    }
    ranges
}

pub fn pattern(ranges: &[(u8, u8)]) -> TokenStream {
    let cases = ranges.iter().map(|&(low, high)| {
        match (Literal::byte_character(low), Literal::byte_character(high)) {
            (only, _) if low == high => quote!(#only),
            (low, high) => quote!(#low..=#high),
        }
    });
    quote!(#(#cases)|*)
}

pub fn label(name: &str, state: usize) -> Lifetime {
    Lifetime::new(&format!("'{name}{state}"), Span::mixed_site())
}
