grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= x:"a" x:"b";
        pub b ::= type:"a";
    }
}

fn main() {}
