//! Shows a rule as text, where there are no railroad diagrams.

use crate::{report::visible, syntax::Rule};

/// A rule that is this long has a line for each alternative.
const WIDTH: usize = 80;

pub fn text(rule: &Rule) -> String {
    let head = format!("{} ::= ", rule.head());
    let atoms = alternatives(rule, None);
    let line = atoms.join(" | ");
    let body = if let Some(levels) = &rule.levels {
        let mut body = String::from("precedence {\n");
        for (index, fixity) in levels.iter().enumerate() {
            let operators = alternatives(rule, Some(index)).join(" | ");
            body += &format!("    {}{fixity:8} {{ {operators} }}\n", rule.label_of_level(index));
        }
        format!("{body}    {}atom     {{ {line} }}\n}}", rule.label_of_level(levels.len()))
    } else if head.len() + line.len() < WIDTH {
        line
    } else {
        atoms.join("\n    | ")
    };
    match &rule.attributes.lexer {
        Some(name) => format!("#[lexer = {name}]\n{head}{body};"),
        None => format!("{head}{body};"),
    }
}

fn alternatives(rule: &Rule, level: Option<usize>) -> Vec<String> {
    let mut texts = Vec::new();
    for alternative in &rule.alternatives {
        if alternative.level == level {
            texts.push(visible(&alternative.to_string()));
        }
    }
    texts
}
