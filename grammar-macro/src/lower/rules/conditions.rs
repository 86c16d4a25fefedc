//! Lowers the items that depend on columns, and on what earlier items have read.

use proc_macro2::{Ident, TokenStream};

use super::{Lowering, Scope, templates::parameter};
use crate::{
    lower::{Item, Length, Node},
    report::{Mistake, nearest},
    syntax::{self, Input, Kind, RuleType, Setting, is_same_name, name_of},
    vecs::CollectVec,
};

/// A label that later items can refer to.
pub(super) struct Label<'s> {
    name: &'s Ident,
    id: usize,
    is_number: bool,
    is_span: bool,
    is_broken: bool,
}

impl<'s> Label<'s> {
    pub fn of(item: &Item<'s>) -> Option<Label<'s>> {
        Some(Label {
            name: item.label?,
            id: item.id,
            is_number: matches!(item.node, Node::Number(..)),
            is_span: matches!(item.node, Node::Span),
            is_broken: matches!(item.node, Node::Broken),
        })
    }
}

const EARLIER: &str = "the label must stand earlier in the same alternative, or in one around it in the same rule; a template's argument sees no label outside it";

impl<'s> Lowering<'s, '_> {
    pub(super) fn condition(
        &mut self,
        item: &'s syntax::Item,
        scope: &Scope<'s>,
    ) -> Result<Node<'s>, Mistake> {
        if let Kind::Counted(inner, label) = &item.kind {
            let number = self
                .number_labelled(label)
                .map_err(|mistake| mistake.help(format!("if this is an action, write `=> {{ {label} }}`")))?;
            let inner = Box::new(self.repeated(inner, scope)?);
            return Ok(number.map_or(Node::Broken, |number| Node::Counted(inner, number)));
        }
        self.check_input(item)?;
        Ok(match &item.kind {
            Kind::Within(Setting::Sized(length), cases) => {
                let length = self.length(item, length)?;
                let cases = self.cases(cases, scope)?;
                length.map_or(Node::Broken, |length| Node::Sized(length, cases))
            }
            Kind::Within(_, cases) => Node::Indent(self.cases(cases, scope)?),
            Kind::Number(terminal, function) => self.number(terminal, function.as_ref(), scope)?,
            Kind::Take(length) => self.length(item, length)?.map_or(Node::Broken, Node::Take),
            Kind::Same(name) => {
                let &Label { id, is_span, .. } = self.labelled(
                    name,
                    "item",
                    &format!("label the item that is meant, as in `{name}:word`"),
                )?;
                if is_span {
                    return Err(Mistake::new(
                        name.span(),
                        "`@same` cannot refer to `@span`, which matches nothing",
                    )
                    .help(format!("label the items that are meant, as in `{name}:@text(a b)`")));
                }
                self.captured.insert(id);
                Node::Same(id)
            }
            _ => Node::Aligned,
        })
    }

    fn check_input(&self, item: &syntax::Item) -> Result<(), Mistake> {
        let Input::Tokens(_) = self.grammar.syntax.input else { return Ok(()) };
        let (name, help) = match item.kind {
            Kind::Number(..) => {
                ("number", "match the token with a pattern, and check the count in a `=>?` action")
            }
            Kind::Take(_) => ("take", "for a fixed number of tokens, write `[_]{4}`"),
            Kind::Within(Setting::Sized(_), _) => ("sized", "check the length in a `=>?` action"),
            Kind::Same(_) => ("same", "compare the two tokens in a `=>?` action"),
            Kind::Aligned => ("aligned", "let your lexer give tokens where a block begins and ends"),
            _ => ("indent", "let your lexer give tokens where a block begins and ends"),
        };
        Err(Mistake::new(
            item.place,
            format!("`@{name}` is for `str` and `[u8]`, but this grammar reads tokens"),
        )
        .help(help))
    }

    /// The nearest label of this name. `what` it should label, and the `help`, are for when there is none.
    fn labelled(&self, name: &Ident, what: &str, help: &str) -> Result<&Label<'s>, Mistake> {
        if let Some(label) = self.labels.iter().rfind(|label| is_same_name(label.name, name)) {
            return Ok(label);
        }
        let mistake = Mistake::new(name.span(), format!("no {what} before this has the label `{name}`"));
        let known = self.labels.iter().map(|label| name_of(label.name)).collect_vec();
        Err(match nearest(&name_of(name), &known) {
            Some(meant) => mistake.help(format!("did you mean `{meant}`?")),
            None => mistake.note(EARLIER).help(help),
        })
    }

    /// The id of a `@number`; `None` if it has a mistake that has been reported.
    fn number_labelled(&mut self, name: &Ident) -> Result<Option<usize>, Mistake> {
        let help = format!("read it first, as in `{name}:@number(r\"[0-9]+\")`");
        let &Label { id, is_number, is_broken, .. } = self.labelled(name, "`@number`", &help)?;
        if !is_number && !is_broken {
            return Err(Mistake::new(name.span(), format!("`{name}` is not the label of a `@number`"))
                .note("actions run after the parse is found, so their values cannot steer it")
                .help(format!("write `{name}:@number(terminal)`, or `{name}:@number(terminal, function)` if it is not decimal")));
        }
        self.counted.insert(id);
        Ok(is_number.then_some(id))
    }

    fn length(&mut self, item: &syntax::Item, length: &syntax::Length) -> Result<Option<Length>, Mistake> {
        let terminals = &self.grammar.terminals;
        if terminals.blocks[self.lexer].is_some() && !self.is_for_type {
            let name = if let Kind::Take(_) = item.kind { "take" } else { "sized" };
            let message = format!(
                "`@{name}` counts bytes, but the lexer `{}` cuts tokens here",
                terminals.lexer_name(self.lexer)
            );
            return Err(Mistake::new(item.place, message)
                .help(format!("read it without a lexer: `@with(none, {item:#})`")));
        }
        Ok(match length {
            syntax::Length::Fixed(length) => Some(Length::Fixed(*length)),
            syntax::Length::Label(name) => self.number_labelled(name)?.map(Length::Read),
        })
    }

    fn number(
        &mut self,
        written: &'s syntax::Item,
        function: Option<&'s TokenStream>,
        scope: &Scope<'s>,
    ) -> Result<Node<'s>, Mistake> {
        let (mut item, mut named) = (self.item(written, scope), None);
        if let Node::Call(rule) = item.node
            && let Some(only) = sole_item(self.grammar.rules[rule].syntax)
        {
            let around = std::mem::replace(&mut self.lexer, self.grammar.rules[rule].lexer);
            (item, named) = (self.item(only, &Scope::default()), Some(rule));
            self.lexer = around;
        }
        match item.node {
            Node::Terminal(id, _) if written.label.is_none() => Ok(Node::Number(id, function, named)),
            Node::Broken => Ok(Node::Broken),
            _ => {
                let shown = parameter(written.bare(), scope).map_or(written, |argument| argument.item);
                Err(Mistake::new(shown.place, format!("`@number` takes one terminal, and `{shown:#}` is not one"))
                    .help("write a regex, as in `n:@number(r\"[0-9]+\")`, or a rule without a type that is just one"))
            }
        }
    }
}

/// The terminal that is a rule's whole body, if it has no type.
fn sole_item(rule: &syntax::Rule) -> Option<&syntax::Item> {
    let only = syntax::sole_item(&rule.alternatives)?;
    let is_terminal = matches!(only.bare().kind, Kind::Terminal(_));
    if is_terminal && matches!(rule.ty, RuleType::Slice) { Some(only) } else { None }
}
