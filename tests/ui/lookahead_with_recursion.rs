grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= !("x" nest) r"[a-z]+";
        nest ::= "(" nest? ")";
        pub b ::= &mended "y";
        mended ::= "y" | @error;
    }
}

fn main() {}
