//! rust-peg, on bytes.

use super::{Json, text};

pub fn parse(input: &str) -> Option<Json<'_>> {
    json::document(input.as_bytes()).ok()
}

peg::parser! {
    grammar json() for [u8] {
        pub rule document() -> Json<'input> = _ value:value() { value }

        rule value() -> Json<'input> = value:(
              s:string() { Json::String(s) }
            / n:number() { Json::Number(n) }
            / [b'{'] _ members:member() ** ([b','] _) [b'}'] { Json::Object(members) }
            / [b'['] _ items:value() ** ([b','] _) [b']'] { Json::Array(items) }
            / "null" { Json::Null }
            / "true" { Json::Bool(true) }
            / "false" { Json::Bool(false) }
        ) _ { value }

        rule member() -> (&'input str, Json<'input>) = name:string() _ [b':'] _ value:value() { (name, value) }

        rule string() -> &'input str = [b'"'] s:$(plain() (escape() plain())*) [b'"'] { text(s) }
        rule plain() = [^ b'"' | b'\\' | 0..=0x1f]*
        rule escape() = [b'\\'] ([b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't'] / [b'u'] [b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F']*<4>)

        rule number() -> f64 = n:$([b'-']? ([b'0'] / digits()) ([b'.'] digits())? ([b'e' | b'E'] [b'+' | b'-']? digits())?) {? text(n).parse().or(Err("a number")) }
        rule digits() = [b'0'..=b'9']+

        rule _ = [b' ' | b'\t' | b'\n' | b'\r']*
    }
}
