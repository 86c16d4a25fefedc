grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= "x" => { 1 };
    }
}

fn main() {}
