//! Checks the names in a grammar, in templates that are never used too.

mod growth;
mod unknown;

use proc_macro2::Ident;

use crate::{
    hash::{Map, Set},
    report::{Mistake, Report, nearest},
    syntax::{Grammar, Input, Item, Kind, Rule, join, name_of},
    vecs::CollectVec,
};

/// Rules by name.
pub struct Names {
    indexes: Map<String, usize>,
    /// The calls with a mistake, by address.
    refused: Set<usize>,
}

impl Names {
    pub fn new(grammar: &Grammar, report: &mut Report) -> Names {
        let mut names = Names { indexes: Map::default(), refused: Set::default() };
        for (index, rule) in grammar.rules.iter().enumerate() {
            match names.index(&rule.name) {
                Some(first) => report_repeat(&grammar.rules[first], rule, report),
                None => _ = names.indexes.insert(name_of(&rule.name), index),
            }
            report.or_error(check_header(rule));
        }
        for rule in &grammar.rules {
            rule.walk(&mut |item| {
                if let Kind::Name(name, arguments) = &item.kind
                    && report.or_error(names.check_call(grammar, rule, item, name, arguments)).is_none()
                {
                    names.refuse(item);
                }
                if let Kind::Level(call, level) = &item.kind
                    && report.or_error(names.check_level(grammar, rule, call, level)).is_none()
                {
                    names.refuse(call);
                }
            });
        }
        growth::check(grammar, &mut names, report);
        for lexer in &grammar.lexers {
            for name in &lexer.reserves {
                report.or_error(names.check_reserve(grammar, name));
            }
        }
        for (_, name) in &grammar.lexer_uses() {
            report.or_error(check_lexer(grammar, name));
        }
        names
    }

    pub fn index(&self, name: &Ident) -> Option<usize> {
        self.indexes.get(&name_of(name)).copied()
    }

    pub fn is_refused(&self, call: &Item) -> bool {
        self.refused.contains(&std::ptr::from_ref(call).addr())
    }

    fn refuse(&mut self, call: &Item) {
        self.refused.insert(std::ptr::from_ref(call).addr());
    }

    fn check_call(
        &self,
        grammar: &Grammar,
        rule: &Rule,
        item: &Item,
        name: &Ident,
        arguments: &[Item],
    ) -> Result<(), Mistake> {
        let given = arguments.len();
        let wanted = match self.index(name) {
            _ if rule.parameter(name).is_some() => &[][..],
            Some(index) if grammar.rules[index].is_broken => return Ok(()),
            Some(index) => &grammar.rules[index].parameters,
            None => return Err(unknown::mistake(grammar, rule, name, given)),
        };
        if wanted.len() == given {
            return Ok(());
        }
        let count = |count: usize| format!("{count} argument{}", if count == 1 { "" } else { "s" });
        let mistake =
            Mistake::new(item.place, format!("`{name}` takes {}, but is given {given}", count(wanted.len())));
        Err(match wanted {
            [] if given == 1 => mistake.help(format!(
                "if this is a sequence, write `{name} {:#}`, without angle brackets",
                arguments[0]
            )),
            [] => mistake.help("a rule's name stands alone, without angle brackets around it or after it"),
            _ => mistake.note(format!("it is defined as `{name}<{}>`", join(wanted))),
        })
    }

    fn check_level(&self, grammar: &Grammar, rule: &Rule, call: &Item, level: &Ident) -> Result<(), Mistake> {
        let Kind::Name(name, _) = &call.kind else { return Ok(()) };
        if rule.parameter(name).is_some() {
            return Err(Mistake::new(level.span(), format!("the parameter `{name}` has no levels"))
                .help(format!("write `{name}` here, and `::{level}` after the argument")));
        }
        let Some(index) = self.index(name) else { return Ok(()) };
        let callee = &grammar.rules[index];
        if callee.is_broken || callee.level(level).is_some() {
            return Ok(());
        }
        let mut labels = callee.level_labels.iter().map(|(label, _)| name_of(label)).collect_vec();
        labels.push("atom".into());
        let help = match nearest(&name_of(level), &labels) {
            _ if callee.levels.is_none() => format!("only a `precedence` has levels; write `{name}` alone"),
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("label the level, as in `{level}: left {{ ... }}`"),
        };
        Err(Mistake::new(level.span(), format!("`{name}` has no level with the label `{level}`")).help(help))
    }

