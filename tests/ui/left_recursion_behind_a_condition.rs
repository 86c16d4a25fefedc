grammar_runtime::grammar! {
    grammar g for str {
        lexer code { skip " "; }

        pub block ::= @aligned @indent(block "x") | "y";
        pub other ::= @with(code, other "x") | "y";
        pub sized ::= @sized(2, sized "x") | "y";
    }
}

fn main() {}
