grammar_runtime::grammar! {
    #[deterministic]
    grammar g for str {
        #[left_recursive]
        #[allow(ambiguous)]
        pub a ::= "w"? b "x" | "y";
        b ::= a "z";
    }
}

fn main() {}
