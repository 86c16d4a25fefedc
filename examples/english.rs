//! Prints each reading of an ambiguous sentence, and writes the forest that they share:
//! `cargo run --example english -- [SENTENCE [DOT-FILE]]`, then `dot -Tsvg -O forest.dot`.

use std::process::ExitCode;

use grammar_runtime::grammar;

grammar! {
    #[left_recursive]
    #[allow(ambiguous)]
    grammar english for str {
        lexer { skip r"[\s.]+"; }

        pub sentence: String ::= who:noun_phrase does:verb_phrase => { format!("{who} {does}") };

        noun_phrase: String ::= words:@text(pronoun | article noun) => { words.into() }
            | thing:noun_phrase which:place => { format!("[{thing} {which}]") };

        verb_phrase: String ::= verb:verb what:noun_phrase => { format!("[{verb} {what}]") }
            | does:verb_phrase how:place => { format!("[{does} {how}]") };

        place: String ::= word:preposition thing:noun_phrase => { format!("{word} {thing}") };

        pronoun ::= "I"i | "we"i | "she"i | "he"i;
        article ::= "the"i | "a"i;
        noun ::= "man" | "dog" | "hill" | "park" | "telescope" | "saw";
        verb ::= "saw" | "walked" | "found";
        preposition ::= "on" | "in" | "with";
    }
}

fn run(sentence: &str, path: &str) -> Result<(), String> {
    let readings =
        english::sentence().parse_all(sentence).map_err(|error| error.render("sentence", sentence))?;
    std::fs::write(path, readings.to_dot())
        .map_err(|error| format!("error: cannot write {path:?}: {error}"))?;
    println!(
        "{} readings; their forest is in {path:?}",
        readings.total().map_or("countless".into(), |total| total.to_string())
    );
    for reading in readings.take(100) {
        println!("{}", reading.map_err(|error| error.to_string())?);
    }
    Ok(())
}

fn main() -> ExitCode {
    let mut words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let sentence = words.next().unwrap_or("I saw the man on the hill with a telescope".into());
    let result = run(&sentence, &words.next().unwrap_or("forest.dot".into()))
        .inspect_err(|message| eprintln!("{message}"));
    ExitCode::from(u8::from(result.is_err()))
}
