//! Turns the levels of `precedence` into binding powers.

use super::{Alternative, Item, Node, Operator, Rule, RuleId};
use crate::vecs::CollectVec;
use crate::{
    report::{Mistake, Report},
    syntax::{Count, Ending, Fixity, Kind, join},
};

/// Gives each alternative its operator; false if one does not suit its level.
pub fn assign(rule: &mut Rule<'_>, id: RuleId, report: &mut Report) -> bool {
    let Some(levels) = &rule.syntax.levels else { return true };
    rule.is_chain = true;
    let mut is_right = true;
    for alternative in &mut rule.alternatives {
        let Some((level, &fixity)) =
            alternative.syntax.level.and_then(|level| Some((level, levels.get(level)?)))
        else {
            continue;
        };
        let steps = alternative.steps();
        let limit = steps
            .last()
            .and_then(|last| if let Kind::Level(_, limit) = &last.syntax.kind { Some(limit) } else { None });
        let mut edges = Edges::of(&steps, id);
        edges.has_right &= fixity != Fixity::Postfix || limit.is_none();
        let floor = limit
            .and_then(|limit| rule.syntax.level(limit))
            .filter(|&floor| edges.has_right && floor > rule.floor);
        let name = &rule.name;
        // In `e ".." e?`, the option is no operand, but the level says that it was meant as one.
        let is_misread = fixity == Fixity::Nonassoc
            && !edges.has_right
            && hides_operand(steps.iter().skip(1).rev().copied(), id);
        if !edges.suit(fixity) || is_misread {
            if !rule.is_broken && !steps.iter().any(|item| matches!(item.node, Node::Broken)) {
                let shape = match fixity {
                    Fixity::Prefix => {
                        format!("ends with its operand and does not begin with one, as in `\"-\" {name}`")
                    }
                    Fixity::Postfix => {
                        format!("begins with its operand and does not end with one, as in `{name} \"!\"`")
                    }
                    _ => format!("has an operand at each edge, as in `{name} \"+\" {name}`"),
                };
                let mistake = Mistake::new(
                    alternative.syntax.place,
                    format!("an operator in a `{fixity}` level {shape}"),
                );
                report.error(mistake.help(cure(alternative, fixity, id, name)));
            }
            is_right = false;
        }
        if edges.has_left && steps[0].is_captured {
            is_right = false;
            report.error(
                Mistake::new(steps[0].syntax.place, "`@same` cannot refer to an operand")
                    .note("how far an operand reaches is known only after the operator")
                    .help("compare the two in a `=>?` action"),
            );
        }
        let power = power_of(level);
        let groups_left = matches!(fixity, Fixity::Left | Fixity::Nonassoc);
        alternative.operator = Operator {
            left: if edges.has_left { power + 1 } else { 0 },
            right: if edges.has_right { power + u16::from(groups_left) } else { 0 },
            is_nonassoc: fixity == Fixity::Nonassoc,
            floor: floor.map_or(0, power_of),
        };
    }
    is_right
}

fn power_of(level: usize) -> u16 {
    2 * (level as u16 + 1)
}

/// Where an alternative has operands.
#[derive(Clone, Copy)]
struct Edges {
    has_left: bool,
    has_right: bool,
}

impl Edges {
    fn of(steps: &[&Item<'_>], id: RuleId) -> Edges {
        Edges {
            has_left: steps.first().is_some_and(|item| item.calls(id)),
            has_right: steps.len() > 1 && steps[steps.len() - 1].calls(id),
        }
    }

    fn suit(self, fixity: Fixity) -> bool {
        match fixity {
            Fixity::Prefix => !self.has_left && self.has_right,
            Fixity::Postfix => self.has_left && !self.has_right,
            Fixity::Nonassoc => self.has_left,
            Fixity::Left | Fixity::Right => self.has_left || self.has_right,
        }
    }

    fn level(self) -> &'static str {
        match (self.has_left, self.has_right) {
            (true, true) => "a `left`, `right` or `nonassoc` level",
            (true, false) => "a `postfix` level",
            (false, true) => "a `prefix` level",
            (false, false) => "the `atom` level",
        }
    }
}

