//! No bytes make an example's parser panic, and its engines agree.

#![no_main]

use grammar_runtime::__private::Shortcuts;
use grammars::{calc, http, json, lua, mixed, python, resp, template};

macro_rules! exercise {
    ($parser:expr, $input:expr) => {{
        let (parser, input) = ($parser, $input);
        let first = parser.parse(input);
        let by_chart = parser.__shortcuts(Shortcuts::CHART).parse(input);
        assert_eq!(format!("{:?}", first.as_ref().err()), format!("{:?}", by_chart.as_ref().err()));
        assert!(first.as_ref().ok() == by_chart.as_ref().ok());
        let (_, errors) = parser.parse_recovering(input);
        assert_eq!(format!("{:?}", first.as_ref().err()), format!("{:?}", errors.first()));
        errors.iter().for_each(|error| assert!(error.render("input", input).contains('^')));
        assert!(first.is_err() || parser.parse_prefix(input).is_ok() && parser.parse_tree(input).is_ok());
        _ = parser.parse_prefix(input);
    }};
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exercise!(lua::lua::block(), lua::without_preamble(bytes));
    exercise!(http::http::request(), bytes);
    exercise!(resp::resp::frame(), bytes);
    if let Ok(text) = str::from_utf8(bytes) {
        exercise!(json::json::value(), text);
        exercise!(python::module(), text);
        exercise!(mixed::items(), text);
        exercise!(calc::calc::expr(), text);
        exercise!(template::template::parts(), text);
    }
});
