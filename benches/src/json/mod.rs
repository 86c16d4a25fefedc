//! JSON to one common tree: borrowed strings whose escapes are checked but not decoded, and `f64`
//! numbers. Peers that read bytes are spared checking UTF-8 again.

mod by_hand;
mod costs;
mod ours;
mod unlexed;
mod with_chumsky;
mod with_lalrpop;
mod with_peg;
mod with_pest;
mod with_winnow;

use std::{hint::black_box, path::PathBuf, time::Instant};

use crate::{
    chart::Group,
    measure::{Outcome, Random, Timer, ensure, heading, memory, race, read, row, timer},
};

#[derive(Clone, Debug, PartialEq)]
pub enum Json<'i> {
    Null,
    Bool(bool),
    Number(f64),
    String(&'i str),
    Array(Vec<Json<'i>>),
    Object(Vec<(&'i str, Json<'i>)>),
}

type Parser = for<'i> fn(&'i str) -> Option<Json<'i>>;

const PARSERS: [(&str, Parser); 8] = [
    ("grammar!", |text| ours::lexed::value().parse(text).ok()),
    ("grammar!, no lexer", |text| unlexed::json::document().parse(text).ok()),
    ("by hand", by_hand::parse),
    ("winnow, tuned", with_winnow::parse),
    ("peg", with_peg::parse),
    ("LALRPOP with logos", with_lalrpop::parse),
    ("chumsky", with_chumsky::parse),
    ("pest", with_pest::parse),
];
const WINNOW: usize = 3;
const WITH_OWN_TREES: [&str; 2] = ["simd-json", "sonic-rs"];

/// They build trees of their own, and decode escapes. simd-json does that in a copy, whose making is not timed.
fn with_own_trees(text: &str) -> Outcome<[Timer<'_>; 2]> {
    simd_json::to_borrowed_value(&mut Vec::from(text))?;
    sonic_rs::from_str::<sonic_rs::Value>(text)?;
    let by_simd_json = move || {
        let (mut copy, start) = (Vec::from(text), Instant::now());
        let _tree = black_box(simd_json::to_borrowed_value(&mut copy));
        start.elapsed().as_secs_f64()
    };
    Ok([Box::new(by_simd_json), timer(move || sonic_rs::from_str::<sonic_rs::Value>(text))])
}

/// Bytes that were cut from a `str` at ASCII characters.
fn text(bytes: &[u8]) -> &str {
    // SAFETY: the peers are given a `str`, and cut it only next to ASCII.
    unsafe { str::from_utf8_unchecked(bytes) }
}

fn made_up() -> String {
    let random = &mut Random(1);
    let record = |id| {
        let words =
            ["alpha", "quick brown", "naïve café", r"line\nbreak", "東京", "a longer run of ordinary words"];
        let note: Vec<&str> = (0..1 + random.below(6)).map(|_| random.pick(&words)).collect();
        let (x, y, is_open) =
            (random.below(1 << 30) as f64 / 7e6, random.below(1 << 30) as f64 / -3e7, random.below(2) == 0);
        format!(
            "  {{\n    \"id\": {id},\n    \"note\": \"{}\",\n    \"at\": [{x}, {y}],\n    \"open\": {is_open},\n    \"parent\": null\n  }}",
            note.join(" ")
        )
    };
    format!("[\n{}\n]\n", (0..10_000).map(record).collect::<Vec<_>>().join(",\n"))
}

pub fn run(paths: &[&PathBuf], bars: &mut Vec<Group>) -> Outcome {
    let load = |path: &&PathBuf| -> Outcome<_> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().escape_debug().to_string();
        Ok((
            name,
            String::from_utf8(read(path)?)
                .map_err(|error| format!("{path:?}: {error}"))?
                .trim_start_matches('\u{feff}')
                .into(),
        ))
    };
    let mut files: Vec<(String, String)> = paths.iter().map(load).collect::<Outcome<_>>()?;
    if files.is_empty() {
        files.push(("made up".into(), made_up()));
    }
    let mut times = Vec::new();
    for (name, text) in &files {
        let tree = ours::lexed::value().parse(text).map_err(|error| format!("{name}: {error}"))?;
        for (parser, parse) in PARSERS {
            ensure(parse(text).as_ref() == Some(&tree), format!("{parser} builds another tree for {name}"))?;
        }
        let mut timers = Vec::from(PARSERS.map(|(_, parse)| timer(move || parse(text))));
        timers.extend(with_own_trees(text)?);
        times.push(race(32, &timers));
    }
    let names = files.iter().map(|(name, _)| name.as_str());
    heading(
        "JSON: speed relative to winnow (MB/s)",
        &["Parser"].into_iter().chain(names).chain(["Geometric mean"]).collect::<Vec<_>>(),
    );
    let mut speeds = Vec::new();
    for (index, name) in PARSERS.map(|(name, _)| name).into_iter().chain(WITH_OWN_TREES).enumerate() {
        let ratio = |times: &Vec<f64>| times[WINNOW] / times[index];
        let mean = times.iter().map(ratio).product::<f64>().powf(1.0 / times.len() as f64);
        let cells = times.iter().zip(&files).map(|(times, (_, text))| {
            format!("{:.2} ({:.0})", ratio(times), text.len() as f64 / times[index] / 1e6)
        });
        row(name, cells.chain([format!("{mean:.2}")]));
        speeds.push((name, mean));
    }
    bars.push(Group { title: "JSON, relative to winnow", speeds });
    costs::run(&files)?;
    large(&files)
}

/// Errors and memory, on the files repeated to 10 MB.
fn large(files: &[(String, String)]) -> Outcome {
    heading(
        "JSON, 10 MB",
        &["File", "Time with an error at the end, relative to none", "Bytes beyond the tree"],
    );
    for (name, text) in files {
        let valid = format!("[{}]", vec![text.as_str(); 10_000_000_usize.div_ceil(text.len())].join(","));
        let broken = format!("{}}}", &valid[..valid.len() - 1]);
        let parser = ours::lexed::value();
        ensure(
            parser.parse(&broken).is_err_and(|error| error.span().start == broken.len() - 1),
            "the error is not at the end",
        )?;
        let times = race(5, &[timer(|| parser.parse(&broken)), timer(|| parser.parse(&valid))]);
        let used = memory(|| parser.parse(&valid));
        row(name, [format!("{:.1}", times[0] / times[1]), (used.peak - used.kept).to_string()]);
    }
    Ok(())
}
