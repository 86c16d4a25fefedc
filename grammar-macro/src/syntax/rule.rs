//! Parses a rule. A mistake in it does not lose the rules around it.

use proc_macro2::{Delimiter, Ident, TokenTree};

use super::{
    Alternative, Attributes, Fixity, Input, Rule, RuleType, fragment, habit, is_same_name,
    item::{self, Within},
    name_of,
    tokens::{Tokens, from_syn, inside},
};
use crate::report::{Mistake, Report, nearest};
use crate::vecs::{CollectVec, PushAll};

/// What other tools write for `::=`.
const DEFINERS: [&str; 7] = [":=", "<-", "->", "=>", "==", "=", ":"];

/// Takes at least one token. `None` if the rule has not even a name.
pub fn parse(tokens: &mut Tokens<'_>, input: &Input, source: usize, report: &mut Report) -> Option<Rule> {
    let text = &mut tokens.clone().until(|tokens| tokens.sees(";"));
    let next_rule = next_rule(text);
    let is_unended = next_rule.is_some() || text.rest.len() == tokens.rest.len();
    text.rest = &text.rest[..next_rule.unwrap_or(text.rest.len())];
    tokens.take(text.rest.len());
    let end = tokens.previous;

    let attributes = Attributes::parse(text, report);
    let visibility = text.visibility();
    let name = name(text, report)?;
    let (parameters, alternatives) = Default::default();
    let mut rule = Rule {
        attributes,
        visibility,
        name,
        parameters,
        ty: RuleType::Slice,
        alternatives,
        levels: None,
        level_labels: Vec::new(),
        is_broken: false,
        source,
        is_extension: false,
        extensions: Vec::new(),
    };
    let parsed = header(text, &mut rule, report).and_then(|()| body(text, &mut rule, input, report));
    rule.is_broken |= report.or_error(parsed).is_none();
    if is_unended && !rule.is_broken {
        report.error(
            Mistake::new(end, format!("the rule `{}` has no `;` at its end", name_of(&rule.name)))
                .help("add `;` after this"),
        );
    }
    if let Some((name, span)) = rule.attributes.only_for_grammars() {
        report.error(Mistake::new(span, format!("`#[{name}]` belongs on the grammar, not on a rule")));
    }
    if let Some(span) = rule
        .attributes
        .spanned
        .take_if(|_| matches!(rule.ty, RuleType::Slice) && !rule.is_extension && !rule.is_broken)
    {
        let slice = match input {
            Input::Str => "&str",
            Input::Bytes => "&[u8]",
            Input::Tokens(_) => "&[..]",
        };
        report.error(Mistake::new(span, "`#[spanned]` is for a rule with a type").help(format!(
            "for the input that it matched, write `{}: {slice} ::= @text(...);`",
            rule.head()
        )));
    }
    if rule.is_extension {
        rule.is_broken |= report.or_error(check_extension(&rule)).is_none();
    }
    relax_expectations(&mut rule);
    Some(rule)
}

fn check_extension(rule: &Rule) -> Result<(), Mistake> {
    let (span, what) = match rule.attributes.unshared() {
        Some(span) => (span, "this attribute"),
        None if rule.is_public() => (rule.name.span(), "`pub`"),
        None if !matches!(rule.ty, RuleType::Slice) => (rule.name.span(), "a type"),
        None if rule.levels.is_some() => (rule.name.span(), "`precedence`"),
        None => return Ok(()),
    };
    Err(Mistake::new(span, format!("`|=` only adds alternatives, so it cannot have {what}"))
        .help("leave it out; to change more than that, write the whole rule again, with `#[replace]`"))
}

/// A rule's lint levels are copied to its type, to each instance and to its `pub` function. An
/// `expect` stays on the rule functions only if it cannot be meant for another copy.
fn relax_expectations(rule: &mut Rule) {
    let (is_public, is_copied) = (rule.is_public(), rule.generates_type() || !rule.parameters.is_empty());
    for level in &mut rule.attributes.lints {
        if is_copied && !level.is_of_actions() || is_public && level.is_of_entry() {
            *level = level.relaxed();
        }
    }
}

/// Where a second rule begins, if a `;` is missing.
fn next_rule(text: &Tokens<'_>) -> Option<usize> {
    let mut definers = (0..text.rest.len()).filter(|&index| text.after(index).sees("::="));
    let (first, second) = (definers.next()? + 3, definers.next()?);
    let is_header = |&start: &usize| {
        let header = &mut Tokens::new(&text.rest[start..second], text.previous);
        super::attribute::raw(header);
        header.visibility();
        header.ident().is_some()
            && parameters(header).is_ok()
            && (header.is_empty() || header.eat(":") && rule_type(*header).is_ok())
    };
    (first.max(second.saturating_sub(256))..second).find(is_header)
}

