//! Python 3.13. The tree has the names of its `ast` module where it can. Spans are those of `ast` too, but:
//!
//! - A definition includes its decorators, and parentheses are a `Group` around an expression.
//! - A compound statement includes the line ends after it, until `Trimmer` ends it with its last simple one.
//! - An `elif` ends with its own block.
//! - The keys of a mapping pattern are text.

use grammar_runtime::{Spanned, grammar};

use super::checks;

grammar! {
    #[visit]
    pub grammar python for str {
        // A line end ends a statement, ...
        lexer {
            skip r"[ \t\f]+";
            skip r"#[^\r\n]*";
            skip r"\\(\r\n?|\n)";
            reserve unclosed;
        }
        // ... but not in brackets. Keywords stay keywords there, though only some can be read.
        lexer free {
            skip r"[ \t\f\r\n]+";
            skip r"#[^\r\n]*";
            skip r"\\(\r\n?|\n)";
            reserve unclosed;
            reserve module;
        }

        // Statements

        pub module: Vec<Spanned<Stmt>> ::= _newline* (@aligned stmt)*;

        #[label = "a statement"]
        #[allow(ambiguous, reason = "`with (a, b):` has two items, and is no tuple")]
        #[spanned]
        stmt: enum Stmt
            ::= line => Simple
              | "if" test:named body:suite elifs:elif* orelse:else_clause? => If
              | "while" test:named body:suite orelse:else_clause? => While
              | is_async:"async"? "for" target:targets "in" iter:exprs body:suite orelse:else_clause? => For
              | is_async:"async"? "with" items:with_items body:suite => With
              | "try" body:suite handlers:handler+ orelse:else_clause? finalbody:finally_clause? => Try
              | "try" body:suite handlers:star_handler+ orelse:else_clause? finalbody:finally_clause? => TryStar
              | "try" body:suite finalbody:finally_clause => TryFinally
              | decorators:decorator* is_async:"async"? "def" name:identifier type_params:type_params?
                "(" parameters:parameters returns:("->" expr::test)? body:suite => FunctionDef
              | decorators:decorator* "class" name:identifier type_params:type_params? bases:("(" bases)? body:suite => ClassDef
              | "match" subject:subject ":" _eol cases:@indent((@aligned case)+) => Match;

        suite: Vec<Spanned<Stmt>> ::= ":" _eol @indent((@aligned stmt)+)
                                    | ":" only:same_line => { vec![only] };
        #[spanned] same_line: Stmt ::= line:line => { Stmt::Simple(line) };

        #[spanned] elif: struct Elif ::= @aligned "elif" test:named body:suite;
        else_clause: Vec<Spanned<Stmt>> ::= @aligned "else" suite;
        finally_clause: Vec<Spanned<Stmt>> ::= @aligned "finally" suite;
        handler: struct Handler ::= @aligned "except" caught:caught? body:suite;
        star_handler: Handler ::= @aligned "except" "*" caught:caught body:suite => { Handler { caught: Some(caught), body } };
        caught: struct Caught ::= class:expr::test name:("as" name)?;
        decorator: Spanned<Expr> ::= "@" named _eol @aligned;

        #[allow(ambiguous)]
        with_items: Vec<WithItem> ::= "(" @with(free, with_item ++? "," ")") | with_item ++ ",";
        with_item: struct WithItem ::= context:expr::test target:("as" target)?;

        line: Vec<Spanned<Simple>> ::= checked ++? ";" _eol;
        checked: Spanned<Simple> ::= simple:simple =>? { checks::assignment(simple) };

        #[spanned]
        simple: enum Simple
            ::= exprs => Expr
              /// `first = a = b`. The last is the value, and all others are targets.
              | first:exprs rest:("=" value)+ => Assign
              | target:exprs op:augmented value:value => AugAssign
              | target:exprs ":" annotation:expr::test value:("=" value)? => AnnAssign
              | value:bare_yield => { Simple::Expr(value) }
              | "type" name:identifier type_params:type_params? "=" value:expr::test => TypeAlias
              | "return" exprs? => Return
              | "raise" exception:expr::test cause:("from" expr::test)? => Raise
              | "raise" => Reraise
              | "assert" test:expr::test message:("," expr::test)? => Assert
              | "del" deleted ++? "," => Delete
              | "import" alias<dotted> ++ "," => Import
              | "from" module:module_path "import" names:imported => ImportFrom
              | "global" name ++ "," => Global
              | "nonlocal" name ++ "," => Nonlocal
              | "pass" => Pass
              | "break" => Break
              | "continue" => Continue;

        #[label = "an assignment"]
        augmented ::= "+=" | "-=" | "*=" | "@=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" | "**=" | "//=";

        module_path ::= ("." | "...")* dotted | ("." | "...")+;
        dotted ::= name ++ ".";
        alias<Name>: (&str, Option<&str>) ::= Name ("as" name)?;
        imported: enum Imported ::= "*" => All
                                  | alias<name> ++ "," => Names
                                  | "(" @with(free, alias<name> ++? "," ")") => Names;

        target: Spanned<Expr> ::= target:(starred | expr::bitor) =>? { checks::target(target) };
        targets: Spanned<Expr> ::= tuple_of<target>;
        deleted: Spanned<Expr> ::= target:expr::bitor =>? { checks::deleted(target) };

        _eol ::= _newline+ | ![_];
        #[label = "the end of the line"]
        _newline ::= r"\r\n?|\n";

        // Definitions

        #[lexer = free]
        parameters: Vec<Parameter> ::= list:parameter **? "," ")" =>? { checks::parameters(list) };
        parameter: enum Parameter
            ::= name:name annotation:(":" expr::test)? default:("=" expr::test)? => Named
              | "/" => Slash
              | "*" => Star
              | "*" name:name annotation:(":" star_expr)? => Positionals
              | "**" name:name annotation:(":" expr::test)? => Keywords;

        lambda_parameters: Vec<Parameter> ::= list:lambda_parameter **? "," =>? { checks::parameters(list) };
        lambda_parameter: Parameter
            ::= name:name default:("=" expr::test)? => { Parameter::Named { name, annotation: None, default } }
              | "/" => { Parameter::Slash }
              | "*" => { Parameter::Star }
              | "*" name:name => { Parameter::Positionals { name, annotation: None } }
              | "**" name:name => { Parameter::Keywords { name, annotation: None } };

        type_params: Vec<TypeParam> ::= "[" @with(free, type_param ++? "," "]");
        type_param: enum TypeParam ::= name:name bound:(":" expr::test)? default:("=" expr::test)? => TypeVar
                                     | "*" name:name default:("=" star_expr)? => TypeVarTuple
                                     | "**" name:name default:("=" expr::test)? => ParamSpec;

        // Expressions

        /// With all its levels, this is an element of a list. What Python calls an expression is
        /// `expr::test`. Each right operand names its level, so that `a + not b` is refused.
        #[label = "an expression"]
        #[spanned]
        expr: enum Expr ::= precedence {
            prefix { "*" expr::bitor => Starred | target:identifier ":=" value:expr::test => Walrus }
            test: prefix { "lambda" parameters:lambda_parameters ":" body:expr::test => Lambda }
            right { body:expr "if" test:expr::or "else" orelse:expr::test => IfExp }
            or: left { expr "or" expr::and => Or }
            and: left { expr "and" expr::not => And }
            not: prefix { "not" expr::not => Not }
            left {
                /// In `a < b < c`, the left is another `Compare`. In `(a < b) < c` it is a `Group`.
                left:expr op:comparison right:expr::bitor => Compare
            }
            bitor: left { left:expr op:"|" right:expr::xor => BinOp }
            xor: left { left:expr op:"^" right:expr::bitand => BinOp }
            bitand: left { left:expr op:"&" right:expr::shift => BinOp }
            shift: left { left:expr op:("<<" | ">>") right:expr::sum => BinOp }
            sum: left { left:expr op:("+" | "-") right:expr::term => BinOp }
            term: left { left:expr op:("*" | "/" | "//" | "%" | "@") right:expr::factor => BinOp }
            factor: prefix { op:("+" | "-" | "~") operand:expr::factor => UnaryOp }
            right { left:expr op:"**" right:expr::factor => BinOp }
            prefix { "await" expr::primary => Await }
            primary: postfix {
                value:expr "." attr:name => Attribute
              | func:expr "(" arguments:arguments => Call
              | value:expr "[" slices:slices => Subscript
            }
            atom {
                name => Name
              | number => Number
              | ("None" | "True" | "False" | "...") => Constant
              | string+ => Strings
              | bytes+ => Bytes

              // `x{0}` is an empty list. It gives a variant its type, and actions build the longer ones.
              | "(" expr{0} _end_paren => Tuple
              | "(" first _end_paren => Group
              | "(" element:first generators:generator+ _end_paren => GeneratorExp
              | "(" head:first rest:more _end_paren => { Expr::Tuple(joined(head, rest)) }
              | "(" head:first_starred rest:more _end_paren => { Expr::Tuple(joined(head, rest)) }
              | "(" @with(free, "yield") @with(free, exprs?) _end_paren => Yield
              | "(" @with(free, "yield") @with(free, "from" expr::test) _end_paren => YieldFrom

              | "[" expr{0} _end_bracket => List
              | "[" element:first generators:generator+ _end_bracket => ListComp
              | "[" head:first rest:more? _end_bracket => { Expr::List(joined(head, rest.unwrap_or_default())) }
              | "[" head:first_starred rest:more? _end_bracket => { Expr::List(joined(head, rest.unwrap_or_default())) }

              | "{" entry{0} _end_brace => Dict
              | "{" key:first value:dict_value generators:generator+ _end_brace => DictComp
              | "{" key:first value:dict_value rest:entries _end_brace => { Expr::Dict(joined(Entry::Pair { key, value }, rest)) }
              | "{" head:@with(free, "**" expr::bitor) rest:entries _end_brace => { Expr::Dict(joined(Entry::Unpacked(head), rest)) }
              | "{" element:first generators:generator+ _end_brace => SetComp
              | "{" first:first rest:more? _end_brace => Set
              | "{" first:first_starred rest:more? _end_brace => Set
            }
        };

        comparison ::= "<" | ">" | "==" | ">=" | "<=" | "!=" | "in" | "not" "in" | "is" | "is" "not";

        #[spanned]
        named: Expr ::= target:identifier ":=" value:expr::test => { Expr::Walrus { target, value: Box::new(value) } }
                      | expr::test;
        #[spanned] starred: Expr ::= "*" value:expr::bitor => { Expr::Starred(Box::new(value)) };
        star_expr: Spanned<Expr> ::= starred | expr::test;
        exprs: Spanned<Expr> ::= tuple_of<star_expr>;
        value: Spanned<Expr> ::= exprs | bare_yield;
        #[spanned]
        bare_yield: Expr ::= "yield" value:exprs? => { Expr::Yield(value.map(Box::new)) }
                           | "yield" "from" value:expr::test => { Expr::YieldFrom(Box::new(value)) };

        /// One alone is itself, and a comma makes a tuple.
        #[spanned]
        tuple_of<Item>: Expr ::= Item | head:Item "," rest:Item **? "," => { Expr::Tuple(joined(head, rest)) };

        // What stands in brackets. Alternatives that begin with the same rule read it once.
        #[lexer = free] first: Spanned<Expr> ::= named;
        #[lexer = free] first_starred: Spanned<Expr> ::= starred;
        #[lexer = free] more: Vec<Spanned<Expr>> ::= "," expr **? ",";
        #[lexer = free] dict_value: Spanned<Expr> ::= ":" expr::test;
        #[lexer = free] entries: Vec<Entry> ::= "," entry **? "," | entry{0};
        #[lexer = free] entry: enum Entry ::= key:expr::test ":" value:expr::test => Pair | "**" expr::bitor => Unpacked;
        #[lexer = free] _end_paren ::= ")";
        #[lexer = free] _end_bracket ::= "]";
        #[lexer = free] _end_brace ::= "}";

        #[lexer = free]
        generator: struct Generator ::= is_async:"async"? "for" target:targets "in" iter:expr::or ifs:("if" expr::or)*;

        #[lexer = free]
        arguments: Vec<Argument>
            ::= ")" => { Vec::new() }
              | head:argument rest:("," argument **? ",")? ")" =>? { checks::arguments(joined(head, rest.unwrap_or_default())) }
              | head:argument generators:generator+ ")" at:@span =>? { checks::sole_generator(head, generators, at) };
        #[lexer = free]
        bases: Vec<Argument> ::= list:argument **? "," ")" =>? { checks::arguments(list) };
        argument: enum Argument ::= name:name "=" value:expr::test => Keyword
                                  | named => Positional
                                  | "*" expr::test => Positionals
                                  | "**" expr::test => Keywords;

        /// With a comma, they are a tuple.
        #[lexer = free]
        slices: struct Slices ::= first:slice rest:("," slice **? ",")? "]";
        slice: enum Slice ::= target:identifier ":=" value:expr::test => NamedIndex
                            | expr::test => Index
                            | "*" expr::test => Unpacked
                            | lower:expr::test ":" upper:expr::test? step:(":" expr::test?)? => From
                            | ":" upper:expr::test? step:(":" expr::test?)? => FromStart;

        // Patterns

        #[spanned]
        subject: Expr ::= named | head:(named | starred) "," rest:(named | starred) **? "," => { Expr::Tuple(joined(head, rest)) };
        case: struct Case ::= "case" patterns:patterns guard:("if" named)? body:suite;

        /// With a comma, they are a sequence.
        patterns: struct Patterns ::= first:pattern rest:("," pattern **? ",")?;
        #[label = "a pattern"]
        pattern: enum Pattern ::= cases:closed ++ "|" name:("as" capture)? => Any | "*" name => Star;
        #[spanned]
        closed: enum Closed
            ::= "_" => Wildcard
              | capture => Capture
              | path => Value
              | literal => Literal
              | class:dotted "(" arguments:@with(free, class_arguments ")") => Class
              | "(" @with(free, patterns? ")") => Parenthesized
              | "[" @with(free, pattern **? "," "]") => Sequence
              | "{" @with(free, mapping "}") => Mapping;

        path ::= name ("." name)+;
        literal ::= "-"? number (("+" | "-") number)? | string+ | bytes+ | "None" | "True" | "False";
        class_arguments: Vec<(Option<&str>, Pattern)> ::= list:class_argument **? "," =>? { checks::class_arguments(list) };
        class_argument: (Option<&str>, Pattern) ::= (name "=")? pattern;
        mapping: enum Mapping ::= pair **? "," => Pairs
                                | pairs:(pair ",")* "**" rest:capture ","? => WithRest;
        pair: (&str, Pattern) ::= (literal | path) ":" pattern;

        // Words, numbers and strings

        /// Soft keywords are names too.
        #[label = "a name"]
        name ::= capture | "_";
        #[spanned] identifier: &str ::= name;
        capture ::= r"[_\p{XID_Start}]\p{XID_Continue}*" | "match" | "case" | "type";

        #[label = "a number"]
        number ::= r"0[xX](_?[0-9a-fA-F])+|0[oO](_?[0-7])+|0[bB](_?[01])+|[1-9](_?[0-9])*|0(_?0)*"
                 | r"(?x) ( ([0-9](_?[0-9])*)? \. [0-9](_?[0-9])* | [0-9](_?[0-9])* \. ) ([eE][+-]?[0-9](_?[0-9])*)? [jJ]?
                        | [0-9](_?[0-9])* ( [eE][+-]?[0-9](_?[0-9])* [jJ]? | [jJ] )";

        #[label = "a string"]
        string: enum Str
            ::= plain => Plain
              | r#"[fF]""# formatted<"\"", _escape> => Formatted
              | r"[fF]'" formatted<"'", _escape> => Formatted
              | r#"[fF]""""# formatted<"\"\"\"", (_escape | _newline)> => Formatted
              | r"[fF]'''" formatted<"'''", (_escape | _newline)> => Formatted
              | r#"([fF][rR]|[rR][fF])""# formatted<"\"", _raw_escape> => Formatted
              | r"([fF][rR]|[rR][fF])'" formatted<"'", _raw_escape> => Formatted
              | r#"([fF][rR]|[rR][fF])""""# formatted<"\"\"\"", (_raw_escape | _newline)> => Formatted
              | r"([fF][rR]|[rR][fF])'''" formatted<"'''", (_raw_escape | _newline)> => Formatted;

        #[label = "a string"]
        #[allow(shadowed, reason = "the first three quotes end a long string")]
        plain ::= r#"(?sx) [rRuU]? ( """ ([^\\] | \\.)*? """ | " ([^"\\\r\n] | \\\r\n | \\.)* "
                                   | ''' ([^\\] | \\.)*? ''' | ' ([^'\\\r\n] | \\\r\n | \\.)* ' )"#;
        #[label = "a string"]
        bytes: &str ::= text:bytes_token =>? { checks::bytes(text) };
        #[allow(shadowed)]
        bytes_token ::= r#"(?sx) ([bB][rR]? | [rR][bB]) ( """ ([^\\] | \\.)*? """ | " ([^"\\\r\n] | \\\r\n | \\.)* "
                                                        | ''' ([^\\] | \\.)*? ''' | ' ([^'\\\r\n] | \\\r\n | \\.)* ' )"#;
        /// Without this token, three quotes that are never closed would begin with an empty string.
        unclosed ::= r#"([rRuUbB]|[bB][rR]|[rR][bB])?("""|''')"#;

        /// The rest of an f-string. No lexer reads its text, and `free` reads its fields.
        #[lexer = none]
        formatted<Quote, Other>: Text ::= head:text<Quote, Other> fields:(!"{{" "{" field text<Quote, Other>)* Quote
                                          => { Text { head, fields } };
        text<Quote, Other> ::= (r#"[^{}\\'"\r\n]+"# | "{{" | "}}" | !Quote r#"['"]"# | Other)*;
        _escape ::= r"(?s)\\(N\{[^{}]*\}|\r\n|[^{}])?";
        _raw_escape ::= r"(?s)\\(\r\n|[^{}])?";

        #[lexer = free]
        field: struct Field ::= value:value debug:"="? conversion:conversion? spec:field_end;
        conversion: &str ::= "!" letter:name =>? { checks::conversion(letter) };
        /// The lexer takes `:=` for one token, so a format that begins with `=` lacks that sign.
        field_end: Option<Text> ::= "}" => { None } | (":" | ":=") spec:spec => { Some(spec) };

        /// Text, and fields that each have text after them.
        #[lexer = none]
        spec: struct Text ::= head:spec_text fields:("{" field spec_text)* "}";
        spec_text ::= r"(\\N\{[^{}]*\}|[^{}])*";
    }
}

fn joined<T>(head: T, mut rest: Vec<T>) -> Vec<T> {
    rest.insert(0, head);
    rest
}
