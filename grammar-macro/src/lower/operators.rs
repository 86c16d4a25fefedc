//! Turns the levels of `precedence` into binding powers.

use proc_macro2::Ident;

use super::{Alternative, Item, Node, Operator, Rule, RuleId};
use crate::{
    report::{Mistake, Report},
    syntax::{Count, Ending, Fixity, Kind},
    vecs::CollectVec,
};

/// Gives each alternative its operator; false if one does not suit its level.
pub fn assign(rule: &mut Rule<'_>, id: RuleId, report: &mut Report) -> bool {
    let Some(levels) = &rule.syntax.levels else { return true };
    rule.is_chain = true;
    let mut is_right = true;
    for index in 0..rule.alternatives.len() {
        let alternative = &rule.alternatives[index];
        let Some(level) = alternative.syntax.level else { continue };
        let Some(&fixity) = levels.get(level) else { continue };
        let steps = alternative.steps();
        let limit = limit(&steps);
        let mut edges = Edges::of(&steps, id);
        edges.has_right &= fixity != Fixity::Postfix || limit.is_none();
        // In `e ".." e?`, the option is no operand, but the level says that it was meant as one.
        let is_misread = fixity == Fixity::Nonassoc && !edges.has_right && hides_right_operand(&steps, id);
        if !edges.suit(fixity) || is_misread {
            is_right = false;
            if !rule.is_broken && !steps.iter().any(|item| matches!(item.node, Node::Broken)) {
                report.error(misplaced(alternative, fixity, id, &rule.name));
            }
        }
        if edges.has_left && steps[0].is_captured {
            is_right = false;
            report.error(
                Mistake::new(steps[0].syntax.place, "`@same` cannot refer to an operand")
                    .note("how far an operand reaches is known only after the operator")
                    .help("compare the two in a `=>?` action"),
            );
        }
        let mut operator = edges.operator(level, fixity);
        if edges.has_right
            && let Some(limit) = limit
            && let Some(floor) = rule.syntax.level(limit)
            && floor > rule.floor
        {
            operator.floor = power_of(floor);
        }
        rule.alternatives[index].operator = operator;
    }
    is_right
}

/// The level that the last step names, as in `e::level`.
fn limit<'s>(steps: &[&Item<'s>]) -> Option<&'s Ident> {
    match &steps.last()?.syntax.kind {
        Kind::Level(_, limit) => Some(limit),
        _ => None,
    }
}

fn misplaced(alternative: &Alternative<'_>, fixity: Fixity, id: RuleId, name: &str) -> Mistake {
    let shape = match fixity {
        Fixity::Prefix => format!("ends with its operand and does not begin with one, as in `\"-\" {name}`"),
        Fixity::Postfix => format!("begins with its operand and does not end with one, as in `{name} \"!\"`"),
        _ => format!("has an operand at each edge, as in `{name} \"+\" {name}`"),
    };
    Mistake::new(alternative.syntax.place, format!("an operator in a `{fixity}` level {shape}")).help(cure(
        alternative,
        fixity,
        id,
        name,
    ))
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

    fn operator(self, level: usize, fixity: Fixity) -> Operator {
        let power = power_of(level);
        let groups_left = matches!(fixity, Fixity::Left | Fixity::Nonassoc);
        Operator {
            left: if self.has_left { power + 1 } else { 0 },
            right: if self.has_right { power + u16::from(groups_left) } else { 0 },
            is_nonassoc: fixity == Fixity::Nonassoc,
            floor: 0,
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
    let hides_left = !edges.has_left && hides_operand(&steps, id);
    let hides_right = !edges.has_right && hides_right_operand(&steps, id);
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
    let steps = alternative.steps();
    let forms = forms(&steps, id);
    let ids = |items: &[&Item<'_>]| items.iter().map(|item| item.id).collect_vec();
    let is_as_written = forms.len() == 1 && ids(&forms[0]) == ids(&steps);
    if is_as_written || forms.len() > MAX_FORMS {
        return None;
    }
    let (mut placed, mut has_stayer) = (Vec::new(), false);
    for form in &forms {
        let (edges, text) =
            (Edges::of(form, id), form.iter().map(|item| labelled(item)).collect_vec().join(" "));
        let stays = match fixity {
            Some(fixity) => edges.suit(fixity),
            None => !edges.has_left && !edges.has_right,
        };
        has_stayer |= stays;
        placed.push(if stays { format!("`{text}` here") } else { format!("`{text}` in {}", edges.level()) });
    }
    if !has_stayer {
        return None;
    }
    let endings = if let Ending::None = alternative.syntax.ending { "" } else { ", each with its own `=>`" };
    Some(format!(
        "only `{name}` alone is an operand, so write each form out{endings}: {}",
        placed.join(", and ")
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
            let mut form = beginning.clone();
            form.extend_from_slice(middle);
            form.extend_from_slice(end);
            if form.is_empty() || form.len() == 1 && form[0].calls(id) {
                return Vec::new();
            }
            forms.push(form);
        }
    }
    forms
}

fn cases<'a, 's>(item: &'a Item<'s>, id: RuleId) -> Vec<Vec<&'a Item<'s>>> {
    match &item.node {
        Node::Repeat(inner, Count::Optional) if has_call(item, id) => {
            let mut cases = cases(inner, id);
            cases.push(Vec::new());
            cases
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

fn hides_right_operand(steps: &[&Item<'_>], id: RuleId) -> bool {
    let mut inwards = steps.get(1..).unwrap_or_default().to_vec();
    inwards.reverse();
    hides_operand(&inwards, id)
}

/// Whether, from an edge inwards, the rule is met before anything that is sure to close it off.
fn hides_operand(steps: &[&Item<'_>], id: RuleId) -> bool {
    for item in steps {
        if has_call(item, id) {
            return true;
        }
        let may_be_empty = match item.node {
            Node::Repeat(_, count) => count.may_be_empty(),
            Node::Call(_) => item.is_silent,
            Node::Look { .. } | Node::Probe { .. } | Node::Aligned => true,
            _ => false,
        };
        if !may_be_empty {
            return false;
        }
    }
    false
}
