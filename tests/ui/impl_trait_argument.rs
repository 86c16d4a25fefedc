use grammar_runtime::grammar;

grammar! {
    grammar g<'a>(names: &'a impl Copy) for str {
        pub word ::= "a";
    }
}

fn main() {}
