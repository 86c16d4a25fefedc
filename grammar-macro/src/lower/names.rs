//! Checks the names in a grammar, in templates that are never used too.

use std::collections::{HashMap, HashSet};

use proc_macro2::Ident;

use crate::vecs::{CollectVec, PushAll};
use crate::{
    graph,
    report::{Mistake, Report, nearest},
    syntax::{Grammar, Input, Item, Kind, Rule, join, name_of},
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
                report.error(again.help(if rule.source == grammar.rules[first].source { "join the two definitions with `|`, or rename one".into() } else {
 format!("add alternatives to an included rule with `{} |= ...;`, or put `#[replace]` on one that is to take its place", rule.head()) }));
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
                    && report.or_error(names.check_call(grammar, rule, item, name, arguments)).is_none()
                {
                    names.refused.insert(item);
                }
                if let Kind::Level(call, level) = &item.kind
                    && report.or_error(names.check_level(grammar, rule, call, level)).is_none()
                {
                    names.refused.insert(&**call);
                }
            });
        }
        names.check_growth(grammar, report);
        for name in grammar.lexers.iter().flat_map(|lexer| &lexer.reserves) {
            report.or_error(names.check_reserve(grammar, name));
        }
        for (_, name) in grammar.lexer_uses() {
            report.or_error(check_lexer(grammar, name));
        }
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
        arguments: &[Item],
    ) -> Result<(), Mistake> {
        let given = arguments.len();
        let wanted = match self.index(name) {
            _ if rule.parameter(name).is_some() => &[][..],
            Some(index) if grammar.rules[index].is_broken => return Ok(()),
            Some(index) => &grammar.rules[index].parameters,
            None => return Err(unknown(grammar, rule, name, given)),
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
            _ => mistake.note(format!("it is defined as `{name}<{}>`", join(wanted, ", "))),
        })
    }

    fn check_level(&self, grammar: &Grammar, rule: &Rule, call: &Item, level: &Ident) -> Result<(), Mistake> {
        let Kind::Name(name, _) = &call.kind else { return Ok(()) };
        if rule.parameter(name).is_some() {
            return Err(Mistake::new(level.span(), format!("the parameter `{name}` has no levels"))
                .help(format!("write `{name}` here, and `::{level}` after the argument")));
        }
        let callee = self.index(name).map(|index| &grammar.rules[index]);
        let Some(callee) = callee.filter(|callee| !callee.is_broken && callee.level(level).is_none()) else {
            return Ok(());
        };
        let labels = callee.level_labels.iter().map(|(label, _)| name_of(label)).chain(["atom".into()]);
        let help = match nearest(&name_of(level), labels) {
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
        let meant = nearest(&name_of(name), grammar.rules.iter().map(|rule| name_of(&rule.name)));
        let help = meant.map_or(
            format!("`reserve` takes a rule; for a keyword, define one, as in `keyword ::= \"{name}\";`"),
            |meant| format!("did you mean `{meant}`?"),
        );
        Err(Mistake::new(name.span(), format!("there is no rule named `{name}`")).help(help))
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
                let Some(callee) = self.index(name).filter(|_| rule.parameter(name).is_none()) else {
                    return;
                };
                for (argument, to) in arguments.iter().zip(firsts[callee]..firsts[callee + 1]) {
                    argument.walk(&mut |part| {
                        if let Kind::Name(name, _) = &part.kind
                            && let Some(index) = rule.parameter(name)
                        {
                            edges[first + index].push(to);
                            growing.push_all((!std::ptr::eq(part, argument.bare())).then_some((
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
    let is_generated = rule.generates_type();
    if is_generated && !rule.parameters.is_empty() {
        return Err(Mistake::new(span, format!("the template `{name}` cannot generate a type"))
            .help("define a generic type in Rust, and build it in an action"));
    }
    match rule.attributes.others.first().filter(|_| !is_generated) {
        Some((attribute, span, _)) if attribute == "lexer" => {
            Err(Mistake::new(*span, "`#[lexer]` takes the name of a lexer")
                .help("write `#[lexer = name]`, without quotes"))
        }
        Some((attribute, span, _)) => {
            let mistake = Mistake::new(*span, format!("`#[{attribute}]` has no meaning on this rule"));
            Err(mistake.note("a rule takes `label`, `lexer`, `left_recursive`, `replace`, `cfg`, docs and lint levels; one that generates a type passes others on to it"))
        }
        None => Ok(()),
    }
}

fn check_lexer(grammar: &Grammar, name: &Ident) -> Result<(), Mistake> {
    let named = grammar.lexers.iter().filter_map(|lexer| lexer.name.as_ref()).map(name_of);
    let known: Vec<String> = named.chain(["default".into(), "none".into()]).collect_vec();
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

/// Rules that pest and ABNF define, with what they match.
const PREDEFINED: [(&str, &str); 16] = [
    ("ALPHA", r#"r"[A-Za-z]""#),
    ("ASCII_ALPHA", r#"r"[A-Za-z]""#),
    ("ASCII_ALPHANUMERIC", r#"r"[A-Za-z0-9]""#),
    ("ASCII_ALPHA_LOWER", r#"r"[a-z]""#),
    ("ASCII_ALPHA_UPPER", r#"r"[A-Z]""#),
    ("ASCII_DIGIT", r#"r"[0-9]""#),
    ("ASCII_HEX_DIGIT", r#"r"[0-9A-Fa-f]""#),
    ("ASCII_NONZERO_DIGIT", r#"r"[1-9]""#),
    ("CRLF", r#""\r\n""#),
    ("DIGIT", r#"r"[0-9]""#),
    ("DQUOTE", r#""\"""#),
    ("HEXDIG", r#"r"[0-9A-Fa-f]""#),
    ("HTAB", r#""\t""#),
    ("NEWLINE", r#"r"\r\n|\n|\r""#),
    ("SP", r#"" ""#),
    ("WSP", r#"r"[ \t]""#),
];

fn unknown(grammar: &Grammar, rule: &Rule, name: &Ident, arguments: usize) -> Mistake {
    let text = name_of(name);
    let mistake = Mistake::new(name.span(), format!("there is no rule named `{text}`"));
    let parameters = rule.parameters.iter().filter(|_| arguments == 0);
    let rules = grammar.rules.iter().filter(|rule| rule.parameters.len() == arguments).map(|rule| &rule.name);
    let meant = nearest(&text, parameters.chain(rules).map(name_of).filter(|other| other != "_"));
    let is_text = !matches!(grammar.input, Input::Tokens(_));
    let differs_only_in_case = meant.as_ref().is_some_and(|meant| meant.eq_ignore_ascii_case(&text));
    let predefined = predefined(grammar, &text).filter(|_| !differs_only_in_case);
    let mut is_label = false;
    rule.walk(&mut |item| is_label |= item.label.as_ref() == Some(name));
    mistake.help(match (predefined, meant) {
        (None, None) if is_label => format!("`{name}` is a label, which is no item and no argument of a template; it is used in an action, or as in `x{{{name}}}`, `@take({name})` and `@same({name})`"),
        (Some(help), _) => help,
        (_, Some(meant)) => format!("did you mean `{meant}`?"),
        _ if arguments > 0 => format!("define it as a template, with `{name}<...> ::= ...;`"),
        _ if is_text => format!("define it with `{name} ::= ...;`, or write `\"{text}\"` to match this text"),
        _ => format!("define it with `{name} ::= ...;`, or match a token with a pattern in brackets"),
    })
}

/// What to write for a name that other tools define.
fn predefined(grammar: &Grammar, name: &str) -> Option<String> {
    match name {
        "ANY" => Some(grammar.input.how_to_match_any()),
        "SOI" => Some("leave it out: a parse always begins at the start of the input".into()),
        "EOI" | "EOF" | "eof" if grammar.has_lexer() => {
            Some("`parse` always reads the whole input; to accept the end in a choice, write `![_]`".into())
        }
        "EOI" | "EOF" | "eof" => Some(format!(
            "`parse` always reads the whole input; to accept the end in a choice, write `!{}`",
            grammar.input.any()
        )),
        _ if matches!(grammar.input, Input::Tokens(_)) => None,
        "_" if grammar.lexers.iter().any(|lexer| lexer.name.is_none()) => {
            Some("leave it out: the lexer skips text between all tokens".into())
        }
        "_" => Some("define it, as in `_ ::= r\"\\s*\";`, or skip white space with a `lexer` block".into()),
        _ => {
            let (_, terminal) = PREDEFINED.iter().find(|(other, _)| *other == name)?;
            Some(format!("no rule is predefined: write `{terminal}`"))
        }
    }
}
