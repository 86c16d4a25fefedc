use super::{Expr, Node, binary};

fn as_text(bytes: &[u8]) -> &str {
    // SAFETY: the input is a `str`, and is cut only next to ASCII.
    unsafe { str::from_utf8_unchecked(bytes) }
}

peg::parser! {
    pub grammar template() for [u8] {
        pub rule nodes() -> Vec<Node<'input>> = node()*

        rule node() -> Node<'input>
            = text:$(([^b'{'] / [b'{'] [^b'{' | b'%' | b'#'])+) { Node::Text(as_text(text)) }
            / "{{" _ value:expr() _ "}}" { Node::Print(value) }
            / "{#" (!"#}" [_])* "#}" { Node::Comment }
            / "{%" _ tag:tag() { tag }

        rule tag() -> Node<'input>
            = "if" __ test:expr() _ "%}" then:nodes()
              others:("{%" _ "elif" __ test:expr() _ "%}" body:nodes() { (test, body) })*
              otherwise:("{%" _ "else" _ "%}" body:nodes() { body })?
              "{%" _ "endif" _ "%}" { Node::If { test, then, others, otherwise } }
            / "for" __ names:name() ++ (_ "," _) __ "in" __ list:expr() _ "%}" body:nodes()
              "{%" _ "endfor" _ "%}" { Node::For { names, list, body } }
            / "set" __ name:name() _ "=" _ value:expr() _ "%}" { Node::Set(name, value) }

        rule expr() -> Expr<'input> = precedence! {
            a:(@) __ "or" __ b:@ { binary(a, "or", b) }
            --
            a:(@) __ "and" __ b:@ { binary(a, "and", b) }
            --
            "not" __ a:(@) { Expr::Not(Box::new(a)) }
            --
            a:(@) _ sign:$("==" / "!=" / "<=" / ">=" / "<" / ">") _ b:@ { binary(a, as_text(sign), b) }
            --
            a:(@) _ sign:$([b'+' | b'-' | b'~']) _ b:@ { binary(a, as_text(sign), b) }
            --
            a:(@) _ sign:$([b'*' | b'/' | b'%']) _ b:@ { binary(a, as_text(sign), b) }
            --
            a:(@) _ "|" _ name:name() { Expr::Filter(Box::new(a), name) }
            a:(@) "." name:name() { Expr::Field(Box::new(a), name) }
            a:(@) "[" _ b:expr() _ "]" { binary(a, "[]", b) }
            a:(@) "(" _ arguments:expr() ** (_ "," _) _ ")" { Expr::Call(Box::new(a), arguments) }
            --
            name:name() { Expr::Name(name) }
            digits:$([b'0'..=b'9']+) { Expr::Number(as_text(digits)) }
            text:$("\"" [^b'"']* "\"") { Expr::String(as_text(text)) }
            "(" _ inner:expr() _ ")" { inner }
        }

        rule name() -> &'input str
            = bytes:$([b'A'..=b'Z' | b'a'..=b'z' | b'_'] [b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'_']*) { as_text(bytes) }

        rule _ = [b' ' | b'\t' | b'\r' | b'\n']*
        rule __ = [b' ' | b'\t' | b'\r' | b'\n']+
    }
}
