grammar_runtime::grammar! {
    grammar g for str {
        lexer { token "x"; skip blank; }
        pub a ::= "x";
    }
}

fn main() {}
