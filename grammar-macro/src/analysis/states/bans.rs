//! The operators that may not come next in a chain. The chain has a copy for each such set.

use crate::lower::Operator;

#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Bans {
    /// The `nonassoc` levels that are still open, by binding power, loosest first.
    nonassoc: Vec<u16>,
    /// The limited right operands that have not ended, outermost first. The floors rise.
    limits: Vec<Limit>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Limit {
    /// The operand ends at an operator whose left power is at most this.
    power: u16,
    floor: u16,
}

impl Bans {
    /// Those after an operator or an atom; `None` if it may not come here. `all` are the chain's operators.
    pub fn after(&self, operator: Operator, all: &[Operator]) -> Option<Bans> {
        let (mut bans, power) = (Bans::default(), operator.power());
        let is_atom = power == 0;
        for &limit in &self.limits {
            let lasts = if is_atom {
                limit.matters_after_operand(all)
            } else {
                operator.left == 0 || limit.power < operator.left
            };
            if lasts {
                bans.limits.push(limit);
            }
        }
        if is_atom {
            bans.nonassoc = self.nonassoc.clone();
            return Some(bans);
        }
        if operator.is_nonassoc && self.nonassoc.contains(&operator.left) || power < bans.floor() {
            return None;
        }
        // A looser operator ends the operand of a tighter one, or, as a prefix, stands between them.
        for &level in &self.nonassoc {
            if level < power {
                bans.nonassoc.push(level);
            }
        }
        if operator.is_nonassoc {
            bans.nonassoc.push(operator.left);
        }
        if operator.right > 0 {
            for limit in &mut bans.limits {
                limit.power = limit.power.min(operator.right);
            }
        }
        if operator.floor > bans.floor() {
            bans.limits.pop_if(|limit| limit.power == operator.right);
            bans.limits.push(Limit { power: operator.right, floor: operator.floor });
        }
        Some(bans)
    }

    fn floor(&self) -> u16 {
        self.limits.last().map_or(0, |limit| limit.floor)
    }
}

impl Limit {
    /// Whether it can still refuse anything. Forgetting it if not keeps the copies few.
    fn matters_after_operand(self, all: &[Operator]) -> bool {
        let is_refused = |other: &Operator| other.left > self.power && other.left < self.floor;
        let relies_on_it = |other: &Operator| other.right >= self.floor && other.floor < self.floor;
        all.iter().any(|other| is_refused(other) || relies_on_it(other))
    }
}
