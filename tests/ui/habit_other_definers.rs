grammar_runtime::grammar! {
    grammar g for str {
        pub a = b;
        b -> c;
        c <- d;
        d : e | f;
        e: u8 = "x" => { 1 };
        <f> ::= "y";
    }
}

fn main() {}
