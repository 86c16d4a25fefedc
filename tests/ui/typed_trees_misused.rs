use grammar_runtime::grammar;

#[derive(Debug)]
enum Token { Plus, Minus }

grammar! {
    #[located]
    #[visit]
    grammar text for str {
        tokens { "+" = [Token::Plus]; }
        #[spanned] pub untyped ::= "a";
        #[visit] pub a: struct Visit ::= "a";
        pub b: struct AB ::= "a";
        pub walk_ab: struct Ab ::= "a";
    }
}

grammar! {
    grammar tokens for [Token] {
        tokens { "plus" = [Token::Plus]; "plus" = [Token::Minus]; "-" = Token::Minus; r"x" = [_]; }
        pub s ::= "plsu" | "*";
    }
}

grammar! {
    grammar values for str {
        #[spanned] pub passed: u8 ::= other;
        #[spanned] other: char ::= 'a';
        #[spanned] pub action: char ::= c:other => { c };
    }
}

fn main() {}
