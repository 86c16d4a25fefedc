//! The examples' grammars.

#[path = "../../examples/calc/syntax.rs"]
mod calc;
#[path = "../../examples/http/syntax.rs"]
pub mod http;
#[path = "../../examples/interpreter/syntax.rs"]
mod interpreter;
#[path = "../../examples/json/syntax.rs"]
mod json;
#[path = "../../examples/jsonc/format.rs"]
mod jsonc;
#[path = "../../examples/lua/syntax.rs"]
pub mod lua;
#[path = "../../examples/template/render.rs"]
mod render;
#[path = "../../examples/resp/syntax.rs"]
mod resp;
#[path = "../../examples/template/syntax.rs"]
mod syntax;

use grammar_runtime::{__private::Shortcuts, ErrorKind::*};
use logos::Logos;

use crate::{failure, message, on_every_engine};

#[test]
fn calc_reports_overflow_and_division_by_zero() {
    let parser = calc::calc::expr();
    assert_eq!(parser.parse("4 * (2 + 3)").unwrap(), 20);
    assert_eq!(message(parser.parse("1 + 4 / (2 - 2)")), "division by zero at 1:5");
    assert_eq!(
        message(parser.parse("(-9223372036854775807 - 1) / -1")),
        "the result does not fit in 64 bits at 1:1"
    );
    assert_eq!(failure(parser.parse("1 + 99999999999999999999")), (Action, 4));
}

