//! The frames of the Redis protocol, RESP2 and RESP3, without streamed strings and aggregates.

use grammar_runtime::grammar;

grammar! {
    #[deterministic]
    pub grammar resp for [u8] {
        #[label = "a frame"]
        pub frame: enum Frame
            ::= "+" line => Simple
              | "-" line => Error
              | ":" integer _end => Integer
              | "$" blob => Bulk
              | "*" frames => Array
              | "$" "-1" _end => Null
              | "*" "-1" _end => Null
              | "_" _end => Null
              | "#" boolean _end => Boolean
              | "," double _end => Double
              | "(" @text(r"[+-]?[0-9]+") _end => BigNumber
              | "!" blob => BulkError
              | "=" n:@number(length) _end text:@sized(n, format:@take(3) ":" text:br"(?s).*") _end => Verbatim
              | "%" pairs => Map
              | "|" attributes:pairs frame:frame => Attributed
              | "~" frames => Set
              | ">" frames => Push;

        blob: &[u8] ::= n:@number(length) _end bytes:@take(n) _end => { bytes };
        frames: Vec<Frame> ::= n:@number(length) _end frames:frame{n} => { frames };
        pairs: Vec<(Frame, Frame)> ::= n:@number(length) _end pairs:(frame frame){n} => { pairs };

        line: &[u8] ::= text:br"[^\r\n]*" _end;
        integer: i64 ::= digits:r"[+-]?[0-9]+" =>? { Ok(str::from_utf8(digits)?.parse()?) };
        double: f64 ::= text:r"[+-]?([0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?|inf|nan)" =>? { Ok(str::from_utf8(text)?.parse()?) };
        boolean: bool ::= "t" => { true } | "f" => { false };
        length ::= r"[0-9]+";
        _end ::= "\r\n";
    }
}
