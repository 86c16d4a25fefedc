grammar_runtime::grammar! {
    grammar g for str {
        pub e ::= e "+" e | e "-" e | e "*" e | "(" e ")" | number;
        pub list: usize ::= n:list "," number => { n + 1 } | number => { 1 };
        number ::= r"[0-9]+";
    }
}

fn main() {
    assert!(g::e().parse("1").is_ok());
}
