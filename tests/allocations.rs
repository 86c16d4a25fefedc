//! What the engines allocate besides the user's values.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
};

#[path = "../examples/calc/syntax.rs"]
mod calc;

#[path = "../examples/lua/syntax.rs"]
#[allow(dead_code, reason = "only the grammar is used")]
mod lua;

thread_local! {
    static LIVE: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LIVE.set(LIVE.get() + layout.size() as isize);
        PEAK.set(PEAK.get().max(LIVE.get()));
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.set(LIVE.get() - layout.size() as isize);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The most bytes held at once.
fn allocated(work: impl FnOnce() -> bool) -> usize {
    LIVE.set(0);
    PEAK.set(0);
    assert!(work());
    PEAK.get() as usize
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

#[test]
fn the_search_takes_little_even_for_dense_input() {
    let source = "f(x)x=y ".repeat(250_000);
    assert!(allocated(|| lua::lua::block().check(source.as_bytes()).is_ok()) < 8 * source.len());
}

grammar_runtime::grammar! {
    grammar table for str {
        pub rows: Vec<Vec<&'i str>> ::= (row:"x"* ";" => { row })*;
        pub tower: String ::= precedence {
            right { a:tower "^" b:tower => { a + &b } }
            atom { text:"x" => { text.into() } }
        };
    }
}

#[test]
fn lists_that_keep_their_length_get_just_that_room() {
    let rows = |text: &str| -> Vec<_> {
        table::rows().parse(text).unwrap().iter().map(|row| (row.len(), row.capacity())).collect()
    };
    assert_eq!(rows(&"xx;".repeat(50))[49], (2, 2));
    assert_eq!(rows(&"xxxxxxxxxxx;".repeat(50))[49], (11, 11));
    // A wrong guess is made once.
    let changing = rows(&(("x".repeat(200) + ";").repeat(50) + "x;xx;"));
    assert_eq!(changing[50..], [(1, 200), (2, 4)]);
}

#[test]
fn operators_that_wait_are_freed_however_the_parse_ends() {
    for count in [1, 3, 4, 5, 50] {
        for end in ["x", "x^", "?"] {
            let text = "x^".repeat(count) + end;
            LIVE.set(0);
            assert_eq!(table::tower().parse(&text).is_ok(), end == "x");
            assert_eq!(LIVE.get(), 0, "{text}");
        }
    }
}
