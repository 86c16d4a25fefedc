#![deny(deprecated)]

grammar_runtime::grammar! {
    grammar g for str {
        lexer { skip " "; }
        lexer free { skip r"[ \n]"; }
        lexer spare { }

        pub block ::= "do" "\n" @indent((@aligned line)+);
        line ::= "(" @with(free, "x"? "x"? ")") "\n";
    }
}

fn main() {}
