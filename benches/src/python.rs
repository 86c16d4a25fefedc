//! Python to a tree with spans, with the example's grammar, beside three parsers that build their own.

#[path = "../../examples/python/checks.rs"]
mod checks;
#[path = "../../examples/python/syntax.rs"]
pub mod syntax;

use std::path::PathBuf;

use rustpython_parser::Mode;

use self::syntax::python;
use crate::{
    chart::Group,
    measure::{Outcome, Random, ensure, race_each, read, speeds, timer},
    repair::{self, TreeSitter},
};

fn made_up(random: &mut Random) -> String {
    const STATEMENTS: [&str; 6] = [
        "self.NAME = options.get('NAME', None) or []",
        "if not NAME or len(NAME) < limit * 2:\n            raise ValueError(f\"no NAME: {count!r}\")",
        "for key, value in sorted(self.NAME.items()):\n            result[key] = value.strip()",
        "# Keep NAME in step with the list, which may have been emptied since.",
        "NAME = {key: [item.rank for item in row if item] for key, row in rows}",
        "self.assertEqual(step(NAME, count=1),\n                         (0x10, 2.5e3, 'last'))",
    ];
    let method = |index| {
        let statement = |_| {
            format!(
                "        {}\n",
                random.pick(&STATEMENTS).replace("NAME", random.pick(&["item", "cache", "x"]))
            )
        };
        format!(
            "    def task{index}(self, options, *rest):\n{}        return\n\n",
            (0..8).map(statement).collect::<String>()
        )
    };
    format!("class Tasks(Base):\n{}", (0..16).map(method).collect::<String>())
}

pub fn run(paths: &[&PathBuf], bars: &mut Vec<Group>) -> Outcome {
    let mut files = Vec::new();
    for path in paths {
        files.extend(String::from_utf8(read(path)?));
    }
    if paths.is_empty() {
        let random = &mut Random(1);
        files.extend((0..120).map(|_| made_up(random)));
    }
    let (given, parser, tree_sitter) =
        (files.len(), python::module(), TreeSitter::new(tree_sitter_python::LANGUAGE)?);
    let by_rustpython = |file: &str| rustpython_parser::parse(file, Mode::Module, "");
    files.retain(|file| {
        parser.parse(file).is_ok()
            && ruff_python_parser::parse_module(file).is_ok()
            && by_rustpython(file).is_ok()
    });
    ensure(!files.is_empty(), "there is no file that all parsers accept")?;
    let times = race_each(2, &files, |file| {
        [
            timer(move || parser.parse(file)),
            timer(|| ruff_python_parser::parse_module(file)),
            timer(move || by_rustpython(file)),
            timer(|| tree_sitter.parse(file.as_bytes())),
        ]
    });
    let size = files.iter().map(String::len).sum();
    let title = format!("Python: the {} of {given} files that all accept, {size} bytes", files.len());
    let speeds = speeds(
        &title,
        &["grammar!", "ruff_python_parser", "rustpython-parser", "tree-sitter"],
        1,
        &times,
        size,
    );
    bars.push(Group { title: "Python, relative to ruff", speeds });
    repair::run(
        "Python",
        &files,
        &tree_sitter,
        |text| parser.parse_tree(text),
        |text| parser.repair(text).map(repair::summary),
    )
}
