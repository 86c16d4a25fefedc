grammar_runtime::grammar! {
    grammar g for str {
        pub e ::= precedence { prefix { "-"? e } postfix { e "!"* } atom { "x" } };
    }
}

fn main() {}
