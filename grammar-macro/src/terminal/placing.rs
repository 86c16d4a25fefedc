//! Gives each lexer its terminals, and then builds the lexers.

use proc_macro2::Ident;

use super::{
    Key, Keys, Lexer, LexerId, Matcher, Role, Terminal, TerminalId, Terminals, UNKNOWN, written::Written,
};
use crate::{
    hash::Map,
    report::{Mistake, Report},
    sort,
    syntax::{self, Input, is_same_name},
};

impl<'s> Terminals<'s> {
    /// No lexer has any terminal yet.
    pub fn new(grammar: &'s syntax::Grammar, report: &mut Report) -> Terminals<'s> {
        let mut blocks = vec![grammar.default_lexer()];
        for lexer in &grammar.lexers {
            if lexer.name.is_some() {
                blocks.push(Some(lexer));
            }
        }
        if blocks[0].is_some() && grammar.uses_lexer_none() {
            blocks.push(None);
        }
        Terminals {
            all: Vec::new(),
            blocks,
            lexers: Vec::new(),
            keys: Keys::default(),
            is_wide: matches!(grammar.input, Input::Str),
            written: Written::new(grammar, report),
            ids: Map::default(),
        }
    }

    pub fn lexer_named(&self, name: &Ident) -> Option<LexerId> {
        if name == "default" {
            return Some(0);
        }
        self.blocks.iter().position(|block| match block {
            None => name == "none",
            Some(block) => block.name.as_ref().is_some_and(|own| is_same_name(own, name)),
        })
    }

    /// What `@with` calls a lexer.
    pub fn lexer_name(&self, lexer: LexerId) -> String {
        match self.blocks[lexer] {
            None => "none".into(),
            Some(syntax::Lexer { name: None, .. }) => "default".into(),
            Some(syntax::Lexer { name: Some(name), .. }) => name.to_string(),
        }
    }

    /// Gives the default lexer all terminals, also those of templates that are never used.
    pub fn place_all(&mut self) {
        for origin in 0..self.written.all.len() {
            let Terminal { syntax, role, .. } = self.written.all[origin];
            if self.check(syntax, 0, role).is_ok() {
                self.place(syntax, 0, role);
            }
        }
    }

    /// Refuses a terminal that the lexer cannot have.
    pub fn check(&self, terminal: &syntax::Terminal, lexer: LexerId, role: Role) -> Result<(), Mistake> {
        if self.blocks[lexer].is_none() {
            return Ok(());
        }
        let Some(origin) = self.written.origin(terminal) else { return Ok(()) };
        let (own, text) = (&self.written.all[origin], &terminal.text);
        let without = "or read it without a lexer, as in `@with(none, ...)`";
        if matches!(own.matcher, Matcher::Pattern(_)) && !terminal.is_any() {
            let message = format!(
                "`{text}` matches one byte, but the lexer `{}` cuts tokens here",
                self.lexer_name(lexer)
            );
            return Err(
                Mistake::new(terminal.place, message).help(format!("write a literal or a regex; {without}"))
            );
        }
        if !own.is_nullable() {
            return Ok(());
        }
        let absent = match role {
            Role::Skip => "what is skipped may be absent anyway",
            _ => "where it may be absent, put `?` after it",
        };
        let mut mistake = Mistake::new(
            terminal.place,
            format!("`{text}` can match nothing, but a lexer's token cannot be empty"),
        )
        .help(format!("make it match something, with `+` for `*`; {absent}"));
        if self.is_mixed() && role != Role::Skip {
            mistake =
                mistake.help(without).note(format!("it is read by the lexer `{}`", self.lexer_name(lexer)));
        }
        Err(mistake)
    }

    /// The terminal under a lexer; `None` if it has a mistake that has been reported.
    pub fn place(&mut self, terminal: &syntax::Terminal, lexer: LexerId, role: Role) -> Option<TerminalId> {
        let origin = self.written.origin(terminal)?;
        if let Some(&id) = self.ids.get(&(origin, lexer)) {
            self.all[id].role = self.all[id].role.max(role);
            return Some(id);
        }
        let (id, mut own) = (self.all.len(), Terminal { lexer, role, ..self.written.all[origin].clone() });
        if terminal.is_any() && self.blocks[lexer].is_some() {
            (own.matcher, own.name) = (Matcher::AnyToken, "any token".into());
        }
        let is_twin =
            |other: &Terminal<'_>| other.lexer == lexer && self.written.all[other.origin].twin == own.twin;
        own.twin = if matches!(own.matcher, Matcher::Pattern(_)) {
            self.all.iter().position(is_twin).unwrap_or(id)
        } else {
            id
        };
        self.all.push(own);
        self.ids.insert((origin, lexer), id);
        Some(id)
    }

    /// Takes back the terminals from this one on.
    pub fn truncate(&mut self, count: usize) {
        self.ids.retain(&|_, &id| id < count);
        self.all.truncate(count);
    }

    /// Adds the skips, and builds the lexers and the keys.
    pub fn finish(&mut self, grammar: &syntax::Grammar, report: &mut Report) {
        for lexer in 0..self.blocks.len() {
            let Some(block) = self.blocks[lexer] else { continue };
            for skip in &block.skips {
                if report.or_error(self.check(skip, lexer, Role::Skip)).is_some() {
                    self.place(skip, lexer, Role::Skip);
                }
            }
        }
        let mut first_key = UNKNOWN + 1;
        for id in 0..self.blocks.len() {
            let Some(block) = self.blocks[id] else {
                self.lexers.push(None);
                continue;
            };
            let lexer = self.build_lexer(id, first_key).unwrap_or_else(|| {
                let name = block.name.as_ref().unwrap_or(&grammar.name);
                report.error(
                    Mistake::new(name.span(), "the lexer's automaton is too large")
                        .help("simplify the regexes that overlap, or use `@scan`"),
                );
                Lexer::stub(self.all.len(), first_key, self.is_wide)
            });
            first_key = lexer.keys().end;
            self.lexers.push(Some(lexer));
        }
        self.keys = Keys::new(self, grammar);
    }

    /// `None` if its automaton is too large.
    fn build_lexer(&self, lexer: LexerId, first_key: Key) -> Option<Lexer> {
        let mut members = Vec::new();
        for (id, terminal) in self.all.iter().enumerate() {
            if terminal.lexer == lexer && terminal.role != Role::Unused && terminal.dfa().is_some() {
                members.push(id);
            }
        }
        sort::by_key(&mut members, |&member| self.all[member].origin as u64);
        Lexer::new(&self.all, &members, first_key, self.is_wide)
    }
}
