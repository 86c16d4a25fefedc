use grammar_runtime::grammar;

use super::{Expr, Node, binary};

grammar! {
    pub grammar template for str {
        pub nodes: Vec<Node<'i>> ::= node*;

        node: Node<'i> ::= text:r"([^{]|\{[^{%#])+" => { Node::Text(text) }
            | "{{" _ value:expr _ "}}" => { Node::Print(value) }
            | r"\{#([^#]|#+[^#}])*#+\}" => { Node::Comment }
            | "{%" _ "if" __ test:expr _ "%}" then:nodes
              others:("{%" _ "elif" __ expr _ "%}" nodes)*
              otherwise:("{%" _ "else" _ "%}" nodes)?
              "{%" _ "endif" _ "%}" => { Node::If { test, then, others, otherwise } }
            | "{%" _ "for" __ names:name ++ (_ "," _) __ "in" __ list:expr _ "%}" body:nodes
              "{%" _ "endfor" _ "%}" => { Node::For { names, list, body } }
            | "{%" _ "set" __ name:name _ "=" _ value:expr _ "%}" => { Node::Set(name, value) };

        expr: Expr<'i> ::= precedence {
            left { a:expr __ "or" __ b:expr => { binary(a, "or", b) } }
            left { a:expr __ "and" __ b:expr => { binary(a, "and", b) } }
            prefix { "not" __ a:expr => { Expr::Not(Box::new(a)) } }
            left { a:expr _ sign:("==" | "!=" | "<=" | ">=" | "<" | ">") _ b:expr => { binary(a, sign, b) } }
            left { a:expr _ sign:("+" | "-" | "~") _ b:expr => { binary(a, sign, b) } }
            left { a:expr _ sign:("*" | "/" | "%") _ b:expr => { binary(a, sign, b) } }
            postfix {
                a:expr _ "|" _ name:name => { Expr::Filter(Box::new(a), name) }
                | a:expr "." name:name => { Expr::Field(Box::new(a), name) }
                | a:expr "[" _ b:expr _ "]" => { binary(a, "[]", b) }
                | a:expr "(" _ arguments:expr ** (_ "," _) _ ")" => { Expr::Call(Box::new(a), arguments) }
            }
            atom {
                name:name => { Expr::Name(name) }
                | digits:r"[0-9]+" => { Expr::Number(digits) }
                | text:r#""[^"]*""# => { Expr::String(text) }
                | "(" _ expr _ ")"
            }
        };

        name ::= r"[A-Za-z_][A-Za-z0-9_]*";
        _ ::= r"[ \t\r\n]*";
        __ ::= r"[ \t\r\n]+";
    }
}
