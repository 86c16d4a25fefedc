#![deny(deprecated)]

grammar_runtime::grammar! {
    grammar g for str {
        lexer { skip " "; }
        pub statement ::= "if" name "then" statement ("else" statement)? | name ";";
        name ::= r"[a-z]+";
    }
}

fn main() {}