#[test]
fn json_is_decoded_and_escaped_again() {
    let compact = |input| json::json::value().parse(input).map(|value| value.to_string());
    let input =
        "\u{feff}{ \"a\\u00e9\\/\" : [1e400, -0.10, null, true],\r\n \"\\ud83d\\ude00\\u0001\\n\": {} }";
    assert_eq!(compact(input).unwrap(), r#"{"aé/":[1e400,-0.10,null,true],"😀\u0001\n":{}}"#);
    assert_eq!(message(compact("[\"\\ud83d\"]")), r"\ud83d is half of a surrogate pair at 1:2");
    assert!(["[1,]", "01", "1.", "\"\t\"", "{1:2}", ""].into_iter().all(|input| compact(input).is_err()));
}

#[test]
fn http_gives_the_head_and_leaves_the_body() {
    let input = b"\r\nGET /a HTTP/1.1\r\nA:  x \xff y \t\r\nEmpty:\r\n\r\n\r\nbody";
    let (request, body) = http::http::request().parse_prefix(input).unwrap();
    assert_eq!(
        (request.method, request.target, request.version, body),
        ("GET", "/a", (1, 1), &b"\r\nbody"[..])
    );
    assert_eq!(
        request.fields.iter().map(|field| (field.name, field.value)).collect::<Vec<_>>(),
        [("A", &b"x \xff y"[..]), ("Empty", b"")]
    );
    assert!(
        (0..input.len() - body.len())
            .all(|end| failure(http::http::request().parse_prefix(&input[..end])).0 == Incomplete)
    );
    assert_eq!(failure(http::http::request().parse(b"GET / HTTP/1.1\r\nA : b\r\n\r\n")), (Unexpected, 17));
}

#[test]
fn the_interpreter_parses_tokens_from_logos() {
    let tokens: Vec<_> = interpreter::Token::lexer(include_str!("../../examples/interpreter/gcd.txt"))
        .spanned()
        .map(|(token, span)| (token.unwrap(), span))
        .collect();
    assert_eq!(interpreter::language::program().parse(&tokens).unwrap().len(), 4);
}

#[test]
fn lua_accepts_what_lua_does() {
    let valid: [&[u8]; 9] = [
        b"local a <const>, b = 0x.8p-1, 3. .. 1e+5 ; goto x ::x:: return",
        b"a.b[c]:d'e'{f = 1; [2] = 3, g,}.h, i = ... , -2 ^ -3 // #t",
        b"s = '\\255\\1a\\12\\n\\z \n \\\r\n\\u{7FFFFFFF}\\xfF\xff' --[==[ ]] ]==] t = [[\n]=]]",
        b"--[ short\n--[==x\nfunction a.b:c(d, ...) end --",
        b"for i = 1, 2, 3 do break end for k, v in f do end",
        b"if a then elseif b then else end repeat until c while d do end",
        b"a = b\n(c)()",
        b"local a\n(c)()",
        b"f{a}\"s\"[[t]]",
    ];
    let invalid: [&[u8]; 12] = [
        b"a",
        b"a, f() = 1",
        b"a = b (c).d = 1",
        b"x = 1y = 2",
        b"x = 1..2",
        b"x = 0xep",
        b"s = '\\256'",
        b"s = '\\u{80000000}'",
        b"s = 'a\nb'",
        b"--[[ open",
        b"return return",
        b"function f(..., a) end",
    ];
    for source in valid {
        assert_eq!(
            lua::lua::block().parse_all(source).unwrap().total(),
            Some(1),
            "{}",
            source.escape_ascii()
        );
    }
    for source in invalid {
        assert!(on_every_engine!(lua::lua::block(), parse(source)).is_err(), "{}", source.escape_ascii());
    }
    assert_eq!(lua::without_preamble(b"\xef\xbb\xbf#!/bin/lua\nx"), b"\nx");
}

#[test]
fn lua_nests_callbacks_without_the_chart() {
    let source = (0..40)
        .fold(String::from("x = 1"), |inner, _| format!("a.b:c('d', function(e) f(e) {inner} g.h = i end)"));
    assert!(lua::lua::block().__shortcuts(Shortcuts::NO_CHART).parse(source.as_bytes()).is_ok());
    assert!(on_every_engine!(lua::lua::block(), parse(source.as_bytes())).is_ok());
}

#[test]
fn lua_reports_each_mistake_once() {
    let source = "local x = = 1\nif x y then\n  print('a' 'b')\nend\nfunction f(a b)\n  return a $ b\nend\nt = { 1, 2 3 }\nfor i = 1 do\n  x = 1\nend\nx = 2\n";
    let (block, errors) = lua::lua::block().parse_recovering(source.as_bytes());
    assert_eq!(errors.iter().map(|error| error.line().unwrap()).collect::<Vec<_>>(), [1, 2, 3, 5, 6, 8, 9]);
    assert!(block.is_some());
}

/// Valid inputs with a few bytes changed, which get much further into a parser than noise does.
fn damaged(samples: impl Iterator<Item = Vec<u8>>) -> impl Iterator<Item = Vec<u8>> {
    let mut state = 1u64;
    let mut below = move |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    samples.take(300).map(move |mut bytes| {
        for _ in 0..below(4) {
            let at = below(bytes.len() + 1);
            let noise: Vec<u8> = (0..below(3)).map(|_| below(256) as u8).collect();
            bytes.splice(at..bytes.len().min(at + below(3)), noise);
        }
        bytes
    })
}

macro_rules! survives_damage {
    ($parser:expr, |$bytes:ident| $input:expr) => {
        let mut refused = 0;
        for $bytes in damaged($parser.samples(1).map(Vec::from)) {
            let input = $input;
            let first = on_every_engine!($parser, parse(&input)).err();
            let (_, errors) = $parser.parse_recovering(&input);
            assert_eq!(format!("{first:?}"), format!("{:?}", errors.first()));
            assert!(errors.iter().all(|error| error.render("input", &*input).contains('^')));
            refused += usize::from(first.is_some());
        }
        assert!((30..290).contains(&refused), "{refused}");
    };
}

#[test]
fn damaged_input_gets_the_same_error_from_every_engine() {
    survives_damage!(calc::calc::expr(), |bytes| String::from_utf8_lossy(&bytes));
    survives_damage!(json::json::value(), |bytes| String::from_utf8_lossy(&bytes));
    survives_damage!(http::http::request(), |bytes| bytes);
    survives_damage!(lua::lua::block(), |bytes| bytes);
}

#[test]
fn a_template_renders_in_one_pass() {
    let one_pass = Shortcuts { local_search: false, search: false, ..Shortcuts::NO_CHART };
    let source = include_str!("../../examples/template/letter.txt");
    let parts = on_every_engine!(syntax::template::parts(), parse(source)).unwrap();
    let without_raw = source.split("To print").next().unwrap();
    assert!(syntax::template::parts().__shortcuts(one_pass).parse(without_raw).is_ok());
    let mut renderer = render::Renderer::default();
    assert_eq!(renderer.render(&parts).unwrap_err(), "`name` has no value");
    let mut renderer = render::Renderer::default();
    renderer.variables.insert("name".into(), render::Value::Text("Ada".into()));
    renderer.render(&parts).unwrap();
    assert_eq!(
        renderer.output,
        "Dear ADA,\n\nthese 2 things have come:\n- ink\n- paper\n\nTo print a value, write {{ name }}.\n"
    );
    assert_eq!(failure(syntax::template::parts().parse("{% if a %}{ {% endfor %}")), (Unexpected, 15));
}

#[test]
fn a_redis_frame_is_incomplete_until_its_last_byte() {
    use resp::resp::{Frame, frame};
    let bytes = b"*4\r\n$2\r\n\r\n\r\n$-1\r\n%1\r\n+a\r\n:-7\r\n=6\r\ntxt:\r\n\r\n";
    for end in 0..bytes.len() {
        assert_eq!(failure(frame().parse_prefix(&bytes[..end])).0, Incomplete, "{end}");
    }
    let map = Frame::Map(vec![(Frame::Simple(b"a"), Frame::Integer(-7))]);
    let text = Frame::Verbatim { n: 6, text: (b"txt", b"\r\n") };
    let buffer = [bytes, &b"+O"[..]].concat();
    let parsed = on_every_engine!(frame(), parse_prefix(&buffer)).unwrap();
    assert_eq!(parsed, (Frame::Array(vec![Frame::Bulk(b"\r\n"), Frame::Null, map, text]), &b"+O"[..]));
    assert_eq!(failure(frame().parse_prefix(b"=2\r\ntxt:\r\n")), (Unexpected, 4));
}

#[test]
fn the_formatter_keeps_comments_and_all_of_a_broken_file() {
    let format = |source: &str| jsonc::format(jsonc::jsonc::value().repair(source).unwrap().tree(), source);
    let tidy =
        "// top\n{\n  \"a\": [], // one\n  /* two */\n  \"b\": [\n    1 /* x */,\n    2\n  ]\n} // end\n";
    assert_eq!(format("\u{feff}// top\r\n{\"a\" :[ ],// one\n/* two */\n\"b\":[1/* x */,2]}// end"), tidy);
    assert_eq!(format(tidy), tidy);
    assert_eq!(format("{\"a\":[1 2,?],\"b\" \"c"), "{\n  \"a\": [\n    1\n    2, ?\n  ],\n  \"b\" \"c\n");
    let visible = |text: &str| text.split_whitespace().collect::<String>();
    for cut in (0..tidy.len()).flat_map(|at| [tidy[..at].into(), [&tidy[..at], &tidy[at + 1..]].concat()]) {
        assert_eq!(visible(&format(&cut)), visible(&cut));
    }
}
