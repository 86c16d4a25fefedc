grammar_runtime::grammar! {
    grammar g for str {
        pub e ::= precedence { left { e "+" e } atom { p | "x" } };
        p ::= e "!";
    }
}

fn main() {}
