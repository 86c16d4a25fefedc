grammar_runtime::grammar! {
    #[deterministic]
    grammar g for str {
        #[left_recursive]
        pub a ::= b "x" | "y";
        b ::= a "z";
    }
}

fn main() {}
