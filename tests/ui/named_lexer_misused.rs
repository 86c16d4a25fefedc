grammar_runtime::grammar! {
    #[lexer = code]
    grammar g for str {
        lexer code { skip " "; reserve keywords; reserve "if"; }
        lexer code { }
        lexer none { }

        pub misspelt ::= @with(cod, "x");
        pub unknown ::= @with(strings, "x");
        pub no_name ::= @with("x");
        #[lexer = "code"]
        pub quoted ::= "x";
        pub empty ::= @with(code, digits);
        digits ::= r"[0-9]*";
        pub keyword ::= "if";
    }
}

grammar_runtime::grammar! {
    grammar bytes for [u8] {
        lexer code { skip " "; }
        pub byte ::= [0] @with(code, [1]);
    }
}

fn main() {}
