//! No text makes the macro panic. The grammars in `tests/ui` make a good first corpus.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let grammar =
        text.rsplit_once("grammar! {").map_or(text, |(_, rest)| rest.split("\n}").next().unwrap_or(rest));
    if let Ok(tokens) = format!("[runtime] {grammar}").parse() {
        compiler::fuzz(tokens);
    }
});