fn name(text: &mut Tokens<'_>, report: &mut Report) -> Option<Ident> {
    let first = text.span();
    if let Some(name) = habit::bracketed_name(text) {
        report.error(
            Mistake::new(text.since(first), "a rule's name has no angle brackets")
                .help(format!("write `{name}`")),
        );
        return Some(Ident::new(&name, first));
    }
    if let Some((name, mistake)) = habit::hyphenated_name(text) {
        report.error(mistake);
        return Some(Ident::new(&name, first));
    }
    if ["rule", "fn", "let"].iter().any(|word| text.sees_word(word)) && text.after(1).peek_ident().is_some() {
        report.error(
            Mistake::new(text.span(), "a rule begins with its name")
                .help("write `name ::= ...;` or `name: Type ::= ...;`"),
        );
        text.take(1);
    }
    let name = text
        .ident()
        .ok_or_else(|| text.expected("the name of a rule").help("a rule looks like `name ::= \"text\";`"));
    report.or_error(name)
}

fn header(text: &mut Tokens<'_>, rule: &mut Rule, report: &mut Report) -> Result<(), Mistake> {
    if !text.sees("<-") {
        rule.parameters = parameters(text)?;
    }
    let is_ours = |text: &Tokens<'_>| text.sees("::=") || text.sees("|=");
    let has_definer = text.clone().until(is_ours).rest.len() < text.rest.len();
    let is_definer = |text: &Tokens<'_>| {
        if has_definer {
            is_ours(text)
        } else {
            DEFINERS[..6].iter().any(|other| text.sees(other)) && !text.sees("=>")
        }
    };
    if text.sees(":") && !is_definer(text) {
        let mut after = text.after(1);
        after.previous = text.span();
        match rule_type(after.until(is_definer)) {
            Ok(ty) if !after.is_empty() => (rule.ty, *text) = (ty, after),
            Err(mistake) if has_definer => return Err(mistake),
            // As in yacc, the `:` is the definer.
            _ => {}
        }
    }
    rule.is_extension = text.eat("|=");
    if rule.is_extension || text.eat("::=") {
        return Ok(());
    }
    let spelling = match rule.ty {
        RuleType::Slice => format!("write `{} ::= ...;`, or with a type `{0}: Type ::= ...;`", rule.head()),
        _ => "write `::=` after the type".into(),
    };
    let Some(other) = DEFINERS.into_iter().find(|other| text.sees(other)).filter(|_| !has_definer) else {
        return Err(text.expected("`::=`").help(spelling));
    };
    let first = text.span();
    text.eat(other);
    report.error(
        Mistake::new(text.since(first), format!("a rule is defined with `::=`, not `{other}`"))
            .help(spelling),
    );
    Ok(())
}

fn parameters(text: &mut Tokens<'_>) -> Result<Vec<Ident>, Mistake> {
    let mut parameters: Vec<Ident> = Vec::new();
    if text.eat("<") {
        while !text.eat(">") {
            let parameter = text.ident().ok_or_else(|| text.expected("the name of a parameter"))?;
            if parameters.iter().any(|other| is_same_name(other, &parameter)) {
                return Err(Mistake::new(
                    parameter.span(),
                    format!("the parameter `{parameter}` is declared twice"),
                ));
            }
            parameters.push(parameter);
            if !text.eat(",") && !text.sees(">") {
                return Err(text.expected("`,` or `>`"));
            }
        }
    }
    Ok(parameters)
}

fn rule_type(mut text: Tokens<'_>) -> Result<RuleType, Mistake> {
    if text.is_empty() {
        return Err(text.expected("the rule's type"));
    }
    let is_enum = text.eat_word("enum");
    if !is_enum && !text.eat_word("struct") {
        let end = text.rest.last().map_or(text.previous, TokenTree::span);
        // syn recurses once for each level of a type.
        if text.rest.len() > 256 {
            return Err(Mistake::new(text.span(), "this type is too long").help("give it a name with `type`"));
        }
        let place = crate::report::Place { first: text.span(), last: end };
        let ty = fragment::in_type(text.stream());
        syn::parse2::<syn::Type>(ty.clone())
            .map_err(|error| Mistake::new(place, format!("expected the rule's type: {error}")))?;
        return Ok(RuleType::Written(ty));
    }
    if text.peek_ident().is_none() {
        return Err(text.expected("the name of the type to generate"));
    }
    let name = syn::parse2(text.take(1).iter().cloned().collect()).map_err(from_syn)?;
    if !text.is_empty() {
        return Err(text
            .expected("`::=`")
            .note("a generated type is given `'i` and the grammar's generics if its fields need them"));
    }
    Ok(if is_enum { RuleType::Enum(name) } else { RuleType::Struct(name) })
}

