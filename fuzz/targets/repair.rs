//! Any bytes are repaired and explained, and the repair's tree covers them.

#![no_main]

use grammar_runtime::Tree;
use grammars::{http, jsonc, lua, mixed, python, resp, template, tokens};

/// Where the leaves end, each of which must start at the end of the one before.
fn covered(tree: &Tree) -> usize {
    let (mut open, mut end) = (vec![tree.elements()], 0);
    while let Some(elements) = open.last_mut() {
        match elements.next().map(|element| (element.tree(), element.span())) {
            Some((Some(inner), _)) => open.push(inner.elements()),
            Some((None, span)) => assert_eq!(std::mem::replace(&mut end, span.end), span.start),
            None => _ = open.pop(),
        }
    }
    end
}

macro_rules! repaired {
    ($parser:expr, $input:expr) => {{
        let (parser, input) = ($parser, $input);
        let (repair, error) = (parser.repair(input).unwrap(), parser.check(input).err());
        let first = repair.errors().first().map(|error| (error.span(), error.expected()));
        assert_eq!(first, error.as_ref().map(|error| (error.span(), error.expected())));
        assert_eq!(covered(repair.tree()), input.len());
        assert_eq!(parser.explain(input).starts_with("The input parses"), error.is_none());
        repair
    }};
}

macro_rules! exercise {
    ($parser:expr, $input:expr) => {{
        let repair = repaired!($parser, $input);
        $parser.check(repair.text()).unwrap();
        repair.errors().iter().for_each(|error| assert!(error.render("input", $input).contains("help: ")));
        repair
    }};
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The first byte picks the grammar.
    let Some((pick, bytes)) = bytes.split_first() else { return };
    let text = &*String::from_utf8_lossy(bytes);
    match pick % 8 {
        0 => _ = exercise!(lua::lua::block(), bytes),
        1 => _ = exercise!(http::http::request(), bytes),
        2 => _ = exercise!(resp::resp::frame(), bytes),
        3 => _ = exercise!(python::module(), text),
        4 => _ = exercise!(template::template::parts(), text),
        5 => _ = exercise!(mixed::items(), text),
        6 => _ = jsonc::format(exercise!(jsonc::jsonc::value(), text).tree(), text),
        _ => {
            let located: Vec<_> = (0..).zip(bytes).map(|(at, &byte)| (byte, at..at + 1)).collect();
            repaired!(tokens::list(), &located[..]);
        }
    }
});
