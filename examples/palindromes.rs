//! Lists the palindromes that begin a word: `cargo run --example palindromes -- abaaaba`.
//!
//! No parser that commits to the first alternative that matches can recognise this language.

use grammar_runtime::grammar;

grammar! {
    grammar palindromes for str {
        pub palindrome ::= "a" palindrome "a" | "b" palindrome "b" | "a" | "b" | "";
    }
}

fn main() -> Result<(), grammar_runtime::Error> {
    let word =
        std::env::args_os().nth(1).map_or("abaaaba".into(), |word| word.to_string_lossy().into_owned());
    for parse in palindromes::palindrome().prefixes(&word)? {
        let (palindrome, rest) = parse?;
        println!("{palindrome:?}, then {rest:?}");
    }
    Ok(())
}
