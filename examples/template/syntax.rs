//! A template language in the manner of Jinja. No lexer reads its text, and `code` reads its tags.

use grammar_runtime::grammar;

grammar! {
    pub grammar template for str {
        lexer code { skip r"\s+"; }

        pub parts: Vec<Part> ::= part*;

        part: enum Part
            ::= text => Text
              | comment => Comment
              | "{{" @with(code, expr "}}") => Print
              | "{%" @with(code, "set") name:name value:@with(code, "=" expr "%}") => Set
              | "{%" @with(code, "if") first:branch others:("{%" @with(code, "elif") branch)*
                otherwise:(tag<"else"> body:parts)? tag<"endif"> => If
              | "{%" @with(code, "for") name:name list:@with(code, "in" expr "%}") body:parts tag<"endfor"> => For
              | "{%" @with(code, "raw" "%}") text:@text((!tag<"endraw"> r"(?s).[^{]*")*) tag<"endraw"> => Raw;

        branch: struct Branch ::= test:@with(code, expr "%}") body:parts;
        tag<Word>: () ::= "{%" @with(code, Word "%}");

        /// A brace is text unless it begins a tag.
        #[label = "text"]
        text ::= r"([^{]|\{[^{%#])+" | "{" ![_];
        comment ::= r"(?s)\{#.*?#\}";

        #[label = "an expression"]
        expr: enum Expr ::= precedence {
            left { expr "or" expr => Or }
            left { expr "and" expr => And }
            prefix { "not" expr => Not }
            nonassoc { left:expr sign:("==" | "!=" | "<" | ">") right:expr => Binary }
            left { left:expr sign:("+" | "-" | "~") right:expr => Binary }
            postfix { value:expr "|" filter:name => Filter }
            atom { name => Name | number => Number | string => Text | "[" expr **? "," "]" => List | "(" expr ")" }
        };

        #[lexer = code]
        name ::= r"[\p{XID_Start}_]\p{XID_Continue}*";
        number: i64 ::= digits:r"[0-9]+" =>? { Ok(digits.parse()?) };
        string: &str ::= quoted:r#""[^"]*"|'[^']*'"# => { &quoted[1..quoted.len() - 1] };
    }
}
