//! Turns the levels of `precedence` into binding powers.

use super::{Operator, Rule, RuleId};
use crate::{
    report::{Mistake, Report},
    syntax::Fixity,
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
        let has_left = steps.first().is_some_and(|item| item.calls(id));
        let has_right = steps.len() > 1 && steps[steps.len() - 1].calls(id);
        let name = &rule.name;
        let shape = match (fixity, has_left, has_right) {
            (Fixity::Prefix, false, true)
            | (Fixity::Postfix, true, false)
            | (Fixity::Nonassoc, true, true) => None,
            (Fixity::Left | Fixity::Right, ..) if has_left || has_right => None,
            (Fixity::Prefix, ..) => {
                Some(format!("ends with its operand and does not begin with one, as in `\"-\" {name}`"))
            }
            (Fixity::Postfix, ..) => {
                Some(format!("begins with its operand and does not end with one, as in `{name} \"!\"`"))
            }
            _ => Some(format!("has an operand at each edge, as in `{name} \"+\" {name}`")),
        };
        if let Some(shape) = shape {
            let meant = match (has_left, has_right) {
                (true, true) => "a `left`, `right` or `nonassoc` level",
                (true, false) => "a `postfix` level",
                (false, true) => "a `prefix` level",
                (false, false) => "the `atom` level",
            };
            if !rule.is_broken && !steps.iter().any(|item| matches!(item.node, super::Node::Broken)) {
                let mistake = Mistake::new(
                    alternative.syntax.place,
                    format!("an operator in a `{fixity}` level {shape}"),
                );
                report.error(mistake.help(format!("move this alternative to {meant}")));
            }
            is_right = false;
        }
        let power = 2 * (level as u16 + 1);
        let groups_left = matches!(fixity, Fixity::Left | Fixity::Nonassoc);
        alternative.operator = Operator {
            left: if has_left { power + 1 } else { 0 },
            right: if has_right { power + u16::from(groups_left) } else { 0 },
            is_nonassoc: fixity == Fixity::Nonassoc,
        };
    }
    is_right
}
