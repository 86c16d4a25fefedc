#[derive(Debug, Clone, PartialEq)]
pub struct Wrap<T>(T);

grammar_runtime::grammar! {
    grammar g for str {
        pub stmt: enum Stmt ::= "loop" wrap<stmt> => Loop | r"[a-z]" => Name;
        wrap<X>: Wrap<X> ::= "{" inner:X "}" => { Wrap(inner) };
    }
}

fn main() {}
