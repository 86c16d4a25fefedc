grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= ("x"{1000}){1000};
    }
}

fn main() {}
