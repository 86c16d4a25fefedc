//! The syntax of Lua 5.4, from section 9 of its manual.
//!
//! The rules are the manual's, conflicts and all. Only `prefixexp`, `var` and `functioncall`, which
//! are left-recursive there, are rewritten, with a repetition of suffixes.

use grammar_runtime::grammar;

/// Source text. Lua's need not be UTF-8.
#[derive(Clone, Copy, PartialEq)]
pub struct Text<'i>(pub &'i [u8]);

impl std::fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "\"{}\"", self.0.escape_ascii())
    }
}

grammar! {
    /// Lua 5.4. Each `!"("` is the rule of section 3.3.1, by which `a = b (c)()` is one statement.
    pub grammar lua for [u8] {
        lexer {
            skip br"[ \t\n\r\x0b\x0c]+";
            skip @scan(br"--", comment);
        }

        pub block: struct Block ::= stats:stat* ret:retstat?;

        #[label = "a statement"]
        stat: enum Stat ::= ";" => Empty
            | functioncall !"(" => Call
            | vars:var ++ "," "=" values:explist => Assign
            | "::" name "::" => Label
            | "break" => Break
            | "goto" name => Goto
            | "do" block "end" => Do
            | "while" condition:exp "do" body:block "end" => While
            | "repeat" body:block "until" condition:exp => Repeat
            | "if" first:clause others:("elseif" clause)* otherwise:("else" block)? "end" => If
            | "for" name:name "=" from:exp "," to:exp step:("," exp)? "do" body:block "end" => For
            | "for" names:name ++ "," "in" values:explist "do" body:block "end" => ForIn
            | "function" name:funcname body:funcbody => Function
            | "local" "function" name:name body:funcbody => LocalFunction
            | "local" names:attname ++ "," values:("=" explist)? => Local
            // The `@error`s are for `parse_recovering`, which gives a `Block` of a broken file; `repair` needs
            // none. After a mistake in its head, a block must still meet its own `end`.
            | ("for" | "while") @error "do" block "end" => BadLoop
            | "local"? "function" @error funcbody => BadFunction
            | @error => Error;

        clause: struct Clause ::= condition:exp "then" body:block
            | @error "then" body:block => { Clause { condition: Exp::Nil, body } };
        attname: struct AttName ::= name:name attrib:("<" name ">")?;
        retstat: Vec<Exp> ::= "return" values:exp ** "," ";"?;
        funcname: struct FuncName ::= path:name ++ "." method:(":" name)?;
        explist: Vec<Exp> ::= exp ++ ",";

        #[label = "an expression"]
        exp: enum Exp ::= precedence {
            left { exp "or" exp => Or }
            left { exp "and" exp => And }
            left {
                  exp "<" exp => Lt | exp ">" exp => Gt | exp "<=" exp => Le | exp ">=" exp => Ge
                | exp "~=" exp => Ne | exp "==" exp => Eq
            }
            left { exp "|" exp => BitOr }
            left { exp "~" exp => BitXor }
            left { exp "&" exp => BitAnd }
            left { exp "<<" exp => Shl | exp ">>" exp => Shr }
            right { exp ".." exp => Concat }
            left { exp "+" exp => Add | exp "-" exp => Sub }
            left { exp "*" exp => Mul | exp "/" exp => Div | exp "//" exp => FloorDiv | exp "%" exp => Mod }
            prefix { "not" exp => Not | "#" exp => Len | "-" exp => Neg | "~" exp => BitNot }
            right { exp "^" exp => Pow }
            atom {
                  "nil" => Nil | "false" => False | "true" => True | "..." => Varargs
                | numeral => Number
                | string => String
                | "function" funcbody => Function
                | prefixexp !"(" => Prefix
                | tableconstructor => Table
            }
        };

        prefixexp: struct PrefixExp ::= head:primary suffixes:suffix*;
        functioncall: struct Call ::= callee:prefixexp call:call;
        var: enum Var ::= name => Name | table:prefixexp key:index => Indexed;

        primary: enum Primary ::= name => Name | "(" exp ")" => Parenthesized;
        suffix: enum Suffix ::= index => Index | call => Call;
        index: enum Index ::= "[" exp "]" => Exp | "." name => Name;
        call: struct CallSuffix ::= method:(":" name)? args:args;
        args: enum Args ::= "(" exp ** "," ")" => List | tableconstructor => Table | string => String;

        funcbody: struct FuncBody ::= "(" parameters:parlist ")" body:block "end";
        parlist: enum ParList ::= name ** "," => Fixed | (name ",")* "..." => Varargs | @error => Error;

        tableconstructor: Vec<Field> ::= "{" field **? ("," | ";") "}" | "{" @error "}" => { Vec::new() };
        field: enum Field ::= "[" key:exp "]" "=" value:exp => Keyed
            | name:name "=" value:exp => Named
            | exp => Positional;

        name: Text<'i> ::= text:br"[A-Za-z_][A-Za-z0-9_]*" => { Text(text) };

        numeral: Text<'i> ::= text:br"(?x)
              0[xX] ([[:xdigit:]]+ (\.[[:xdigit:]]*)? | \.[[:xdigit:]]+) ([pP][+-]?[0-9]+)?
            | ([0-9]+ (\.[0-9]*)? | \.[0-9]+) ([eE][+-]?[0-9]+)?
        " => { Text(text) };

        // An escape of one or two digits must not be followed by another digit.
        #[label = "a string"]
        string: Text<'i> ::= text:(
              br#"(?x) "
                  ( [0-9] | (\\[0-9]{1,2})* ( [^"\\\r\n0-9] | \\( [abfnrtv\\"'] | \r\n? | \n\r? | z\s* | x[[:xdigit:]]{2}
                      | [01][0-9]{2} | 2[0-4][0-9] | 25[0-5] | u\{ 0* [0-7]?[[:xdigit:]]{1,7} \} ) ) )*
                  (\\[0-9]{1,2})* " "#
            | br#"(?x) '
                  ( [0-9] | (\\[0-9]{1,2})* ( [^'\\\r\n0-9] | \\( [abfnrtv\\"'] | \r\n? | \n\r? | z\s* | x[[:xdigit:]]{2}
                      | [01][0-9]{2} | 2[0-4][0-9] | 25[0-5] | u\{ 0* [0-7]?[[:xdigit:]]{1,7} \} ) ) )*
                  (\\[0-9]{1,2})* ' "#
            | @scan(br"\[=*\[", long_bracket)
        ) => { Text(text) };

        // No rule accepts these tokens. They keep `3x` from being read as `3 x`, and make one mistake
        // of a long string or comment that is never closed.
        #[allow(unused, shadowed)]
        malformed ::= br"0[xX]([pP][+-]|[\w.])*|\.?[0-9]([eE][+-]|[\w.])*" | @scan(br"(--)?\[=*\[", unclosed);
    }
}

