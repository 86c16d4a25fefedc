//! Parses a rule. A mistake in it does not lose the rules around it.

use proc_macro2::{Ident, TokenTree};

use super::{
    Attributes, Input, Rule, RuleType, attribute, fragment, habit, is_same_name,
    item::{self, Within},
    lints, name_of, precedence,
    tokens::{Tokens, from_syn, inside},
    trees::stream_of,
};
use crate::report::{Mistake, Place, Report};

/// What other tools write for `::=`, but for yacc's `:`.
const DEFINERS: [&str; 6] = [":=", "<-", "->", "=>", "==", "="];

/// Takes at least one token. `None` if the rule has not even a name.
pub fn parse(tokens: &mut Tokens<'_>, input: &Input, source: usize, report: &mut Report) -> Option<Rule> {
    let statement = tokens.clone().until_sign(";");
    let text = &mut tokens.split_off(next_rule(&statement).unwrap_or(statement.rest.len()));
    let is_ended = text.rest.len() == statement.rest.len() && !tokens.is_empty();

    let mut rule = Rule {
        attributes: Attributes::parse(text, report),
        visibility: text.visibility(),
        name: name(text, report)?,
        parameters: Vec::new(),
        ty: RuleType::Slice,
        alternatives: Vec::new(),
        levels: None,
        level_labels: Vec::new(),
        is_broken: false,
        source,
        is_extension: false,
        extensions: Vec::new(),
    };
    let parsed = header(text, &mut rule, report).and_then(|()| body(text, &mut rule, input, report));
    rule.is_broken |= report.or_error(parsed).is_none();
    if !is_ended && !rule.is_broken {
        let message = format!("the rule `{}` has no `;` at its end", name_of(&rule.name));
        report.error(Mistake::new(tokens.previous, message).help("add `;` after this"));
    }
    check_attributes(&mut rule, input, report);
    if rule.is_extension {
        rule.is_broken |= report.or_error(check_extension(&rule)).is_none();
    }
    lints::relax_expectations(&mut rule);
    Some(rule)
}

fn check_attributes(rule: &mut Rule, input: &Input, report: &mut Report) {
    if let Some((name, span)) = rule.attributes.only_for_grammars() {
        report.error(Mistake::new(span, format!("`#[{name}]` belongs on the grammar, not on a rule")));
    }
    let has_no_type = matches!(rule.ty, RuleType::Slice) && !rule.is_extension && !rule.is_broken;
    if has_no_type && let Some(span) = rule.attributes.spanned.take() {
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

/// Where a second rule begins, if a `;` is missing.
fn next_rule(text: &Tokens<'_>) -> Option<usize> {
    let body = text.find("::=")? + "::=".len();
    let second = body + text.after(body).find("::=")?;
    let earliest = body.max(second.saturating_sub(256));
    (earliest..second).find(|&start| is_header(Tokens::new(&text.rest[start..second], text.previous)))
}

/// Whether the tokens can be all that a rule has before its `::=`.
fn is_header(mut text: Tokens<'_>) -> bool {
    attribute::raw(&mut text);
    text.visibility();
    text.ident().is_some()
        && parameters(&mut text).is_ok()
        && (text.is_empty() || text.eat(":") && rule_type(text).is_ok())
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
    let sees_keyword = text.sees_word("rule") || text.sees_word("fn") || text.sees_word("let");
    if sees_keyword && text.after(1).peek_ident().is_some() {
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
    let has_definer = text.find("::=").is_some() || text.find("|=").is_some();
    let is_definer = |text: &Tokens<'_>| {
        if has_definer { text.sees_any(&["::=", "|="]) } else { text.sees_any(&DEFINERS) && !text.sees("=>") }
    };
    if text.sees(":") && !is_definer(text) {
        let mut after = text.after(1);
        after.previous = text.span();
        match rule_type(after.until(&is_definer)) {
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
    let other = DEFINERS.iter().find(|other| text.sees(other)).unwrap_or(&":");
    if has_definer || !text.sees(other) {
        return Err(text.expected("`::=`").help(spelling));
    }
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
        return written_type(&text);
    }
    if text.peek_ident().is_none() {
        return Err(text.expected("the name of the type to generate"));
    }
    let name = syn::parse2(stream_of(text.take(1))).map_err(from_syn)?;
    if !text.is_empty() {
        return Err(text
            .expected("`::=`")
            .note("a generated type is given `'i` and the grammar's generics if its fields need them"));
    }
    Ok(if is_enum { RuleType::Enum(name) } else { RuleType::Struct(name) })
}

fn written_type(text: &Tokens<'_>) -> Result<RuleType, Mistake> {
    // syn recurses once for each level of a type.
    if text.rest.len() > 256 {
        return Err(Mistake::new(text.span(), "this type is too long").help("give it a name with `type`"));
    }
    let ty = fragment::in_type(text.stream());
    if let Err(error) = syn::parse2::<syn::Type>(ty.clone()) {
        let place =
            Place { first: text.span(), last: text.rest.last().map_or(text.previous, TokenTree::span) };
        return Err(Mistake::new(place, format!("expected the rule's type: {error}")));
    }
    Ok(RuleType::Written(ty))
}

fn body(text: &mut Tokens<'_>, rule: &mut Rule, input: &Input, report: &mut Report) -> Result<(), Mistake> {
    let mut mistakes = Vec::new();
    let parsed = if let Some(block) = item::peek_precedence(text) {
        text.take(2);
        inside(block, |block| precedence::parse(block, rule, input, &mut mistakes))
    } else {
        rule.alternatives = item::alternatives(text, Within::rule(input), &mut mistakes);
        Ok(())
    };
    for mistake in mistakes {
        rule.is_broken = true;
        report.error(mistake);
    }
    parsed?;
    if rule.levels.is_some() && !text.is_empty() {
        return Err(text
            .expected("`;`")
            .note("`precedence` is a rule's whole body; other alternatives go in its `atom` level"));
    }
    Ok(())
}
