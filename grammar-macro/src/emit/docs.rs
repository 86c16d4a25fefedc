//! Writes the documentation of a grammar's module, functions and types.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Context, cost::Costs};
use crate::{
    lower::{Field, Generated, RuleId, Variant},
    report::visible,
    syntax::{Docs, LintLevel, Rule, RuleType, join, name_of, spelling},
    vecs::{CollectVec, PushAll},
};

/// One paragraph. rustdoc trims each attribute, so the blank lines around it are attributes too.
fn paragraph(text: &str) -> TokenStream {
    let lines = [""].into_iter().chain(text.split('\n')).chain([""]);
    quote!(#(#[doc = #lines])*)
}

fn backticks(text: &str, least: usize) -> String {
    "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(least - 1) + 1)
}

/// Users' text as a code span, in which Markdown and HTML mean nothing.
fn code(text: &str) -> String {
    let fence = backticks(text, 1);
    format!("{fence} {} {fence}", visible(text))
}

#[cfg(feature = "railroad")]
fn picture(rule: &Rule) -> TokenStream {
    paragraph(&super::railroad::diagram(rule))
}

#[cfg(not(feature = "railroad"))]
fn picture(rule: &Rule) -> TokenStream {
    let head = format!("{} ::= ", rule.head());
    let level = |level| {
        rule.alternatives
            .iter()
            .filter(move |alternative| alternative.level == level)
            .map(|alternative| visible(&alternative.to_string()))
    };
    let body = match &rule.levels {
        Some(levels) => {
            let lines = levels.iter().enumerate().map(|(index, fixity)| {
                format!(
                    "    {}{fixity:8} {{ {} }}\n",
                    rule.label_of_level(index),
                    join(level(Some(index)), " | ")
                )
            });
            format!(
                "precedence {{\n{}    {}atom     {{ {} }}\n}}",
                join(lines, ""),
                rule.label_of_level(levels.len()),
                join(level(None), " | ")
            )
        }
        None => Some(join(level(None), " | "))
            .filter(|line| head.len() + line.len() < 80)
            .unwrap_or_else(|| join(level(None), "\n    | ")),
    };
    let fence = backticks(&body, 3);
    let lexer = rule.attributes.lexer.as_ref().map_or(String::new(), |name| format!("#[lexer = {name}]\n"));
    paragraph(&format!("{fence}text\n{lexer}{head}{body};\n{fence}"))
}

/// The user's docs, or else this summary.
fn summary(docs: &Docs, default: &str) -> TokenStream {
    let (text, settings) = (if docs.has_text() { docs.text() } else { paragraph(default) }, &docs.settings);
    quote!(#(#settings)* #text)
}

pub fn for_grammar(context: &Context<'_, '_>, costs: &Costs) -> TokenStream {
    let grammar = context.grammar.syntax;
    let mut docs = summary(
        &grammar.attributes.docs,
        &format!("The parsers of the grammar `{}`.", name_of(&grammar.name)),
    );
    docs.extend(paragraph("# Rules"));
    for rule in grammar.rules.iter().filter(|rule| !rule.attributes.docs.is_hidden) {
        docs.extend(paragraph(&format!("## `{}`", name_of(&rule.name))));
        // The others' docs are on their function or their type.
        if !rule.is_public() && !rule.generates_type() {
            docs.extend(rule.attributes.docs.text());
        }
        docs.extend(picture(rule));
        let mut sentences = Vec::new();
        for id in (0..context.grammar.rules.len())
            .filter(|&id| std::ptr::eq(context.grammar.rules[id].syntax, rule))
        {
            let new: Vec<String> = costs
                .of_rule(context, id, code)
                .into_iter()
                .filter(|own| !sentences.contains(own))
                .collect_vec();
            sentences.push_all(new);
        }
        docs.extend(sentences.iter().map(|sentence| paragraph(sentence)));
    }
    docs
}

pub fn for_entry(context: &Context<'_, '_>, costs: &Costs, id: RuleId) -> TokenStream {
    let rule = context.grammar.rules[id].syntax;
    let value = match &rule.ty {
        RuleType::Slice => "the input that it matched".into(),
        RuleType::Written(ty) => code(&crate::syntax::tidy(ty)),
        RuleType::Enum(name) | RuleType::Struct(name) => code(&name.to_string()),
    };
    let engine = costs.of_entry(context, id, code);
    let (summary, picture) =
        (summary(&rule.attributes.docs, &format!("A parser of `{}`.", name_of(&rule.name))), picture(rule));
    let facts = paragraph(&format!("**Value:** {value}.\n\n**Engine:** {engine}"));
    // Lints on the rule's name and docs fire here.
    let allowed = rule.attributes.lints.iter().filter(|level| level.silences()).map(LintLevel::relaxed);
    quote!(#summary #picture #facts #(#allowed)*)
}

/// Those of a rule that has no function of its own.
pub fn for_rule(rule: &Rule) -> TokenStream {
    let (text, picture) = (rule.attributes.docs.text(), picture(rule));
    quote!(#text #picture)
}

pub fn for_type(ty: &Generated<'_>) -> TokenStream {
    let (summary, picture) = (
        summary(&ty.rule.attributes.docs, &format!("The value of the rule `{}`.", name_of(&ty.rule.name))),
        picture(ty.rule),
    );
    quote!(#summary #picture)
}

/// The docs and other attributes of all the alternatives that build the variant.
pub fn for_variant(variant: &Variant<'_>) -> TokenStream {
    let (mut text, mut others) = (TokenStream::new(), Vec::new());
    for alternative in &variant.alternatives {
        let mut docs = Docs::default();
        let mut own: Vec<TokenStream> =
            alternative.attributes.iter().filter(|attribute| !docs.add(attribute)).cloned().collect_vec();
        own.append(&mut docs.settings);
        // Many attributes are an error if they are given twice.
        own.retain(|attribute| others.iter().all(|other| spelling(other) != spelling(attribute)));
        others.append(&mut own);
        if docs.has_text() {
            text.extend([docs.text(), quote!(#[doc = ""])]);
        }
    }
    let alternatives = paragraph(&code(&join(&variant.alternatives, " | ")));
    quote!(#text #alternatives #(#others)*)
}

pub fn for_field(field: &Field<'_>) -> TokenStream {
    paragraph(&code(&field.syntax.to_string()))
}
