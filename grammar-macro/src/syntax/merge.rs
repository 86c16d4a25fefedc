//! Applies `#[replace]` and `|=` to the rules that a grammar includes.

use super::{Attributes, Grammar, Rule, name_of, names_of};
use crate::{
    graph,
    hash::Map,
    report::{Mistake, Report, nearest},
    sort,
    vecs::CollectVec,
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
    fn new(sources: &[Source]) -> Reach {
        let edges = sources.iter().map(|source| source.includes.clone()).collect_vec();
        Reach((0..sources.len()).map(|source| graph::reachable(&edges, [source])).collect_vec())
    }

    fn is_above(&self, outer: usize, inner: usize) -> bool {
        self.0[outer][inner] && !self.0[inner][outer]
    }

    /// The sources that are this one or lead to it.
    fn around(&self, inner: usize) -> Vec<usize> {
        (0..self.0.len()).filter(|&outer| self.0[outer][inner]).collect_vec()
    }
}

/// Where the rules of each name stand in the grammar.
#[derive(Default)]
struct Places {
    firsts: Map<String, usize>,
    /// For each later definition of a name, the place of the first and its own.
    repeats: Vec<(usize, usize)>,
}

impl Places {
    fn add(&mut self, rule: &Rule, index: usize) {
        match self.first(rule) {
            Some(first) => self.repeats.push((first, index)),
            None => _ = self.firsts.insert(name_of(&rule.name), index),
        }
    }

    /// The first with this rule's name.
    fn first(&self, rule: &Rule) -> Option<usize> {
        self.firsts.get(&name_of(&rule.name)).copied()
    }
}

pub fn rules(grammar: &mut Grammar, sources: &[Source], report: &mut Report) {
    let reach = Reach::new(sources);
    let (mut replacements, mut extensions) = (Vec::new(), Vec::new());
    for mut rule in std::mem::take(&mut grammar.rules) {
        for source in reach.around(rule.source) {
            rule.attributes.absorb(&sources[source].attributes);
        }
        if rule.is_extension {
            extensions.push(rule);
        } else if rule.attributes.replace.is_some() {
            replacements.push(rule);
        } else {
            grammar.rules.push(rule);
        }
    }
    if !replacements.is_empty() || !extensions.is_empty() {
        let mut places = Places::default();
        for (index, rule) in grammar.rules.iter().enumerate() {
            places.add(rule, index);
        }
        let beaten = replace_all(grammar, replacements, &mut places, &reach, report);
        extend_all(grammar, extensions, &places, &reach, report);
        for (index, rule) in std::mem::take(&mut grammar.rules).into_iter().enumerate() {
            if !beaten.contains(&index) {
                grammar.rules.push(rule);
            }
        }
    }
    check_emptied(grammar, report);
}

/// Puts each in the place of the first rule of its name. Gives the places of the later ones that it
/// replaces too.
fn replace_all(
    grammar: &mut Grammar,
    mut replacements: Vec<Rule>,
    places: &mut Places,
    reach: &Reach,
    report: &mut Report,
) -> Vec<usize> {
    // The outermost has the last word, and comes first.
    sort::by_key(&mut replacements, |rule| reach.around(rule.source).len() as u64);
    let mut beaten = Vec::new();
    for rule in replacements {
        let Some(first) = places.first(&rule) else {
            report.error(unknown(grammar, &rule, "remove `#[replace]`"));
            places.add(&rule, grammar.rules.len());
            grammar.rules.push(rule);
            continue;
        };
        for &(original, repeat) in &places.repeats {
            let source = grammar.rules[repeat].source;
            if original == first && source != 0 && source != rule.source {
                beaten.push(repeat);
            }
        }
        report.or_error(replace(&mut grammar.rules[first], rule, reach));
    }
    beaten
}

fn extend_all(
    grammar: &mut Grammar,
    extensions: Vec<Rule>,
    places: &Places,
    reach: &Reach,
    report: &mut Report,
) {
    for extension in in_order(extensions, reach) {
        let added = match places.first(&extension) {
            Some(first) => extend(&mut grammar.rules[first], extension, reach),
            None => Err(unknown(grammar, &extension, "define it with `::=`")),
        };
        grammar.has_gaps |= report.or_error(added).is_none();
    }
}

/// Refuses the rules that `#[cfg]` has left nothing, and to which no `|=` has added.
fn check_emptied(grammar: &mut Grammar, report: &mut Report) {
    for rule in &mut grammar.rules {
        if !rule.is_broken && rule.alternatives.iter().all(|alternative| alternative.level.is_some()) {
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
    mistake.help(match nearest(&name, &grammar.rule_names()) {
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
    if names_of(&rule.parameters) != names_of(&extension.parameters) {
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
