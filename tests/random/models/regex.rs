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
