grammar_runtime::grammar! {
    grammar g for str {
        pub e ::= precedence { prefix { e "+" e } nonassoc { e "!" } left { "x" } atom { "y" } };
        pub f ::= precedence { prefix { "sin" f? | "cos" f+ } atom { "y" } };
    }
}

fn main() {}
