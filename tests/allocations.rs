//! One pass allocates nothing but the user's values.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
};

#[path = "../examples/calc/syntax.rs"]
mod calc;

thread_local!(static BYTES: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES.set(BYTES.get() + layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocated(work: impl FnOnce() -> bool) -> usize {
    let before = BYTES.get();
    assert!(work());
    BYTES.get() - before
}

grammar_runtime::grammar! {
    grammar untyped for str {
        pub words ::= word ++ (" "+) "."? | "," words;
        word ::= r"[a-z]+";
    }
}

#[test]
fn parsing_allocates_nothing() {
    let (sum, words) =
        (["-(1 + 2 * -3) / 4"; 10_000].join(" + "), ",".repeat(10_000) + &["word"; 10_000].join("  "));
    assert_eq!(allocated(|| calc::calc::expr().parse(&sum).is_ok()), 0);
    assert_eq!(allocated(|| untyped::words().parse(&words).is_ok()), 0);
}

#[test]
fn checking_and_a_short_prefix_cost_the_same_whatever_the_length() {
    let [short, long] = [1_000, 100_000].map(|terms| vec!["(1)"; terms].join("+"));
    assert_eq!(
        allocated(|| calc::calc::expr().check(&short).is_ok()),
        allocated(|| calc::calc::expr().check(&long).is_ok())
    );
    let [short, long] = [short, long].map(|rest| format!("1 {rest}"));
    assert_eq!(
        allocated(|| calc::calc::expr().parse_prefix(&short).is_ok()),
        allocated(|| calc::calc::expr().parse_prefix(&long).is_ok())
    );
}
