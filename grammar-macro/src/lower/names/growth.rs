//! Finds template calls that grow for ever: a parameter comes back to itself inside something larger.

use proc_macro2::Ident;

use super::Names;
use crate::{
    graph,
    report::{Mistake, Report},
    syntax::{Grammar, Item, Kind, Rule},
};

/// A call that passes on a parameter inside a larger argument.
struct Growth<'s> {
    call: &'s Item,
    argument: &'s Item,
    parameter: &'s Ident,
    from: usize,
    to: usize,
}

/// Which parameters are passed to which. Those of all rules are numbered in one row.
struct Flow<'s> {
    /// The number of each rule's first parameter, and then that of all.
    firsts: Vec<usize>,
    edges: Vec<Vec<usize>>,
    growths: Vec<Growth<'s>>,
}

pub fn check(grammar: &Grammar, names: &mut Names, report: &mut Report) {
    let (mut firsts, mut count) = (vec![0], 0);
    for rule in &grammar.rules {
        count += rule.parameters.len();
        firsts.push(count);
    }
    let mut flow = Flow { firsts, edges: vec![Vec::new(); count], growths: Vec::new() };
    for (index, rule) in grammar.rules.iter().enumerate() {
        if !rule.parameters.is_empty() {
            let first = flow.firsts[index];
            rule.walk(&mut |item| flow.add_call(item, rule, first, names));
        }
    }
    let components = graph::components(&flow.edges);
    for &Growth { call, argument, parameter, from, to } in &flow.growths {
        if components[from] == components[to] && !names.is_refused(call) {
            names.refuse(call);
            report.error(
                Mistake::new(call.place, format!("the template call `{call}` grows for ever"))
                    .note(format!("each use makes another, with `{argument}` in place of `{parameter}`"))
                    .help(format!("pass `{parameter}` on as it is")),
            );
        }
    }
}

impl<'s> Flow<'s> {
    /// `first` is the number of the caller's first parameter.
    fn add_call(&mut self, call: &'s Item, caller: &Rule, first: usize, names: &Names) {
        let Kind::Name(name, arguments) = &call.kind else { return };
        let Some(callee) = names.index(name) else { return };
        if caller.parameter(name).is_some() {
            return;
        }
        for (position, argument) in arguments.iter().enumerate() {
            let to = self.firsts[callee] + position;
            if to == self.firsts[callee + 1] {
                break;
            }
            argument.walk(&mut |part| {
                let Kind::Name(parameter, _) = &part.kind else { return };
                let Some(index) = caller.parameter(parameter) else { return };
                let from = first + index;
                self.edges[from].push(to);
                if !std::ptr::eq(part, argument.bare()) {
                    self.growths.push(Growth { call, argument, parameter, from, to });
                }
            });
        }
    }
}
