grammar_runtime::grammar! {
    grammar g for str {
        lexer words { skip " "; }

        pub later ::= "x"{n} n:@number(r"[0-9]+");
        pub no_number ::= n:r"[0-9]+" @take(n);
        pub misspelt ::= length:@number(r"[0-9]+") @sized(lenght, "x"*);
        pub other_rule ::= @same(tag);
        pub in_an_argument ::= n:@number(r"[0-9]+") twice<("x"{n})>;
        twice<X> ::= X X;
        pub under_a_lexer ::= @with(words, n:@number(r"[0-9]+") @take(n));
        pub no_terminal ::= @number('0'..='9'+);
        pub sum ::= n:@number(r"[0-9]+") @take(n + 1);
        pub spins ::= n:@number(r"[0-9]+") (@take(n))*;
        pub two_lexers ::= x:("a" | @with(words, "b")) @same(x);
        pub operand ::= precedence { postfix { x:operand "=" @same(x) } atom { "1" } };
    }
}

grammar_runtime::grammar! {
    grammar tokens for [u32] {
        pub indented ::= @indent([1]);
        pub taken ::= @take(2);
    }
}

fn main() {}
