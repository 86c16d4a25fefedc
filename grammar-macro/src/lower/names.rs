//! Checks the names in a grammar, in templates that are never used too.

use std::collections::{HashMap, HashSet};

use proc_macro2::Ident;

use crate::{
    graph,
    report::{Mistake, Report, nearest},
    syntax::{Grammar, Item, Kind, Rule, RuleType, name_of},
};

/// Rules by name.
pub struct Names {
    indexes: HashMap<String, usize>,
    /// The calls with a mistake, by address.
    refused: HashSet<*const Item>,
}

impl Names {
    pub fn new(grammar: &Grammar, report: &mut Report) -> Names {
        let mut names = Names { indexes: HashMap::new(), refused: HashSet::new() };
        for (index, rule) in grammar.rules.iter().enumerate() {
            let name = name_of(&rule.name);
            let first = *names.indexes.entry(name.clone()).or_insert(index);
            if first != index {
                let again = Mistake::new(rule.name.span(), format!("the rule `{name}` is defined twice"));
                report.error(again.help("join the two definitions with `|`, or rename one"));
                report.error(Mistake::new(
                    grammar.rules[first].name.span(),
                    format!("`{name}` is first defined here"),
                ));
            }
            report.or_error(check_header(rule));
        }
        for rule in &grammar.rules {
            rule.walk(&mut |item| {
                if let Kind::Name(name, arguments) = &item.kind
                    && report.or_error(names.check_call(grammar, rule, item, name, arguments.len())).is_none()
                {
                    names.refused.insert(item);
                }
            });
        }
        names.check_growth(grammar, report);
        names
    }

    pub fn index(&self, name: &Ident) -> Option<usize> {
        self.indexes.get(&name_of(name)).copied()
    }

    pub fn is_refused(&self, call: &Item) -> bool {
        self.refused.contains(&std::ptr::from_ref(call))
    }

    fn check_call(
        &self,
        grammar: &Grammar,
        rule: &Rule,
        item: &Item,
        name: &Ident,
        given: usize,
    ) -> Result<(), Mistake> {
        let wanted = match self.index(name) {
            _ if rule.parameters.contains(name) => &[][..],
            Some(index) if grammar.rules[index].is_broken => return Ok(()),
            Some(index) => &grammar.rules[index].parameters,
            None => return Err(unknown(grammar, rule, name)),
        };
        if wanted.len() == given {
            return Ok(());
        }
        let count = |count: usize| format!("{count} argument{}", if count == 1 { "" } else { "s" });
        let mistake =
            Mistake::new(item.place, format!("`{name}` takes {}, but is given {given}", count(wanted.len())));
        Err(match wanted {
            [] => mistake.help("a rule's name stands alone, without angle brackets around it or after it"),
            _ => mistake.note(format!("it is defined as `{name}<{}>`", crate::syntax::join(wanted, ", "))),
        })
    }

    /// Finds parameters that come back to themselves inside something larger.
    fn check_growth(&mut self, grammar: &Grammar, report: &mut Report) {
        let mut firsts = vec![0];
        grammar.rules.iter().for_each(|rule| firsts.push(firsts[firsts.len() - 1] + rule.parameters.len()));
        let mut edges = vec![Vec::new(); firsts[grammar.rules.len()]];
        let mut growing = Vec::new();
        for (rule, &first) in
            grammar.rules.iter().zip(&firsts).filter(|(rule, _)| !rule.parameters.is_empty())
        {
            rule.walk(&mut |call| {
                let Kind::Name(name, arguments) = &call.kind else { return };
                let Some(callee) = self.index(name).filter(|_| !rule.parameters.contains(name)) else {
                    return;
                };
                for (argument, to) in arguments.iter().zip(firsts[callee]..firsts[callee + 1]) {
                    argument.walk(&mut |part| {
                        if let Kind::Name(name, _) = &part.kind
                            && let Some(index) =
                                rule.parameters.iter().position(|parameter| parameter == name)
                        {
                            edges[first + index].push(to);
                            growing.extend((!std::ptr::eq(part, argument.bare())).then_some((
                                first + index,
                                to,
                                call,
                                argument,
                                name,
                            )));
                        }
                    });
                }
            });
        }
        let components = graph::components(&edges);
        for (from, to, call, argument, parameter) in growing {
            if components[from] == components[to] && self.refused.insert(call) {
                let mistake = Mistake::new(call.place, format!("the template call `{call}` grows for ever"));
                let mistake = mistake
                    .note(format!("each use makes another, with `{argument}` in place of `{parameter}`"));
                report.error(mistake.help(format!("pass `{parameter}` on as it is")));
            }
        }
    }
}

fn check_header(rule: &Rule) -> Result<(), Mistake> {
    let (name, span) = (&rule.name, rule.name.span());
    if rule.is_public() && !rule.parameters.is_empty() {
        return Err(Mistake::new(span, format!("the template `{name}` cannot be `pub`"))
            .help(format!("add a `pub` rule that uses it: `pub start ::= {name}<..>;`")));
    }
    if rule.is_public() && !can_name_function(name) {
        let help = if ["_", "self", "Self", "super", "crate"].iter().any(|word| name == word) {
            "rename it".into()
        } else {
            format!("write `r#{name}`")
        };
        return Err(Mistake::new(
            span,
            format!("`{name}` cannot be a `pub` rule, as it cannot name a function"),
        )
        .help(help));
    }
    let is_generated = matches!(rule.ty, RuleType::Enum(_) | RuleType::Struct(_));
    if is_generated && !rule.parameters.is_empty() {
        return Err(Mistake::new(span, format!("the template `{name}` cannot generate a type"))
            .help("define a generic type in Rust, and build it in an action"));
    }
    match rule.attributes.others.iter().find(|(name, ..)| !is_generated || name == "cfg") {
        Some((attribute, span, _)) => {
            let mistake = Mistake::new(*span, format!("`#[{attribute}]` has no meaning on this rule"));
            Err(mistake.note("a rule takes `label`, `left_recursive`, docs and lint levels; one that generates a type passes others on to it"))
        }
        None => Ok(()),
    }
}

pub fn can_name_function(name: &Ident) -> bool {
    syn::parse2::<syn::Ident>(quote::ToTokens::to_token_stream(name)).is_ok()
}

fn unknown(grammar: &Grammar, rule: &Rule, name: &Ident) -> Mistake {
    let text = name_of(name);
    let mistake = Mistake::new(name.span(), format!("there is no rule named `{text}`"));
    let known = rule.parameters.iter().chain(grammar.rules.iter().map(|rule| &rule.name)).map(name_of);
    mistake.help(match (&*text, nearest(&text, known).filter(|other| other != "_")) {
        ("EOI" | "EOF" | "SOI" | "eof", _) => {
            "`parse` always reads the whole input; to accept the end in a choice, write `!r\"(?s).\"`".into()
        }
        ("_", _) => "define it, as in `_ ::= r\"\\s*\";`, or skip white space with a `lexer` block".into(),
        (_, Some(other)) => format!("did you mean `{other}`?"),
        (_, None) => format!("define it with `{name} ::= ...;`, or write `\"{text}\"` to match this text"),
    })
}
