grammar_runtime::grammar! {
    #[deterministic]
    grammar g for str {
        lexer { skip " "; }
        pub block ::= "{" statement* "}";
        statement ::= call ";" | name "=" name ";";
        call ::= name "(" ")";
        name ::= r"[a-z]+";
    }
}

fn main() {}
