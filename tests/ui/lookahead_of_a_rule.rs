grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= !keyword r"[a-z]+";
        keyword ::= "if" | "else";
    }
}

fn main() {}
