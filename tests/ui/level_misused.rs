grammar_runtime::grammar! {
    grammar g for str {
        pub e ::= precedence { sum: left { e "+" e } atom { "1" | "[" e::sums "]" } };
        pub no_levels ::= word::atom;
        word ::= "w";
        pub no_label ::= e::product;
        pub twice ::= precedence { a: left { twice "+" twice } a: left { twice "*" twice } atom { "1" } };
    }
}

fn main() {}
