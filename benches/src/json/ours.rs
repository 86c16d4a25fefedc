use grammar_runtime::grammar;

use super::Json;

grammar! {
    pub grammar lexed for str {
        lexer { skip r"[ \t\n\r]+"; }

        pub value: Json<'i> ::= "null" => { Json::Null }
            | "true" => { Json::Bool(true) }
            | "false" => { Json::Bool(false) }
            | n:r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?" =>? { Ok(Json::Number(n.parse()?)) }
            | s:string => { Json::String(s) }
            | "[" items:value ** "," "]" => { Json::Array(items) }
            | "{" members:(string ":" value) ** "," "}" => { Json::Object(members) };

        string: &'i str ::= s:r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""# => { &s[1..s.len() - 1] };
    }
}
