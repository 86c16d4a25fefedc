grammar_runtime::grammar! {
    grammar g for str {
        pub a: u8 ::= "x" # "y";
        pub b: usize ::= x:a y:missing => { x.count_ones() as usize + y.len() };
        pub c ::= c "x" | r"[";
        pub d: u8 ::= "d" => { "wrong" };
        pub e: enum E ::= "a" => A | "b" => B C;
        pub f: struct F ::= e:e field:missing;
        pub h: Vec<u8 ::= "h";
    }
}

fn main() {
    let _: u8 = g::a().parse("x").unwrap();
    let _: usize = g::b().parse("x").unwrap();
    let _ = [g::E::A, g::E::B];
    let _: u8 = g::f().parse("x").unwrap().field;
    let _: Vec<u8> = g::h().parse("x").unwrap();
}
