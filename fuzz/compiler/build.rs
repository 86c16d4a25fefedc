//! Has the macro's crate expose its compiler in place of the macro.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(grammar_as_library)");
    println!("cargo::rustc-cfg=grammar_as_library");
}
