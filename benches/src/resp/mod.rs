//! Redis frames from a buffer, a call for each, with the example's grammar, beside winnow building equal ones.

#[path = "../../../examples/resp/syntax.rs"]
mod syntax;
mod with_winnow;

use self::syntax::resp::{self, Frame};
use crate::{
    chart::Group,
    measure::{Outcome, Random, ensure, race, speeds, timer},
};

/// Commands, and replies of the common kinds.
fn made_up(random: &mut Random) -> String {
    let bulk = |text: &str| format!("${}\r\n{text}\r\n", text.len());
    let (key, value) = (format!("user:{}", random.below(1_000_000)), "v".repeat(4 << random.below(6)));
    match random.below(10) {
        0..=2 => format!("*2\r\n{}{}", bulk("GET"), bulk(&key)),
        3..=4 => format!("*3\r\n{}{}{}", bulk("SET"), bulk(&key), bulk(&value)),
        5 => bulk(&value),
        6 => random.pick(&["+OK\r\n", "$-1\r\n", "-ERR no such key\r\n"]).into(),
        7 => format!(":{}\r\n", random.below(100_000)),
        8 => format!("*10\r\n{}", bulk(&key).repeat(10)),
        _ => format!("%2\r\n{},1.5\r\n{}#t\r\n", bulk("score"), bulk("seen")),
    }
}

/// Hands on each frame, as a server would. `None` if the buffer is wrong.
fn each<'i>(
    mut rest: &'i [u8],
    next: impl Fn(&'i [u8]) -> Option<(Frame<'i>, &'i [u8])>,
    mut take: impl FnMut(Frame<'i>),
) -> Option<()> {
    while !rest.is_empty() {
        let frame;
        (frame, rest) = next(rest)?;
        take(frame);
    }
    Some(())
}

pub fn run(bars: &mut Vec<Group>) -> Outcome {
    let random = &mut Random(1);
    let buffer = (0..50_000).map(|_| made_up(random)).collect::<String>().into_bytes();
    let by_us = |rest| resp::frame().parse_prefix(rest).ok();
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    let are_whole =
        each(&buffer, by_us, |frame| ours.push(frame))
            .and(each(&buffer, with_winnow::parse, |frame| theirs.push(frame)));
    ensure(are_whole.is_some() && ours == theirs, "winnow builds other frames")?;
    let keep = |frame| drop(std::hint::black_box(frame));
    let times =
        race(32, &[timer(|| each(&buffer, by_us, keep)), timer(|| each(&buffer, with_winnow::parse, keep))]);
    let title = format!("{} RESP frames, {} bytes", ours.len(), buffer.len());
    bars.push(Group {
        title: "RESP, relative to winnow",
        speeds: speeds(&title, &["grammar!", "winnow, tuned"], 1, &times, buffer.len()),
    });
    Ok(())
}
