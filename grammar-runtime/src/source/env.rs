//! Environments: all that a partial parse knows besides its state and its position.

use alloc::vec::Vec;

use crate::{
    set::{Digest, Set},
    table::Slot,
};

/// A margin, an end of the input, and the values that the present call keeps. Equal ones have one
/// number, so the engines can share what they find out under it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Env(pub u32);

impl Env {
    /// That of the start rule, and the only one in a grammar without context.
    pub const ROOT: Env = Env(0);
}

/// Where a partial parse is in the input.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub position: usize,
    pub env: Env,
}

impl Site {
    pub const START: Site = Site { position: 0, env: Env::ROOT };
}

/// The part of an environment that a call passes on to those that it makes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub margin: usize,
    /// The offset at which `@sized` makes the input end, or else `NO_END`.
    pub end: usize,
}

impl Bounds {
    pub const NO_END: usize = usize::MAX;
    pub const ROOT: Bounds = Bounds { margin: 0, end: Bounds::NO_END };
}

/// A value that a call keeps for later in its rule.
#[derive(Clone, Copy, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants describe their fields")]
pub enum Local {
    /// What a `@number` has read, or the margin or the end around an `@indent` or a `@sized`.
    Number(usize),
    /// The offsets of what an item has matched.
    Text { start: usize, end: usize },
    /// The rounds that are `left` of an `x{n}`. If a round can be empty, the last began at `since`.
    Rounds { left: usize, since: usize },
}

impl Local {
    /// In place of `since`.
    pub(crate) const NEVER: usize = usize::MAX;
}

/// A list of locals, as the index of its first link plus one; 0 is the empty list.
type Locals = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Link {
    slot: Slot,
    value: Local,
    rest: Locals,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Record {
    bounds: Bounds,
    locals: Locals,
}

impl Record {
    const ROOT: Record = Record { bounds: Bounds::ROOT, locals: 0 };
}

impl Digest for Link {
    fn digest(self) -> u64 {
        let (Local::Number(first) | Local::Text { start: first, .. } | Local::Rounds { left: first, .. }) =
            self.value;
        let second = match self.value {
            Local::Number(_) => 0,
            Local::Text { end, .. } | Local::Rounds { since: end, .. } => end,
        };
        mix([first as u64, second as u64, u64::from(self.slot) << 32 | u64::from(self.rest)])
    }
}

impl Digest for Record {
    fn digest(self) -> u64 {
        mix([self.bounds.margin as u64, self.bounds.end as u64, self.locals.into()])
    }
}

/// Numbers from the input come here, so every bit must count.
fn mix(parts: [u64; 3]) -> u64 {
    parts.into_iter().fold(0, |mixed: u64, part| {
        let product = (mixed ^ part).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        product ^ product >> 29
    })
}

/// All the environments of one input. The root is not stored.
#[derive(Default)]
pub(crate) struct Envs {
    links: Set<Link>,
    records: Set<Record>,
    /// For each record, what a call made in it begins with.
    inherited: Vec<Env>,
}

impl Envs {
    pub fn count(&self) -> usize {
        self.inherited.len()
    }

    #[inline]
    pub fn bounds(&self, env: Env) -> Bounds {
        self.record(env).bounds
    }

    #[inline]
    pub fn inherited(&self, env: Env) -> Env {
        env.0.checked_sub(1).map_or(Env::ROOT, |index| self.inherited[index as usize])
    }

    pub fn get(&self, env: Env, slot: Slot) -> Option<Local> {
        let mut link = self.link(self.record(env).locals)?;
        while link.slot != slot {
            link = self.link(link.rest)?;
        }
        Some(link.value)
    }

    pub fn make(&mut self, bounds: Bounds, values: &[(Slot, Local)]) -> Env {
        let locals = values.iter().fold(0, |rest, &(slot, value)| self.prepend(Link { slot, value, rest }));
        self.intern(Record { bounds, locals })
    }

    /// The environment with these bounds, and with another value in a slot, or none.
    pub fn change(&mut self, env: Env, bounds: Bounds, slot: Slot, value: Option<Local>) -> Env {
        let mut locals = self.record(env).locals;
        if self.get(env, slot).is_some() {
            locals = self.without(locals, slot);
        }
        if let Some(value) = value {
            locals = self.prepend(Link { slot, value, rest: locals });
        }
        self.intern(Record { bounds, locals })
    }

    fn without(&mut self, locals: Locals, slot: Slot) -> Locals {
        match self.link(locals) {
            None => 0,
            Some(link) if link.slot == slot => link.rest,
            Some(link) => {
                let rest = self.without(link.rest, slot);
                self.prepend(Link { rest, ..link })
            }
        }
    }

    #[inline]
    fn record(&self, env: Env) -> Record {
        env.0.checked_sub(1).map_or(Record::ROOT, |index| self.records.members()[index as usize])
    }

    fn link(&self, locals: Locals) -> Option<Link> {
        Some(self.links.members()[locals.checked_sub(1)? as usize])
    }

    fn prepend(&mut self, link: Link) -> Locals {
        self.links.insert(link) as Locals + 1
    }

    fn intern(&mut self, record: Record) -> Env {
        if record == Record::ROOT {
            return Env::ROOT;
        }
        let index = self.records.insert(record);
        let env = Env(index as u32 + 1);
        if index == self.inherited.len() {
            self.inherited.push(env);
            self.inherited[index] = self.intern(Record { locals: 0, ..record });
        }
        env
    }
}
