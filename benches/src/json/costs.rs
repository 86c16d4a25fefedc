//! What the other methods cost beside `parse`, and what a grammar pays for parts that the input never reaches.

use grammar_runtime::grammar;

use super::{Json, ours::lexed};
use crate::measure::{Outcome, Timer, ensure, heading, memory, race, row, timer};

/// JSON with one more kind of value, which no JSON file holds.
macro_rules! json_with {
    ($name:ident, $($rules:tt)*) => {
        grammar! {
            grammar $name for str {
                lexer { skip r"[ \t\n\r]+"; }

                pub value: Json<'i> ::= "null" => { Json::Null }
                    | "true" => { Json::Bool(true) }
                    | "false" => { Json::Bool(false) }
                    | n:r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?" =>? { Ok(Json::Number(n.parse()?)) }
                    | s:string => { Json::String(s) }
                    | "[" items:value ** "," "]" => { Json::Array(items) }
                    | "{" members:(string ":" value) ** "," "}" => { Json::Object(members) }
                    | text:extra => { Json::String(text) };

                string: &'i str ::= s:r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""# => { &s[1..s.len() - 1] };

                $($rules)*
            }
        }
    };
}

// Only the end of any number of brackets tells these two apart.
json_with! { contested,
    extra ::= round "!" | square "?";
    round ::= "(" round ")" | "x";
    square ::= "(" square ")" | "x";
}

// Left recursion behind an option, which only the chart can run.
json_with! { recursive,
    #[left_recursive]
    #[allow(ambiguous)]
    extra ::= "&"? extra "." string | "$";
}

grammar! {
    /// JSON character by character, with white space on both sides of each sign, as in RFC 8259.
    #[allow(ambiguous)]
    grammar abnf for str {
        pub document ::= space value space;
        value ::= "false" | "null" | "true" | object | array | number | string;

        object ::= sign<'{'> (member (sign<','> member)*)? sign<'}'>;
        member ::= string sign<':'> value;
        array ::= sign<'['> (value (sign<','> value)*)? sign<']'>;
        sign<X> ::= space X space;
        space ::= (' ' | '\t' | '\n' | '\r')*;

        number ::= '-'? whole fraction? exponent?;
        whole ::= '0' | '1'..='9' digit*;
        fraction ::= '.' digit+;
        exponent ::= ('e' | 'E') ('-' | '+')? digit+;
        digit ::= '0'..='9';

        string ::= '"' (unescaped | '\\' escaped)* '"';
        unescaped ::= ' '..='!' | '#'..='[' | ']'..='\u{10ffff}';
        escaped ::= '"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't' | 'u' (digit | 'a'..='f' | 'A'..='F'){4};
    }
}

/// Plain `parse`, and then the work that is compared with it. Each must succeed.
fn timers(text: &str) -> Outcome<Vec<(&'static str, Timer<'_>)>> {
    fn checked<'a, T, E>(
        name: &'static str,
        work: impl Fn() -> Result<T, E> + 'a,
    ) -> Outcome<(&'static str, Timer<'a>)> {
        ensure(work().is_ok(), format!("{name} fails"))?;
        Ok((name, timer(work)))
    }
    Ok(vec![
        checked("`parse`", move || lexed::value().parse(text))?,
        checked("`check`", move || lexed::value().check(text))?,
        checked("`parse_recovering`", move || lexed::value().parse_recovering(text).0.ok_or(()))?,
        checked("`parse_prefix`", move || lexed::value().parse_prefix(text))?,
        checked("`parse_tree`", move || lexed::value().parse_tree(text))?,
        checked("a contested choice that is never reached", move || contested::value().parse(text))?,
        checked("the same, with `parse_unique`", move || contested::value().parse_unique(text))?,
        checked("left recursion that is never reached", move || recursive::value().parse(text))?,
        checked("ABNF, character by character, with no values", move || abnf::document().parse(text))?,
    ])
}

pub fn run(files: &[(String, String)]) -> Outcome {
    let mut names = Vec::new();
    let mut times = Vec::new();
    for (_, text) in files {
        let work: Vec<_>;
        (names, work) = timers(text)?.into_iter().unzip();
        times.push(race(18, &work));
    }
    let columns = ["Work"].into_iter().chain(files.iter().map(|(name, _)| name.as_str()));
    heading("JSON: time relative to `parse`", &columns.chain(["Geometric mean"]).collect::<Vec<_>>());
    for (index, name) in names.iter().enumerate().skip(1) {
        let ratios: Vec<f64> = times.iter().map(|times| times[index] / times[0]).collect();
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        row(name, ratios.iter().chain([&mean]).map(|ratio| format!("{ratio:.1}")));
    }
    let tree_memory = |text: &str| memory(|| lexed::value().parse_tree(text)).peak as f64 / text.len() as f64;
    let cells = files.iter().map(|(_, text)| format!("{:.1}", tree_memory(text)));
    row("peak memory of `parse_tree`, relative to the input", cells.chain([String::new()]));
    Ok(())
}
