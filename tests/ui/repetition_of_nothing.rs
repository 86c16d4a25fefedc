grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= ("x"?)* | r" *"+ | ("y"?) ** _;
        _ ::= " "*;
    }
}

fn main() {}
