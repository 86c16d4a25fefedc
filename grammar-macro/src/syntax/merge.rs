//! Applies `#[replace]` and `|=` to the rules that a grammar includes.

use std::collections::HashMap;

use super::{Attributes, Grammar, Rule, is_same_name, name_of};
use crate::{
    graph,
    report::{Mistake, Report, nearest},
};

/// The grammar itself, or some `rules`.
#[derive(Default)]
pub struct Source {
    pub identity: String,
    /// The sources that it includes.
    pub includes: Vec<usize>,
    /// Those that hold for all its rules, and for all that it includes.
    pub attributes: Attributes,
}

/// For two sources, whether the first is the second or leads to it.
struct Reach(Vec<Vec<bool>>);

impl Reach {
    fn is_above(&self, outer: usize, inner: usize) -> bool {
        self.0[outer][inner] && !self.0[inner][outer]
    }
}

pub fn rules(grammar: &mut Grammar, sources: &[Source], report: &mut Report) {
    let edges: Vec<Vec<usize>> = sources.iter().map(|source| source.includes.clone()).collect();
    let reach = Reach((0..sources.len()).map(|source| graph::reachable(&edges, [source])).collect());
    let (mut replacements, mut extensions) = (Vec::new(), Vec::new());
    for mut rule in std::mem::take(&mut grammar.rules) {
        for (source, _) in sources.iter().zip(&reach.0).filter(|(_, reached)| reached[rule.source]) {
            rule.attributes.absorb(&source.attributes);
        }
        match rule.attributes.replace {
            _ if rule.is_extension => extensions.push(rule),
            Some(_) => replacements.push(rule),
            None => grammar.rules.push(rule),
        }
    }
    let mut places: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, rule) in
        grammar.rules.iter().enumerate().filter(|_| replacements.len() + extensions.len() > 0)
    {
        places.entry(name_of(&rule.name)).or_default().push(index);
    }
    // The outermost has the last word, and comes first.
    crate::sort::by_key(&mut replacements, |rule| {
        reach.0.iter().filter(|reached| reached[rule.source]).count() as u64
    });
    let mut beaten = Vec::new();
    for rule in replacements {
        let own = places.entry(name_of(&rule.name)).or_default();
        beaten.extend(
            own.iter().skip(1).filter(|&&index| ![0, rule.source].contains(&grammar.rules[index].source)),
        );
        if let Some(&index) = own.first() {
            report.or_error(replace(&mut grammar.rules[index], rule, &reach));
        } else {
            report.error(unknown(grammar, &rule, "remove `#[replace]`"));
            own.push(grammar.rules.len());
            grammar.rules.push(rule);
        }
    }
    for extension in in_order(extensions, &reach) {
        let added = match places.get(&name_of(&extension.name)) {
            Some(own) => extend(&mut grammar.rules[own[0]], extension, &reach),
            None => Err(unknown(grammar, &extension, "define it with `::=`")),
        };
        grammar.has_gaps |= report.or_error(added).is_none();
    }
    let mut indexes = 0..;
    grammar.rules.retain(|_| indexes.next().is_some_and(|index| !beaten.contains(&index)));
    for rule in grammar.rules.iter_mut().filter(|rule| !rule.is_broken) {
        if rule.alternatives.iter().all(|alternative| alternative.level.is_some()) {
            rule.is_broken = true;
            grammar.has_gaps = true;
            let what = if rule.levels.is_some() { "atom" } else { "alternative" };
            report.error(
                Mistake::new(rule.name.span(), format!("`#[cfg]` leaves the rule `{}` no {what}", rule.name))
                    .help("put the `#[cfg]` on the rule, and on the alternatives that use it"),
            );
        }
    }
}

/// As they are written, but each after those of the rules that its source includes.
fn in_order(extensions: Vec<Rule>, reach: &Reach) -> Vec<Rule> {
    let mut ordered: Vec<Rule> = Vec::new();
    for extension in extensions {
        let place = ordered.iter().position(|other| reach.is_above(other.source, extension.source));
        ordered.insert(place.unwrap_or(ordered.len()), extension);
    }
    ordered
}

fn unknown(grammar: &Grammar, rule: &Rule, or_else: &str) -> Mistake {
    let name = name_of(&rule.name);
    let mistake = Mistake::new(rule.name.span(), format!("there is no included rule named `{name}`"));
    mistake.help(match nearest(&name, grammar.rules.iter().map(|rule| name_of(&rule.name))) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("`include` the rules that define it, or {or_else}"),
    })
}

fn replace(old: &mut Rule, new: Rule, reach: &Reach) -> Result<(), Mistake> {
    let mistake = |message: &str| Mistake::new(new.name.span(), format!("the rule `{}` {message}", new.name));
    match old.attributes.replace {
        Some(_) if reach.is_above(old.source, new.source) => Ok(()),
        Some(_) => {
            Err(mistake("is replaced twice")
                .help("keep one; or replace it once more, where both are included"))
        }
        None if old.source == 0 || old.source == new.source => Err(mistake("is not an included one").help(
            "`#[replace]` takes the place of a rule from an `include`; change this one where it is written",
        )),
        None => {
            *old = new;
            Ok(())
        }
    }
}

fn extend(rule: &mut Rule, mut extension: Rule, reach: &Reach) -> Result<(), Mistake> {
    // It was a part of the rule that has been replaced.
    if rule.attributes.replace.is_some() && reach.is_above(rule.source, extension.source) {
        return Ok(());
    }
    let (own, other) = (&rule.parameters, &extension.parameters);
    if own.len() != other.len() || !own.iter().zip(other).all(|(a, b)| is_same_name(a, b)) {
        return Err(Mistake::new(
            extension.name.span(),
            format!("`{}` has other parameters where it is defined", rule.name),
        )
        .help(format!("write `{} |= ...;`", rule.head())));
    }
    rule.attributes.absorb(&extension.attributes);
    rule.alternatives.append(&mut extension.alternatives);
    rule.is_broken |= extension.is_broken;
    rule.extensions.push(extension.name);
    Ok(())
}
