//! The head of an HTTP/1.1 request, after RFC 9112. White space matters, so there is no lexer.

use grammar_runtime::grammar;

grammar! {
    pub grammar http for [u8] {
        pub request: struct Request ::=
            _newline* method:token " " target:target " " version:version _newline
            fields:(field _newline)*
            _newline;

        #[label = "a target"]
        target: &'i str ::= bytes:form =>? { Ok(str::from_utf8(bytes)?) };
        // `example.org:80` is an authority and a URI too. Either way, its value is its text.
        #[allow(ambiguous)]
        form ::= origin_form | absolute_form | authority_form | "*";
        origin_form ::= ("/" segment?)+ query?;
        absolute_form ::= scheme ":" hierarchy query?;
        authority_form ::= host ":" port;

        // The parts of a URI, after RFC 3986.
        scheme ::= br"[A-Za-z][A-Za-z0-9+.-]*";
        hierarchy ::= "//" (user? "@")? host (":" port)? path | "/"? (segment path)?;
        path ::= ("/" segment?)*;
        segment ::= br"([\w.~!$&'()*+,;=:@-]|%[[:xdigit:]]{2})+";
        query ::= br"\?([\w.~!$&'()*+,;=:@/?-]|%[[:xdigit:]]{2})*";
        user ::= br"([\w.~!$&'()*+,;=:-]|%[[:xdigit:]]{2})+";
        port ::= br"[0-9]*";
        // An IPv4 address has the form of a name.
        host ::= host_name? | "[" (ipv6 | future_ip) "]";
        host_name ::= br"([\w.~!$&'()*+,;=-]|%[[:xdigit:]]{2})+";
        future_ip ::= br"[vV][[:xdigit:]]+\.[\w.~!$&'()*+,;=:-]+";
        ipv6 ::=                                (hex ":"){6} low_32
               |                           "::" (hex ":"){5} low_32
               | hex?                      "::" (hex ":"){4} low_32
               | (hex (":" hex)?)?         "::" (hex ":"){3} low_32
               | (hex (":" hex){0,2})?     "::" (hex ":"){2} low_32
               | (hex (":" hex){0,3})?     "::" hex ":" low_32
               | (hex (":" hex){0,4})?     "::" low_32
               | (hex (":" hex){0,5})?     "::" hex
               | (hex (":" hex){0,6})?     "::";
        low_32 ::= hex ":" hex | octet ("." octet){3};
        hex ::= br"[[:xdigit:]]{1,4}";
        octet ::= br"25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9]";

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