    fn check_reserve(&self, grammar: &Grammar, name: &Ident) -> Result<(), Mistake> {
        if self.index(name).is_some() {
            return Ok(());
        }
        let help = match nearest(&name_of(name), &grammar.rule_names()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => {
                format!("`reserve` takes a rule; for a keyword, define one, as in `keyword ::= \"{name}\";`")
            }
        };
        Err(Mistake::new(name.span(), format!("there is no rule named `{name}`")).help(help))
    }
}

fn report_repeat(first: &Rule, again: &Rule, report: &mut Report) {
    let name = name_of(&again.name);
    let help = if again.source == first.source {
        "join the two definitions with `|`, or rename one".into()
    } else {
        format!(
            "add alternatives to an included rule with `{} |= ...;`, or put `#[replace]` on one that is to take its place",
            again.head()
        )
    };
    report.error(Mistake::new(again.name.span(), format!("the rule `{name}` is defined twice")).help(help));
    report.error(Mistake::new(first.name.span(), format!("`{name}` is first defined here")));
}

fn check_header(rule: &Rule) -> Result<(), Mistake> {
    let (name, span) = (&rule.name, rule.name.span());
    if rule.is_public() && !rule.parameters.is_empty() {
        return Err(Mistake::new(span, format!("the template `{name}` cannot be `pub`"))
            .help(format!("add a `pub` rule that uses it: `pub start ::= {name}<..>;`")));
    }
    if rule.is_public() && !can_name_function(name) {
        let help = if ["_", "self", "Self", "super", "crate"].contains(&name.to_string().as_str()) {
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
    let is_generated = rule.generates_type();
    if is_generated && !rule.parameters.is_empty() {
        return Err(Mistake::new(span, format!("the template `{name}` cannot generate a type"))
            .help("define a generic type in Rust, and build it in an action"));
    }
    match rule.attributes.others.first() {
        _ if is_generated => Ok(()),
        Some(other) if other.name == "lexer" => {
            Err(Mistake::new(other.span, "`#[lexer]` takes the name of a lexer")
                .help("write `#[lexer = name]`, without quotes"))
        }
        Some(other) => {
            let mistake =
                Mistake::new(other.span, format!("`#[{}]` has no meaning on this rule", other.name));
            Err(mistake.note("a rule takes `label`, `lexer`, `left_recursive`, `replace`, `cfg`, docs and lint levels; one that generates a type passes others on to it"))
        }
        None => Ok(()),
    }
}

fn check_lexer(grammar: &Grammar, name: &Ident) -> Result<(), Mistake> {
    let mut known = Vec::new();
    for lexer in &grammar.lexers {
        if let Some(own) = &lexer.name {
            known.push(name_of(own));
        }
    }
    known.push("default".into());
    known.push("none".into());
    if known.contains(&name_of(name)) {
        return Ok(());
    }
    let help = match nearest(&name_of(name), &known) {
        _ if matches!(grammar.input, Input::Tokens(_)) => {
            "a grammar of tokens has no lexers, so leave this out".into()
        }
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!(
            "define it, as in `lexer {name} {{ skip r\"\\s+\"; }}`, or write one of `{}`",
            known.join("`, `")
        ),
    };
    Err(Mistake::new(name.span(), format!("there is no lexer named `{name}`")).help(help))
}

pub fn can_name_function(name: &Ident) -> bool {
    syn::parse2::<syn::Ident>(quote::ToTokens::to_token_stream(name)).is_ok()
}
