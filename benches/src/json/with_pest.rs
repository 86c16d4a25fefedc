//! pest, with a walk over its pairs.

use pest::{Parser, iterators::Pair};

use super::Json;

#[derive(pest_derive::Parser)]
#[grammar = "json/grammar.pest"]
struct Grammar;

pub fn parse(input: &str) -> Option<Json<'_>> {
    Grammar::parse(Rule::document, input).ok()?.next().map(build)
}

fn unquoted(text: &str) -> &str {
    &text[1..text.len() - 1]
}

fn build(pair: Pair<'_, Rule>) -> Json<'_> {
    match pair.as_rule() {
        Rule::string => Json::String(unquoted(pair.as_str())),
        Rule::number => Json::Number(pair.as_str().parse().unwrap_or(f64::NAN)),
        Rule::boolean => Json::Bool(pair.as_str() == "true"),
        Rule::array => Json::Array(pair.into_inner().map(build).collect()),
        Rule::object => {
            let mut parts = pair.into_inner();
            Json::Object(
                std::iter::from_fn(|| Some((unquoted(parts.next()?.as_str()), build(parts.next()?))))
                    .collect(),
            )
        }
        _ => Json::Null,
    }
}
