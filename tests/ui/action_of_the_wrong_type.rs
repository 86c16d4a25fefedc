grammar_runtime::grammar! {
    grammar g for str {
        pub a: i32 ::= text:r"[0-9]+" => { text };
        pub b: i32 ::= text:r"[0-9]+" =>? { text.len() };
    }
}

fn main() {}
