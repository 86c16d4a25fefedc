//! The statements that applications send most, in SQLite's dialect, written in the manner of a yacc grammar.

use grammar_runtime::grammar;

grammar! {
    #[left_recursive]
    #[allow(ambiguous)]
    pub grammar sql for str {
        lexer { skip r"[ \t\r\n]+"; skip r"--[^\n]*"; }

        pub script: Vec<Statement> ::= statement*;

        pub statement: enum Statement ::= select ";" => Select
            | "insert"i "into"i table:path columns:("(" names ")")? rows:rows ";" => Insert
            | "update"i table:path "set"i changes:(name "=" expr) ++ "," filter:filter? ";" => Update
            | "delete"i "from"i table:path filter:filter? ";" => Delete
            | "create"i "table"i ("if"i "not"i "exists"i)? table:path "(" columns:column ++ "," ")" ";" => Table
            | "create"i unique:"unique"i? "index"i index:path "on"i table:name "(" keys:order ++ "," ")" ";" => Index
            | "drop"i "table"i ("if"i "exists"i)? table:path ";" => Drop
            | word:("begin"i | "commit"i | "rollback"i) "transaction"i? ";" => Transaction;

        rows: enum Rows ::= "values"i ("(" expr ++ "," ")") ++ "," => Values | select => Select;
        column: struct Column ::= name:name kind:kind? rules:constraint*;
        kind: struct Kind ::= name:name sizes:("(" number ++ "," ")")?;
        constraint: enum Constraint ::= "primary"i "key"i => Key
            | "not"i "null"i => NotNull
            | "unique"i => Unique
            | "default"i literal => Default
            | "check"i "(" expr ")" => Check
            | "references"i name ("(" names ")")? => References;

        select: struct Select ::= with:("with"i (name "as"i "(" select ")") ++ ",")?
            first:core others:(compound core)* order:("order"i "by"i order ++ ",")? limit:("limit"i expr)?;
        compound ::= "union"i "all"i? | "except"i | "intersect"i;
        core: struct Core ::= "select"i distinct:"distinct"i? outputs:output ++ "," from:("from"i sources)?
            filter:filter? group:("group"i "by"i expr ++ ",")? having:("having"i expr)?;
        output: enum Output ::= "*" => All | name "." "*" => AllOf | expr alias? => Value;
        alias: &'i str ::= "as"i? name;
        filter: Expr ::= "where"i expr;
        order: struct Order ::= key:expr direction:("asc"i | "desc"i)?;

        // A list by indirect left recursion, as yacc grammars have them.
        sources: Vec<(Option<&'i str>, Source)> ::= before:joined source:source => {
            let (mut list, join) = before;
            list.push((join, source));
            list
        };
        joined: (Vec<(Option<&'i str>, Source)>, Option<&'i str>) ::= list:sources join:join => { (list, Some(join)) }
            | "" => { (Vec::new(), None) };
        join ::= "," | ("left"i "outer"i? | "inner"i | "cross"i)? "join"i;
        source: enum Source ::= table:path alias:alias? on:("on"i expr)? => Table
            | "(" query:select ")" alias:alias? on:("on"i expr)? => Query;

        expr: enum Expr ::= precedence {
            left { expr "or"i expr => Or }
            left { expr "and"i expr => And }
            prefix { "not"i expr => Not }
            left {
                left:expr sign:("=" | "<>" | "!=") right:expr => Binary
                | value:expr not:"not"i? "like"i pattern:expr => Like
                | value:expr "is"i not:"not"i? "null"i => IsNull
                | value:expr not:"not"i? "in"i "(" list:expr ** "," ")" => InList
                | value:expr not:"not"i? "in"i "(" query:select ")" => InQuery
            }
            left { left:expr sign:("<" | "<=" | ">" | ">=") right:expr => Binary }
            left { left:expr sign:("+" | "-") right:expr => Binary }
            left { left:expr sign:("*" | "/" | "%") right:expr => Binary }
            left { left:expr sign:"||" right:expr => Binary }
            prefix { "-" expr => Negate }
            atom {
                literal => Literal
                | path => Column
                | name:name "(" distinct:"distinct"i? arguments:expr ** "," ")" => Call
                | name "(" "*" ")" => CallOnAll
                | "(" expr ")"
                | "(" first:expr "," others:expr ++ "," ")" => Row
                | "(" select ")" => Query
                | "exists"i "(" select ")" => Exists
                | "cast"i "(" expr "as"i kind ")" => Cast
                | "case"i value:expr? cases:("when"i expr "then"i expr)+ otherwise:("else"i expr)? "end"i => Case
            }
        };

        path: struct Path ::= owner:(name ".")? name:name;
        names: Vec<&'i str> ::= name ++ ",";
        // Many keywords are names too.
        name ::= r#"[A-Za-z_][A-Za-z0-9_]*|"([^"]|"")*""#
            | "asc"i | "begin"i | "by"i | "cast"i | "desc"i | "end"i | "if"i | "key"i | "like"i | "rollback"i | "with"i;
        literal ::= number | r"'([^']|'')*'" | r"\?[0-9]*" | "null"i;
        number ::= r"[0-9]+(\.[0-9]+)?";
    }
}
