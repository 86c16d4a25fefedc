use grammar_runtime::grammar;

grammar! { rules base { pub s ::= t; t ::= "x"; u<X> ::= X; } }
grammar! { rules one { include base; #[replace] t ::= "1"; } }
grammar! { rules two { include base; #[replace] t ::= "2"; } }
grammar! { rules typed for str { } }

grammar! {
    grammar changed for str {
        include base;
        t ::= "y";
        ss |= "y";
        s: u8 |= "y";
        u |= "y";
        #[replace] v ::= "y";
    }
}

grammar! {
    grammar misplaced for str {
        include one;
        #[label = "two"] include two;
        include "three.grammar";
        own ::= "x";
        #[replace] own ::= "y";
        empty ::= #[cfg(false)] "x";
        group ::= "x" (#[cfg(false)] "y");
    }
}

grammar! { grammar lost for str { include nowhere; } }

fn main() {}
