grammar_runtime::grammar! {
    grammar g for str {
        pub document ::= list;
        list ::= "[" item "]";
        item ::= "x" list;
    }
}

fn main() {}
