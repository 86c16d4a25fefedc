use grammar_runtime::grammar;

use super::{Expr, Node, binary};

grammar! {
    pub grammar template for str {
        lexer code { skip r"[ \t\r\n]+"; }

        pub nodes: Vec<Node<'i>> ::= node*;

        node: Node<'i> ::= text:r"([^{]|\{[^{%#])+" => { Node::Text(text) }
            | "{{" value:last<"}}"> => { Node::Print(value) }
            | r"\{#([^#]|#+[^#}])*#+\}" => { Node::Comment }
            | "{%" @with(code, "if") test:last<"%}"> then:nodes
              others:("{%" @with(code, "elif") last<"%}"> nodes)*
              otherwise:("{%" @with(code, "else" "%}") nodes)?
              "{%" @with(code, "endif" "%}") => { Node::If { test, then, others, otherwise } }
            | "{%" @with(code, "for") names:@with(code, name ++ "," "in") list:last<"%}"> body:nodes
              "{%" @with(code, "endfor" "%}") => { Node::For { names, list, body } }
            | "{%" @with(code, "set") name:@with(code, name "=") value:last<"%}"> => { Node::Set(name, value) };

        #[lexer = code]
        last<End>: Expr<'i> ::= value:expr End => { value };

        expr: Expr<'i> ::= precedence {
            left { a:expr "or" b:expr => { binary(a, "or", b) } }
            left { a:expr "and" b:expr => { binary(a, "and", b) } }
            prefix { "not" a:expr => { Expr::Not(Box::new(a)) } }
            left { a:expr sign:("==" | "!=" | "<=" | ">=" | "<" | ">") b:expr => { binary(a, sign, b) } }
            left { a:expr sign:("+" | "-" | "~") b:expr => { binary(a, sign, b) } }
            left { a:expr sign:("*" | "/" | "%") b:expr => { binary(a, sign, b) } }
            postfix {
                a:expr "|" name:name => { Expr::Filter(Box::new(a), name) }
                | a:expr "." name:name => { Expr::Field(Box::new(a), name) }
                | a:expr "[" b:expr "]" => { binary(a, "[]", b) }
                | a:expr "(" arguments:expr ** "," ")" => { Expr::Call(Box::new(a), arguments) }
            }
            atom {
                name:name => { Expr::Name(name) }
                | digits:r"[0-9]+" => { Expr::Number(digits) }
                | text:r#""[^"]*""# => { Expr::String(text) }
                | "(" expr ")"
            }
        };

        name ::= r"[A-Za-z_][A-Za-z0-9_]*";
    }
}
