grammar_runtime::grammar! {
    grammar g for str {
        pub a: enum A ::= "x" => X | "y";
        pub b: enum B ::= x:"x" => Same | y:"y" => Same;
        pub c: u8 ::= "x" => One;
        pub d: struct D ::= value:("x" => { 1 });
        pub e: enum A ::= "x" => X;
    }
}

fn main() {}
