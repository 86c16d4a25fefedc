grammar_runtime::grammar! {
    grammar g for str {
        pub a: i32 ::= "(" word ")";
        pub b: i32 ::= "-" r"[0-9]+";
        pub c: char ::= value:('?' | word) => { value };
        word ::= r"[a-z]+";
    }
}

fn main() {}
