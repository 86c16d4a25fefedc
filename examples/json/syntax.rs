//! JSON, as RFC 8259 defines it.

use std::{borrow::Cow, fmt};

use grammar_runtime::grammar;

grammar! {
    #[deterministic]
    pub grammar json for str {
        lexer { skip r"[ \t\n\r]+"; }

        #[label = "a value"]
        pub value: enum Value ::= "null" => Null
                                | boolean => Bool
                                | number => Number
                                | string => String
                                | "[" value ** "," "]" => Array
                                | "{" (string ":" value) ** "," "}" => Object;

        boolean: bool ::= "true" => { true } | "false" => { false };

        // A number stays text, so that it keeps its value whatever its size.
        number ::= r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

        #[label = "a string"]
        string: Cow<'i, str> ::= quoted:r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#
            =>? { Ok(unescape(&quoted[1..quoted.len() - 1])?) };
    }
}

/// Decodes escapes, whose form the grammar has checked.
fn unescape(text: &str) -> Result<Cow<'_, str>, String> {
    if !text.contains('\\') {
        return Ok(Cow::Borrowed(text));
    }
    let mut units = Vec::new();
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, length) = match escape.as_bytes()[0] {
            b'u' => (u16::from_str_radix(&escape[1..5], 16).map_err(|error| error.to_string())?, 5),
            b'b' => (8, 1),
            b'f' => (12, 1),
            b'n' => (10, 1),
            b'r' => (13, 1),
            b't' => (9, 1),
            other => (other.into(), 1),
        };
        units.push(unit);
        rest = &escape[length..];
    }
    let decoded: Result<String, _> = char::decode_utf16(units).collect();
    let unpaired = |error: std::char::DecodeUtf16Error| {
        format!("\\u{:04x} is half of a surrogate pair", error.unpaired_surrogate())
    };
    Ok(Cow::Owned(decoded.map_err(unpaired)? + rest))
}

/// Compact JSON.
impl fmt::Display for json::Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |index| if index == 0 { "" } else { "," };
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Number(text) => f.write_str(text),
            Self::String(text) => write_string(f, text),
            Self::Array(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    f.write_str(comma(index))?;
                    item.fmt(f)?;
                }
                f.write_str("]")
            }
            Self::Object(members) => {
                f.write_str("{")?;
                for (index, (name, value)) in members.iter().enumerate() {
                    f.write_str(comma(index))?;
                    write_string(f, name)?;
                    f.write_str(":")?;
                    value.fmt(f)?;
                }
                f.write_str("}")
            }
        }
    }
}

fn write_string(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    use fmt::Write;
    f.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' | '\\' => write!(f, "\\{c}")?,
            '\u{8}' => f.write_str("\\b")?,
            '\u{c}' => f.write_str("\\f")?,
            '\n' => f.write_str("\\n")?,
            '\r' => f.write_str("\\r")?,
            '\t' => f.write_str("\\t")?,
            _ if c.is_control() => write!(f, "\\u{:04x}", u32::from(c))?,
            _ => f.write_char(c)?,
        }
    }
    f.write_char('"')
}
