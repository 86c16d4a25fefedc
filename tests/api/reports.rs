//! Errors as `miette` reports them.

use grammar_runtime::grammar;
use miette::{Diagnostic, NarratableReportHandler, Report};

#[derive(Debug)]
struct TooLarge(std::num::ParseIntError);

impl std::fmt::Display for TooLarge {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("no byte")
    }
}

impl std::error::Error for TooLarge {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.0)
    }
}

grammar! {
    grammar list for str {
        lexer { skip r"\s+"; }
        pub list: Vec<u8> ::= "[" item ** "," "]";
        item: u8 ::= digits:r"[0-9]+" =>? { Ok(digits.parse().map_err(TooLarge)?) } | r"'[a-z]*'" => { 0 };
    }
}

fn report(input: &'static str) -> String {
    let report = Report::new(list::list().parse(input).unwrap_err()).with_source_code(input);
    let mut text = String::new();
    NarratableReportHandler::new().render_report(&mut text, report.as_ref()).unwrap();
    text
}

#[test]
fn the_end_of_the_input_is_marked_where_miette_can_draw() {
    let label = |input| {
        let label = list::list().parse(input).unwrap_err().labels().unwrap().next().unwrap();
        label.offset()..label.offset() + label.len()
    };
    assert_eq!([label("[1,"), label("[1,\n"), label("")], [2..3, 3..4, 0..0]);
    assert!(report("[1,").contains("label at line 1, column 3"));
    assert!(report("[1,\u{2003}").contains("label at line 1"));
}

#[test]
fn notes_and_causes_are_printed_once() {
    assert_eq!(report("['ab").matches("ends inside the token").count(), 1);
    let text = report("[300]");
    assert_eq!([text.matches("no byte").count(), text.matches("number too large").count()], [1, 1], "{text}");
}