fn body(text: &mut Tokens<'_>, rule: &mut Rule, input: &Input, report: &mut Report) -> Result<(), Mistake> {
    let block = text.after(1).peek_group(Delimiter::Brace).filter(|_| text.sees_word("precedence"));
    let Some(block) = block.filter(|block| !item::is_count(block)) else {
        (rule.alternatives, rule.is_broken) = alternatives(text, input, report);
        return Ok(());
    };
    text.take(2);
    rule.levels = Some(Vec::new());
    inside(block, |block| levels(block, rule, input, report))?;
    if text.is_empty() {
        Ok(())
    } else {
        Err(text
            .expected("`;`")
            .note("`precedence` is a rule's whole body; other alternatives go in its `atom` level"))
    }
}

/// The alternatives that can be read, and whether any could not.
fn alternatives(text: &mut Tokens<'_>, input: &Input, report: &mut Report) -> (Vec<Alternative>, bool) {
    let parsed = item::alternatives(text, Within::rule(input));
    let count = parsed.len();
    let alternatives: Vec<Alternative> =
        parsed.into_iter().filter_map(|parsed| report.or_error(parsed)).collect_vec();
    let is_broken = alternatives.len() < count;
    (alternatives, is_broken)
}

fn levels(text: &mut Tokens<'_>, rule: &mut Rule, input: &Input, report: &mut Report) -> Result<(), Mistake> {
    const NAMES: [&str; 6] = ["left", "right", "nonassoc", "prefix", "postfix", "atom"];
    const FIXITIES: [Fixity; 5] =
        [Fixity::Left, Fixity::Right, Fixity::Nonassoc, Fixity::Prefix, Fixity::Postfix];
    const MOST: usize = 1000;
    let levels = rule.levels.get_or_insert_default();
    loop {
        if text.is_empty() {
            return Err(Mistake::new(text.previous, "`precedence` has no `atom` level")
                .help("end it with the operands themselves, as in `atom { number | \"(\" expr \")\" }`"));
        }
        if levels.len() > MOST {
            return Err(Mistake::new(text.span(), format!("`precedence` has more than {MOST} levels")));
        }
        if !super::attribute::is_on(text) {
            text.until(|text| text.peek_group(Delimiter::Brace).is_some());
            text.take(1);
            continue;
        }
        if text.after(1).sees(":")
            && let Some(label) = text.ident()
        {
            text.take(1);
            if label == "atom" || rule.level_labels.iter().any(|(other, _)| is_same_name(other, &label)) {
                return Err(Mistake::new(label.span(), format!("`{label}` names another level already"))
                    .help("choose another label"));
            }
            rule.level_labels.push((label, levels.len()));
        }
        let Some(kind) = NAMES.iter().position(|name| text.eat_word(name)) else {
            let mistake = text.expected("`left`, `right`, `nonassoc`, `prefix`, `postfix` or `atom`");
            let meant = text.peek_ident().and_then(|word| nearest(&word.to_string(), NAMES));
            return Err(meant
                .into_iter()
                .fold(mistake, |mistake, meant| mistake.help(format!("did you mean `{meant}`?"))));
        };
        let block =
            text.group(Delimiter::Brace).ok_or_else(|| text.expected("the level's alternatives in `{ }`"))?;
        let (alternatives, is_broken) = inside(block, |block| alternatives(block, input, report));
        let level = (kind < FIXITIES.len()).then_some(levels.len());
        rule.is_broken |= is_broken;
        rule.alternatives
            .push_all(alternatives.into_iter().map(|alternative| Alternative { level, ..alternative }));
        match level {
            Some(_) => levels.push(FIXITIES[kind]),
            None if text.is_empty() => return Ok(()),
            None => {
                return Err(Mistake::new(text.span(), "`atom` must be the last level")
                    .note("levels run from loosest to tightest"));
            }
        }
    }
}
