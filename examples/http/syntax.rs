//! The head of an HTTP/1.1 request, after RFC 9112. White space matters, so there is no lexer.

use grammar_runtime::grammar;

grammar! {
    pub grammar http for [u8] {
        pub request: struct Request ::=
            _newline* method:token " " target:target " " version:version _newline
            fields:(field _newline)*
            _newline;

        target: &'i str ::= bytes:br"[!-~]+" =>? { Ok(str::from_utf8(bytes)?) };

        version: (u8, u8) ::= "HTTP/" major:digit "." minor:digit;
        digit: u8 ::= digit:b'0'..=b'9' => { digit - b'0' };

        field: struct Field ::= name:token ":" _space value:@text(content?) _space;
        // It begins and ends with something visible; other bytes than ASCII are allowed.
        content ::= br"[!-~\x80-\xff]+([ \t]+[!-~\x80-\xff]+)*";

        #[label = "a name"]
        token: &'i str ::= bytes:br"[!#$%&'*+\-.^_`|~0-9A-Za-z]+" =>? { Ok(str::from_utf8(bytes)?) };

        _space ::= br"[ \t]*";
        // The RFC lets a recipient take a bare LF as the end of a line.
        _newline ::= "\r\n" | "\n";
    }
}
