grammar_runtime::grammar! {
    grammar g for str {
        pub e ::= !";" e "+" e | "x";
    }
}

fn main() {}
