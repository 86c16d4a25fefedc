grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= precedence { left { a "+" a } };
        pub b ::= precedence { lfet { b "+" b } atom { "x" } };
        pub c ::= precedence { atom { "x" } left { c "+" c } };
        pub d ::= "x" | precedence { atom { "y" } };
    }
}

fn main() {}
