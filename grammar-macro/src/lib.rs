//! The compiler behind `grammar!`. Depend on `grammar-runtime`, which re-exports the macro and
//! documents it.

mod analysis;
mod check;
mod emit;
mod gather;
mod graph;
mod hash;
mod lower;
mod report;
mod sort;
mod syntax;
mod terminal;
#[cfg(test)]
mod tests;
mod vecs;

use proc_macro2::TokenStream;

use crate::{emit::Reader, gather::Gathered, report::Report};

/// Expands `[path of the runtime] grammar ...`. Use it through `grammar_runtime::grammar!`.
#[cfg(not(grammar_as_library))]
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    compile(input.into(), reader()).into()
}

/// Goes on with `expand` once rustc has evaluated the grammar's `#[cfg]`s on the item.
#[cfg(not(grammar_as_library))]
#[proc_macro_attribute]
pub fn configured(input: proc_macro::TokenStream, item: proc_macro::TokenStream) -> proc_macro::TokenStream {
    compile(gather::configured(input.into(), item.into()), reader()).into()
}

/// rust-analyzer, and the editors that use its macro server, run macros in a program of their own.
#[cfg(not(grammar_as_library))]
fn reader() -> Reader {
    let program = std::env::current_exe().unwrap_or_default();
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    if name.contains("analyzer") || name.contains("proc-macro-srv") {
        Reader::Editor
    } else {
        Reader::Compiler
    }
}

/// The whole compiler, for the fuzzer, which builds this crate as an ordinary library.
#[cfg(grammar_as_library)]
pub fn fuzz(input: TokenStream) -> TokenStream {
    compile(input.clone(), Reader::Editor);
    compile(gather::configured(input, TokenStream::new()), Reader::Compiler)
}

/// Every stage goes on after a mistake, with a stub in its place, so that one build reports them
/// all and editors keep working.
fn compile(input: TokenStream, reader: Reader) -> TokenStream {
    let input = match gather::gather(input) {
        Gathered::Whole(input) => input,
        Gathered::Expansion(expansion) => return expansion,
    };
    let report = &mut Report::default();
    let Some(syntax) = syntax::parse(input, report) else { return report.errors() };
    let terminals = terminal::Terminals::new(&syntax, report);
    let mut grammar = lower::lower(&syntax, terminals, report);
    let facts = analysis::Facts::new(&mut grammar);
    check::structure(&grammar, &facts, report);
    let machine = analysis::Machine::new(&grammar, &facts, report);
    check::behaviour(&grammar, &facts, &machine, report);
    emit::module(&grammar, &facts, &machine, report, reader)
}
