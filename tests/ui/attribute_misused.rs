grammar_runtime::grammar! {
    grammar g for str {
        #[left_recursiv]
        pub a ::= "x";
        #[derive(Debug)]
        pub b ::= "x";
        #[deterministic]
        #[label]
        pub c ::= "x";
    }
}

fn main() {}