/// What to do with an alternative that does not suit its level. Moving it is wrong if it has an
/// operand in disguise, as that would then be a whole expression.
fn cure(alternative: &Alternative<'_>, fixity: Fixity, id: RuleId, name: &str) -> String {
    if let Some(forms) = written_out(alternative, Some(fixity), id, name) {
        return forms;
    }
    let steps = alternative.steps();
    let edges = Edges::of(&steps, id);
    let hides_left = !edges.has_left && hides_operand(steps.iter().copied(), id);
    let hides_right = !edges.has_right && hides_operand(steps.iter().skip(1).rev().copied(), id);
    let moving = format!("move this alternative to {}", edges.level());
    if hides_left || hides_right {
        format!(
            "to keep its precedence, put `{name}` alone at the very edge; only if it is to take a whole `{name}` there, {moving}"
        )
    } else {
        moving
    }
}

/// Advises to write out the forms of an alternative, if one of them can stay in its level, which has
/// this fixity unless it is that of the atoms.
pub fn written_out(
    alternative: &Alternative<'_>,
    fixity: Option<Fixity>,
    id: RuleId,
    name: &str,
) -> Option<String> {
    let forms = forms(&alternative.steps(), id);
    let stays =
        |edges: Edges| fixity.map_or(!edges.has_left && !edges.has_right, |fixity| edges.suit(fixity));
    let is_as_written = matches!(&forms[..], [only] if only.iter().map(|item| item.id).eq(alternative.steps().iter().map(|item| item.id)));
    if is_as_written || forms.len() > MAX_FORMS || !forms.iter().any(|form| stays(Edges::of(form, id))) {
        return None;
    }
    let placed = forms.iter().map(|form| {
        let (edges, text) = (Edges::of(form, id), join(form.iter().map(|item| labelled(item)), " "));
        if stays(edges) { format!("`{text}` here") } else { format!("`{text}` in {}", edges.level()) }
    });
    let endings = if let Ending::None = alternative.syntax.ending { "" } else { ", each with its own `=>`" };
    Some(format!(
        "only `{name}` alone is an operand, so write each form out{endings}: {}",
        join(placed, ", and ")
    ))
}

fn labelled(item: &Item<'_>) -> String {
    let written = format!("{:#}", item.syntax);
    match item.label {
        Some(label) if item.syntax.label.is_none() => format!("{label}:{written}"),
        _ => written,
    }
}

const MAX_FORMS: usize = 4;

/// The sequences that the steps stand for, with options and groups at the edges written out if they
/// have the rule in them. None if one would be empty, or only an operand.
fn forms<'a, 's>(steps: &[&'a Item<'s>], id: RuleId) -> Vec<Vec<&'a Item<'s>>> {
    let [first, middle @ .., last] = steps else { return Vec::new() };
    let mut forms = Vec::new();
    for beginning in cases(first, id).iter().take(MAX_FORMS + 1) {
        for end in cases(last, id).iter().take(MAX_FORMS + 1) {
            forms.push([beginning, middle, end].concat());
        }
    }
    if forms.iter().any(|form| form.iter().all(|item| item.calls(id)) && form.len() < 2) {
        forms.clear();
    }
    forms
}

fn cases<'a, 's>(item: &'a Item<'s>, id: RuleId) -> Vec<Vec<&'a Item<'s>>> {
    match &item.node {
        Node::Repeat(inner, Count::Optional) if has_call(item, id) => {
            [cases(inner, id), vec![Vec::new()]].concat()
        }
        Node::Group(cases) if has_call(item, id) => cases.iter().map(Alternative::steps).collect_vec(),
        _ => vec![vec![item]],
    }
}

fn has_call(item: &Item<'_>, id: RuleId) -> bool {
    let mut found = false;
    item.walk(&mut |part| found |= part.calls(id));
    found
}

/// Whether, from an edge inwards, the rule is met before anything that is sure to close it off.
fn hides_operand<'a, 's: 'a>(steps: impl Iterator<Item = &'a Item<'s>>, id: RuleId) -> bool {
    for item in steps {
        if has_call(item, id) {
            return true;
        }
        let may_be_empty = match item.node {
            Node::Repeat(_, count) => matches!(count, Count::Optional | Count::Between(0, _)),
            Node::Call(_) => item.is_silent,
            Node::Look(..) | Node::Probe(..) | Node::Aligned => true,
            _ => false,
        };
        if !may_be_empty {
            return false;
        }
    }
    false
}
