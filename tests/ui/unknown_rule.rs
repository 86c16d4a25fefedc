grammar_runtime::grammar! {
    grammar g for str {
        pub list ::= "[" nubmer ** comma "]" EOI;
        number ::= r"[0-9]+";
    }
}

fn main() {}
