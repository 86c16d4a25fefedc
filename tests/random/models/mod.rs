//! Random grammars, regexes and operator tables. The build script writes them out as `grammar!`
//! calls, and the tests make them again from the same seeds.

#![allow(dead_code, reason = "the build script and the tests each use a part")]

pub mod grammar;
mod maker;
pub mod operators;
pub mod regex;

/// Set `RANDOM_SEED` when building to try other cases.
fn base_seed() -> u64 {
    option_env!("RANDOM_SEED").map_or(0, |seed| seed.parse::<u64>().unwrap() << 32)
}

/// A linear congruential generator.
pub struct Random(u64);

impl Random {
    pub fn new(seed: usize) -> Random {
        Random((base_seed() + seed as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}
