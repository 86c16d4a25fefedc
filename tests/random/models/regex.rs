//! Random regexes.

use super::Random;

/// How many go through the macro, for `str` and again for bytes.
pub const COMPILED: usize = 150;

pub fn pattern(seed: usize) -> String {
    part(&mut Random::new(seed), 0)
}

fn part(random: &mut Random, depth: usize) -> String {
    const ATOMS: [&str; 15] = [
        "a", "b", "c", "ab", "é", "[ab]", "[^a]", ".", "[a-cé]", "[^b😀]", r"\s", r"\d", "(?i:k)", "[α-ω]",
        "(?:)",
    ];
    const COUNTS: [&str; 12] = ["*", "+", "?", "*", "+", "*?", "+?", "??", "{2}", "{0,2}", "{1,2}?", "{2,}"];
    let kind = if depth == 0 { 1 + random.below(4) } else { random.below(if depth > 2 { 1 } else { 5 }) };
    match kind {
        0 => random.pick(&ATOMS).into(),
        1 | 2 => part(random, depth + 1) + &part(random, depth + 1),
        3 => format!("({}|{})", part(random, depth + 1), part(random, depth + 1)),
        _ => format!("(?:{}){}", part(random, depth + 1), random.pick(&COUNTS)),
    }
}

/// A text with some runs that are longer than a vector.
pub fn text(random: &mut Random) -> String {
    let piece = |random: &mut Random| {
        let unit = random.pick(&[
            "a", "a", "b", "b", "c", "ab", "é", "😀", " ", "\n", "\u{a0}", "7", "٣", "K", "\u{212a}", "β",
        ]);
        unit.repeat(random.pick(&[1, 1, 1, 1, 1, 2, 2, 3, 19]))
    };
    (0..random.below(7)).map(|_| piece(random)).collect()
}

/// Such a text with a few bytes put in or taken out, so that it is seldom UTF-8.
pub fn bytes(random: &mut Random) -> Vec<u8> {
    const INVALID: [&[u8]; 6] =
        [b"\x80", b"\xc3", b"\xff", b"\xc0\xa1", b"\xed\xa0\x80", b"\xf4\x90\x80\x80"];
    let mut bytes = text(random).into_bytes();
    for _ in 0..random.below(3) {
        let at = random.below(bytes.len() + 1);
        if at < bytes.len() && random.below(2) == 0 {
            bytes.remove(at);
        } else {
            bytes.splice(at..at, random.pick(&INVALID).iter().copied());
        }
    }
    bytes
}
