// Grammars as they are after a diagnostic's advice was followed, with what they must then do.
//
// Each edit is `what was written => what it became`. `advice.rs` beside this file undoes the edits,
// and checks that the error quotes the new text, or the parts of it that are in backticks.
// `tests/api/advice.rs` compiles the grammars and runs their rule `s`.

cases! {
    class_of_literals for str { lexer { skip " "; } pub s ::= r"[a-z_]+"; }
    edits [r"['a'..='z' | '_']+" => r#"r"[a-z_]+""#]
    accepts ["a_z"] refuses ["'", ".", "=", "|", "a b"];

    classes_side_by_side for str { lexer { skip " "; } pub s ::= r"[a-z][a-z0-9]*"; }
    edits [r"['a'..='z'] ['a'..='z' | '0'..='9']*" => r#"r"[a-z][a-z0-9]*""#]
    accepts ["a", "ab1"] refuses ["1", "a b"];

    class_that_may_be_absent for str { lexer { skip " "; } pub s ::= "." r"[0-9]+"?; }
    edits ["[0-9]*" => r#"r"[0-9]+"?"#]
    accepts [".", ".12"] refuses [".1 2"];

    class_of_signs for str { pub s ::= r#"[^"\\\]\-\n]"#; }
    edits [r#"[^ '"' | '\\' | ']' | '-' | '\n']"# => r##"r#"[^"\\\]\-\n]"#"##]
    accepts ["a", "n", "'"] refuses ["\"", "\\", "]", "-", "\n"];

    class_on_bytes for [u8] { pub s ::= br"[^a-z]+"; }
    edits ["[^'a'..='z']+" => r#"br"[^a-z]+""#]
    accepts [b"A\xff"] refuses [b"b"];

    option_in_brackets for str { pub s ::= ("-" "-")? "1"; }
    edits [r#"["-" "-"]"# => r#"("-" "-")?"#]
    accepts ["1", "--1"] refuses ["-1", "\"1"];

    optional_rule_in_brackets for str { pub s ::= (sign)? "1"; sign ::= "-"; }
    edits ["[sign]" => "(sign)?"]
    accepts ["1", "-1"] refuses ["s1"];

    char_on_bytes for [u8] { pub s ::= b'a'..=b'f' r"[é]"; }
    edits ["'a'..='f'" => "b'a'..=b'f'", "'é'" => r#"r"[é]""#]
    accepts ["cé".as_bytes()] refuses [b"c\xe9"];

    char_on_tokens for [char] { pub s ::= ['a'..='f']; }
    edits ["'a'..='f'" => "['a'..='f']"]
    accepts [&['c']] refuses [&['g']];

    label_in_angle_brackets for str { pub s: usize ::= n:b* "." => { n.len() }; b ::= "x"; }
    edits ["<n:b*>" => "n:b*"]
    accepts ["xx." => "2"] refuses ["xx"];

    label_in_angle_brackets_after_a_rule for str { pub s: &'i str ::= a n:b; a ::= "a"; b ::= "x"; }
    edits ["<n:b>" => "n:b"]
    accepts ["ax" => "\"x\""] refuses ["a"];

    names_in_angle_brackets for str { pub s ::= my_rule "."; my_rule ::= "x"; }
    edits ["<my rule> \".\"" => "`my_rule` \".\"", "<my-rule> ::=" => "`my_rule` ::="]
    accepts ["x."] refuses ["."];

    hyphens for str { pub s ::= utf_8_text "."; utf_8_text ::= "x"; }
    edits ["utf-8-text \".\"" => "`utf_8_text` \".\"", "utf-8-text ::=" => "`utf_8_text` ::="]
    accepts ["x."] refuses ["."];

    tilde_as_lookahead for str { pub s ::= !"x" r"[a-z]"; }
    edits [r#"~"x""# => r#"!"x""#]
    accepts ["y"] refuses ["x"];

    tilde_as_complement for str { pub s ::= "<" (!(">" | "<") r"(?s).")* ">"; }
    edits [r#"~(">" | "<")*"# => r#"(!(">" | "<") r"(?s).")*"#]
    accepts ["<>", "<a\né>"] refuses ["<<>", "<>>"];

    number_as_action for str { pub s: u8 ::= "x" => { 1 } | "y" "z" => { 2 } | ("w" => { 3 }); }
    edits ["{ 1 }" => "=> { 1 }", "{ 2 }" => "=> { 2 }", "{ 3 }" => "=> { 3 }"]
    accepts ["x" => "1", "yz" => "2", "w" => "3"] refuses ["yzz"];

    number_as_action_after_an_operator for str { pub s: u8 ::= "x"+ => { 2 }; }
    edits ["{ 2 }" => "=> { 2 }"]
    accepts ["x" => "2"] refuses [""];

    action_without_braces for str { pub s: bool ::= x:r"[a-z]" => { x == "a" || x == "b" }; }
    edits [r#"=> x == "a" || x == "b""# => r#"=> { x == "a" || x == "b" }"#]
    accepts ["b" => "true", "c" => "false"] refuses [""];

    caseless for str { pub s ::= "select"i; }
    edits [r#"^"select""# => r#""select"i"#]
    accepts ["SeLect"] refuses ["^select"];

    caseless_character for str { pub s ::= "e"i; }
    edits ["'e'i" => r#""e"i"#]
    accepts ["e", "E"] refuses ["ei"];

    predefined for str { pub s ::= r"[0-9]" r"(?s)."; }
    edits ["ASCII_DIGIT" => r#"r"[0-9]""#, "ANY" => r#"r"(?s).""#]
    accepts ["1\n", "1é"] refuses ["1", "1ANY", "aa"];

    any_byte for [u8] { pub s ::= br"(?s)." "."; }
    edits ["ANY" => r#"br"(?s).""#]
    accepts [b"\xff."] refuses [b"."];

    end_of_bytes for [u8] { pub s ::= "a" (";" | !br"(?s).") br"\xff"?; }
    edits ["EOI" => r#"!br"(?s).""#]
    accepts [b"a", b"a;\xff"] refuses [b"a\xff"];

    misspelling for str { pub s ::= item lists<"b">; item ::= "a"; lists<X> ::= X; }
    edits ["::= itme" => "::= `item`", r#"list<"b">"# => r#"`lists`<"b">"#]
    accepts ["ab"] refuses ["a"];

    numbers for str { pub s ::= d{3} | "\x41"; d ::= "1"; }
    edits ["3d" => "d{3}", "0x41" => r#""\x41""#]
    accepts ["111", "A"] refuses ["11"];

    plain_text_in_a_raw_string for str { pub s ::= "\\q("; }
    edits [r#"r"\q(""# => r#""\\q(""#]
    accepts ["\\q("] refuses ["q("];

    lazy_repetition for str { pub s ::= "x"+ "x"; }
    edits [r#""x"+?"# => r#""x"+"#]
    accepts ["xx", "xxx"] refuses ["x"];

    repeated_option for str { pub s ::= "x"*; }
    edits [r#""x"?*"# => r#""x"*"#]
    accepts ["", "xx"] refuses ["y"];

    stacked_operators_keep_actions for str { pub s: Vec<Vec<usize>> ::= ((x:r"x+" "." => { x.len() }){2})*; }
    edits [r#"(x:r"x+" "." => { x.len() }){2}*"# => r#"((x:r"x+" "." => { x.len() }){2})*"#]
    accepts ["x.xx." => "[[1, 2]]"] refuses ["x."];

    repeated_separator for str { pub s ::= "x" ** (","+); }
    edits [r#""x" ** ","+"# => r#""x" ** (","+)"#]
    accepts ["", "x,,x"] refuses ["xx"];

    repeated_bindings for [(u8, u8)] { pub s: usize ::= all:([(a, b)] => { (a, b) })* => { all.len() }; }
    edits ["[(a, b)]" => "([(a, b)] => { (a, b) })"]
    accepts [&[(1, 2), (3, 4)] => "2"] refuses [];

    optional_operand for str {
        pub s: enum E ::= precedence {
            left { s "+" s => Add } prefix { "sin" s => Sin } atom { "sin" => Name | "1" => One }
        };
    }
    edits [r#""sin" s? => Sin"# => r#"`"sin" s` => Sin"#, "" => r#"`"sin"` => Name |"#]
    accepts ["sin1+1" => "Add(Sin(One), One)", "sin+1" => "Add(Name, One)"] refuses ["1sin"];

    optional_right_operand for str {
        pub s ::= precedence { nonassoc { s ".." s | s ".." } atom { "1" } };
    }
    edits [r#"{ s ".." s? }"# => r#"{ `s ".." s` | `s ".."` }"#]
    accepts ["1..1", "1.."] refuses ["1..1..1"];

    left_recursion for str { pub s ::= s_operand ("+" s_operand | "!")*; s_operand ::= "(" s ")" | "1"; }
    edits [
        r#"pub s ::= s "+" s | s "!" | "(" s ")" | "1";"#
        => r#"pub s ::= s_operand ("+" s_operand | "!")*; s_operand ::= "(" s ")" | "1";"#
    ]
    accepts ["1!+(1+1)!"] refuses ["1+", "!"];

    left_recursion_with_a_name_taken for str {
        pub s ::= s_operand_ ("+" s_operand_)*; s_operand_ ::= s_operand | "2"; s_operand ::= "1";
    }
    edits [
        r#"pub s ::= s "+" s | s_operand | "2";"#
        => r#"pub s ::= s_operand_ ("+" s_operand_)*; s_operand_ ::= s_operand | "2";"#
    ]
    accepts ["1+2"] refuses ["12"];

    left_recursion_with_values for str {
        pub s: i32 ::= precedence { left { a:s "-" b:n => { a - b } } atom { n } };
        n: i32 ::= "1" => { 1 };
    }
    edits [
        r#"a:s "-" b:n => { a - b } | n;"# => r#"precedence { left { a:s "-" b:n => { a - b } } atom { n } };"#
    ]
    accepts ["1-1-1" => "-1"] refuses ["1-"];

    left_recursion_from_nothing for str { pub s ::= "x"*; }
    edits [r#"pub s ::= s "x" | ();"# => r#"pub s ::= "x"*;"#]
    accepts ["", "xx"] refuses ["y"];

    left_recursion_behind_an_option for str { #[allow(ambiguous)] pub s ::= ("-" s "!" | "x") "!"*; }
    edits [r#"pub s ::= "-"? s "!" | "x";"# => r#"pub s ::= ("-" s "!" | "x") "!"*;"#]
    accepts ["x!", "-x!", "--x!!!"] refuses ["-x", "--x!"];

    left_recursion_through_a_template for str {
        #[allow(ambiguous)] pub s ::= "x" (("," s)* "!")*;
        #[allow(unused)] list<X, S> ::= X (S X)*;
    }
    edits [r#"pub s ::= list<s, ","> "!" | "x";"# => r#"pub s ::= "x" (("," s)* "!")*;"#]
    accepts ["x", "x,x!!"] refuses ["x,x"];

    left_recursion_in_two_ways for str {
        pub s ::= "x" ("a" | "b")*;
        #[allow(unused)] a ::= s "a";
        #[allow(unused)] b ::= s "b";
    }
    edits [r#"pub s ::= a | b | "x";"# => r#"pub s ::= "x" ("a" | "b")*;"#]
    accepts ["xab"] refuses ["a"];

    middle_operand for str {
        lexer { skip " "; }
        pub s: enum S ::= precedence { left { s "and" s => And } level2: left { s "in" s::level2 "and" s => In } atom { "x" => X } };
    }
    edits [r#"left { s "in" s "and" s"# => r#"`level2: left` { `s "in" s::level2 "and" s`"#]
    accepts ["x in x and x and x" => "And(In(X, X, X), X)"] refuses ["x in x"];

    arguments_beside_a_comma_operator for str {
        pub s: enum S ::= precedence { left { s "," s => Comma } call: postfix { s "(" s::call ** "," ")" => Call } atom { "x" => X } };
    }
    edits [r#"s "(" s ** "," ")""# => r#"s "(" s::call ** "," ")""#]
    accepts ["x(x,x),x" => "Comma(Call(X, [X, X]), X)"] refuses ["x(,)"];

    sign_that_is_a_looser_prefix for str {
        pub s: enum S ::= precedence { prefix { "!" s => Not } is: left { s "=" s::is => Is | s "=" "!" s => IsNot } atom { "x" => X } };
    }
    edits [r#"s "=" s"# => r#"s "=" s::is"#]
    accepts ["x=!x" => "IsNot(X, X)", "!x=x" => "Not(Is(X, X))"] refuses ["x!x"];

    sign_that_is_a_tighter_prefix for str {
        pub s: enum S ::= precedence { left { s "=" !"!" s => Is | s "=" "!" s => IsNot } prefix { "!" s => Not } atom { "x" => X } };
    }
    edits [r#"s "=" s"# => r#"s "=" !"!" s"#]
    accepts ["x=!x" => "IsNot(X, X)"] refuses ["x!x"];

    juxtaposition for str {
        pub s: enum S ::= precedence { left { s "-" s => Sub } prefix { "-" s => Neg } apply: left { s s::apply => Apply } atom { "x" => X } };
    }
    edits ["s s" => "s s::apply"]
    accepts ["x-x" => "Sub(X, X)", "-xx" => "Neg(Apply(X, X))"] refuses ["x-"];

    range_with_an_optional_end for str {
        pub s ::= precedence { left { s "+" s } left { s ".." s } postfix { s ".." } atom { "1" } };
    }
    edits [r#"postfix { s ".." s? }"# => r#"left { `s ".." s` } postfix { `s ".."` }"#]
    accepts ["1..1+1", "1..+1"] refuses ["..1"];

    level_as_left_operand for str {
        pub s: enum S ::= precedence { left { s "-" s => Sub } p: left { s "*" s => Mul } atom { "x" => X } };
    }
    edits [r#"s::p "-" s"# => r#"s "-" s"#]
    accepts ["x-x-x" => "Sub(Sub(X, X), X)"] refuses ["-x"];

    dangling_else for str { pub s ::= "if" s !"else" | "if" s "else" s | "x"; }
    edits [r#""if" s"# => r#""if" s !"else""#]
    accepts ["ififxelsex", "ififxelsexelsex"] refuses ["ifxelsexelsex"];

    dangling_option for str { pub s ::= "if" s ("else" s | !"else") | "x"; }
    edits [r#"("else" s)?"# => r#"("else" s | !"else")"#]
    accepts ["ififxelsex", "ififxelsexelsex"] refuses ["ifxelsexelsex"];

    repetition_that_gives_back for str { pub s ::= "a"* !"a" ("a" | "b")*; }
    edits [r#""a"*"# => r#""a"* !"a""#]
    accepts ["aaba"] refuses ["c"];

    expressions_side_by_side for str { pub s ::= (e !"-")*; e ::= precedence { left { e "-" e } prefix { "-" e } atom { "x" } }; }
    edits ["e*" => r#"(e !"-")*"#]
    accepts ["-x-xx"] refuses ["x-"];

    keyword_before_optional_space for str { pub s ::= "let" !r"\w" _ r"[a-z]+"; _ ::= " "*; }
    edits [r#""let""# => r#""let" !r"\w""#]
    accepts ["let x"] refuses ["letx"];

    option_with_two_beginnings for str { pub s ::= (x | "return" (x | !("(" | n)))*; x ::= n | "(" x ")"; n ::= r"[0-9]"; }
    edits ["x?" => r#"(x | !("(" | n))"#]
    accepts ["return(1)return", "1returnreturn2"] refuses ["return("];
}
