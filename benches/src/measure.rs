//! Interleaved timing, memory counting, and tables.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    hint::black_box,
    sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize, Ordering::Relaxed},
    time::Instant,
};

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Does the work once, and returns the seconds that it took.
pub type Timer<'a> = Box<dyn Fn() -> f64 + 'a>;

/// Times `work`, but not the dropping of its result.
pub fn timer<'a, T>(work: impl Fn() -> T + 'a) -> Timer<'a> {
    Box::new(move || {
        let start = Instant::now();
        let _result = black_box(work());
        start.elapsed().as_secs_f64()
    })
}

/// Runs the timers by turns, and returns the [`steady`] time of each.
pub fn race(rounds: usize, timers: &[Timer<'_>]) -> Vec<f64> {
    let mut times = vec![vec![0.0; timers.len()]; rounds];
    for (round, times) in times.iter_mut().enumerate() {
        // Each round begins with another, so that none always inherits the same heap.
        for index in (0..timers.len()).map(|turn| (turn + round) % timers.len()) {
            // The first run clears away what the one before left in the allocator's lists.
            times[index] = timers[index]().min(timers[index]());
        }
    }
    steady(&times)
}

/// A time for each runner, from theirs in each round: the first's best, times the median of the ratios to the
/// first. A ratio within a round holds when the machine's speed changes, and one of best times does not.
pub fn steady(rounds: &[Vec<f64>]) -> Vec<f64> {
    let best = rounds.iter().map(|times| times[0]).fold(f64::INFINITY, f64::min);
    let ratios = |runner: usize| rounds.iter().map(|times| times[runner] / times[0]).collect();
    (0..rounds[0].len()).map(|runner| best * median(ratios(runner))).collect()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

/// Races on each input in turn, and adds up the times.
pub fn race_each<'a, T, const N: usize>(
    rounds: usize,
    inputs: &'a [T],
    timers: impl Fn(&'a T) -> [Timer<'a>; N],
) -> Vec<f64> {
    let add = |sums: Vec<f64>, input| {
        sums.iter().zip(race(rounds, &timers(input))).map(|(sum, time)| sum + time).collect()
    };
    inputs.iter().fold(vec![0.0; N], add)
}

/// Prints a table of the times for `size` bytes, and gives each speed relative to that of the `peer`.
pub fn speeds(
    title: &str,
    names: &[&'static str],
    peer: usize,
    times: &[f64],
    size: usize,
) -> Vec<(&'static str, f64)> {
    heading(title, &["Parser", &format!("Speed relative to {}", names[peer]), "MB/s"]);
    let speed = |(&name, time): (&&'static str, &f64)| {
        row(name, [format!("{:.2}", times[peer] / time), format!("{:.0}", size as f64 / time / 1e6)]);
        (name, times[peer] / time)
    };
    names.iter().zip(times).map(speed).collect()
}

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len() - 1));
}

pub fn row(name: &str, cells: impl IntoIterator<Item = String>) {
    println!("| {name} | {} |", cells.into_iter().collect::<Vec<_>>().join(" | "));
}

pub fn ensure(holds: bool, otherwise: impl Into<String>) -> Outcome {
    if holds { Ok(()) } else { Err(otherwise.into().into()) }
}

pub fn read(path: &std::path::Path) -> Outcome<Vec<u8>> {
    Ok(std::fs::read(path).map_err(|error| format!("{path:?}: {error}"))?)
}

/// A linear congruential generator, for making inputs.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

pub struct Memory {
    /// The most bytes requested at once.
    pub peak: usize,
    /// The bytes that the result holds.
    pub kept: usize,
    pub allocations: usize,
}

pub fn memory<T>(work: impl FnOnce() -> T) -> Memory {
    LIVE.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    ALLOCATIONS.store(0, Relaxed);
    IS_COUNTING.store(true, Relaxed);
    let _result = black_box(work());
    IS_COUNTING.store(false, Relaxed);
    Memory {
        peak: PEAK.load(Relaxed) as usize,
        kept: LIVE.load(Relaxed) as usize,
        allocations: ALLOCATIONS.load(Relaxed),
    }
}

static IS_COUNTING: AtomicBool = AtomicBool::new(false);
static LIVE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);
static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[inline]
fn count(old: usize, new: usize) {
    if IS_COUNTING.load(Relaxed) {
        let change = new as isize - old as isize;
        PEAK.fetch_max(LIVE.fetch_add(change, Relaxed) + change, Relaxed);
        ALLOCATIONS.fetch_add(usize::from(new > 0), Relaxed);
    }
}

// SAFETY: every call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        unsafe { System.realloc(pointer, layout, size) }
    }
}
