//! Writes the documentation of a grammar's module, functions and types.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::{Context, cost::Costs};
use crate::{
    lower::{Field, Generated, RuleId, Variant},
    report::visible,
    syntax::{Docs, Rule, RuleType, name_of, spelling, tidy},
};

/// One paragraph. rustdoc trims each attribute, so the blank lines around it are attributes too.
fn paragraph(text: &str) -> TokenStream {
    let mut lines = TokenStream::new();
    for line in format!("\n{text}\n").split('\n') {
        lines.extend(quote!(#[doc = #line]));
    }
    lines
}

/// A fence that is longer than any run of backticks in the text.
fn backticks(text: &str, least: usize) -> String {
    let mut fence = "`".repeat(least);
    while text.contains(&fence) {
        fence.push('`');
    }
    fence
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
    let text = super::bnf::text(rule);
    let fence = backticks(&text, 3);
    paragraph(&format!("{fence}text\n{text}\n{fence}"))
}

/// The user's docs, or else this summary.
fn summary(docs: &Docs, default: &str) -> TokenStream {
    let text = if docs.has_text() { docs.text() } else { paragraph(default) };
    let settings = &docs.settings;
    quote!(#(#settings)* #text)
}

pub fn for_grammar(context: &Context<'_, '_>, costs: &Costs) -> TokenStream {
    let grammar = context.grammar.syntax;
    let mut docs = summary(
        &grammar.attributes.docs,
        &format!("The parsers of the grammar `{}`.", name_of(&grammar.name)),
    );
    docs.extend(paragraph("# Rules"));
    for rule in &grammar.rules {
        if rule.attributes.docs.is_hidden {
            continue;
        }
        docs.extend(paragraph(&format!("## `{}`", name_of(&rule.name))));
        // The others' docs are on their function or their type.
        if !rule.is_public() && !rule.generates_type() {
            docs.extend(rule.attributes.docs.text());
        }
        docs.extend(picture(rule));
        for sentence in &cost_of_copies(context, costs, rule) {
            docs.extend(paragraph(sentence));
        }
    }
    docs
}

/// What is said of the cost of any copy of the rule, without what has been said of an earlier copy.
fn cost_of_copies(context: &Context<'_, '_>, costs: &Costs, rule: &Rule) -> Vec<String> {
    let mut sentences = Vec::new();
    for (id, copy) in context.grammar.rules.iter().enumerate() {
        if std::ptr::eq(copy.syntax, rule) {
            let earlier = sentences.len();
            for sentence in costs.of_rule(context, id, code) {
                if !sentences[..earlier].contains(&sentence) {
                    sentences.push(sentence);
                }
            }
        }
    }
    sentences
}

pub fn for_entry(context: &Context<'_, '_>, costs: &Costs, id: RuleId) -> TokenStream {
    let rule = context.grammar.rules[id].syntax;
    let value = match &rule.ty {
        RuleType::Slice => "the input that it matched".into(),
        RuleType::Written(ty) => code(&tidy(ty)),
        RuleType::Enum(name) | RuleType::Struct(name) => code(&name.to_string()),
    };
    let engine = costs.of_entry(context, id, code);
    let summary = summary(&rule.attributes.docs, &format!("A parser of `{}`.", name_of(&rule.name)));
    let picture = picture(rule);
    let facts = paragraph(&format!("**Value:** {value}.\n\n**Engine:** {engine}"));
    let mut docs = quote!(#summary #picture #facts);
    // Lints on the rule's name and docs fire here.
    for level in &rule.attributes.lints {
        if level.silences() {
            level.relaxed().to_tokens(&mut docs);
        }
    }
    docs
}

/// Those of a rule that has no function of its own.
pub fn for_rule(rule: &Rule) -> TokenStream {
    let text = rule.attributes.docs.text();
    let picture = picture(rule);
    quote!(#text #picture)
}

pub fn for_type(ty: &Generated<'_>) -> TokenStream {
    let default = format!("The value of the rule `{}`.", name_of(&ty.rule.name));
    let summary = summary(&ty.rule.attributes.docs, &default);
    let picture = picture(ty.rule);
    quote!(#summary #picture)
}

/// The docs and other attributes of all the alternatives that build the variant.
pub fn for_variant(variant: &Variant<'_>) -> TokenStream {
    let (mut text, mut others) = (TokenStream::new(), TokenStream::new());
    let (mut alternatives, mut spellings) = (Vec::new(), Vec::new());
    for alternative in &variant.alternatives {
        let mut docs = Docs::default();
        let mut own = Vec::new();
        for attribute in &alternative.attributes {
            if !docs.add(attribute) {
                own.push(attribute.clone());
            }
        }
        own.append(&mut docs.settings);
        // Many attributes are an error if they are given twice.
        let earlier = spellings.len();
        for attribute in &own {
            let spelling = spelling(attribute);
            if !spellings[..earlier].contains(&spelling) {
                spellings.push(spelling);
                attribute.to_tokens(&mut others);
            }
        }
        if docs.has_text() {
            text.extend(docs.text());
            text.extend(quote!(#[doc = ""]));
        }
        alternatives.push(alternative.to_string());
    }
    let alternatives = paragraph(&code(&alternatives.join(" | ")));
    quote!(#text #alternatives #others)
}

pub fn for_field(field: &Field<'_>) -> TokenStream {
    paragraph(&code(&field.syntax.to_string()))
}