/// The level of the long bracket that opens `text`, if one does: its number of `=`.
fn level(text: &[u8]) -> Option<usize> {
    let level = text.strip_prefix(b"[")?.iter().take_while(|&&byte| byte == b'=').count();
    (text.get(level + 1) == Some(&b'[')).then_some(level)
}

/// The length of `[==[ ... ]==]`.
pub fn long_bracket(text: &[u8]) -> Option<usize> {
    let level = level(text)?;
    let mut at = level + 2;
    loop {
        at += memchr::memchr(b']', &text[at..])? + 1;
        let equals = text[at..].iter().take_while(|&&byte| byte == b'=').count();
        at += equals;
        if equals == level && text.get(at) == Some(&b']') {
            return Some(at + 1);
        }
    }
}

/// The length of a comment, long or short.
pub fn comment(text: &[u8]) -> Option<usize> {
    match level(&text[2..]) {
        Some(_) => Some(2 + long_bracket(&text[2..])?),
        None => Some(memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())),
    }
}

/// All of `text` if its long bracket is never closed, and otherwise too little to win.
fn unclosed(text: &[u8]) -> Option<usize> {
    Some(if long_bracket(text.strip_prefix(b"--").unwrap_or(text)).is_none() { text.len() } else { 0 })
}

/// The source without a byte-order mark or a first line such as `#!/usr/bin/lua`, which Lua ignores
/// in a file. The line's end stays, so that lines keep their numbers.
pub fn without_preamble(source: &[u8]) -> &[u8] {
    let source = source.strip_prefix("\u{feff}".as_bytes()).unwrap_or(source);
    let skipped = if source.starts_with(b"#") {
        memchr::memchr2(b'\n', b'\r', source).unwrap_or(source.len())
    } else {
        0
    };
    &source[skipped..]
}
