//! Lua, with the example's grammar, beside LALRPOP building an equal tree and full_moon building its own.

#[path = "../../../examples/lua/syntax.rs"]
mod syntax;
mod with_lalrpop;

use std::path::PathBuf;

use grammar_runtime::__private::Shortcuts;

use self::syntax::lua;
use crate::{
    chart::Group,
    measure::{Outcome, Random, ensure, heading, memory, race, read, row, speeds, timer},
    repair::{self, TreeSitter},
};

fn made_up(random: &mut Random) -> String {
    const STATEMENTS: [&str; 8] = [
        "local NAME, count = options.NAME or {}, #list + 1",
        "if not NAME or NAME.size < limit * 2 then\n    return nil, \"no NAME: \" .. tostring(count)\n  end",
        "for key, value in pairs(self.NAME) do\n    result[key] = value:gsub(\"%s+\", ' ')\n  end",
        "-- Keep NAME in step with the list, which may have been emptied since.",
        "table.sort(NAME, function(a, b) return a.rank > b.rank end)",
        "self.NAME = { name = \"NAME\", size = 0x10, [1] = 2.5e3, \"last\" }",
        "while count > 0 do count = count - step(NAME, count) end",
        "log:write(string.format(\"%d of %s\", count, NAME.title))",
    ];
    let function = |index| {
        let statement = |_| {
            format!(
                "  {}\n",
                random.pick(&STATEMENTS).replace("NAME", random.pick(&["item", "cache", "parent_dir", "x"]))
            )
        };
        format!(
            "function M.task{index}(self, options, ...)\n{}end\n\n",
            (0..8).map(statement).collect::<String>()
        )
    };
    (0..16).map(function).collect()
}

pub fn run(paths: &[&PathBuf], bars: &mut Vec<Group>) -> Outcome {
    let load =
        |path: &&PathBuf| Ok(String::from_utf8_lossy(syntax::without_preamble(&read(path)?)).into_owned());
    let mut files: Vec<String> = paths.iter().map(load).collect::<Outcome<_>>()?;
    if files.is_empty() {
        let random = &mut Random(1);
        files.extend((0..120).map(|_| made_up(random)));
    }
    let parser = lua::block();
    for (index, file) in files.iter().enumerate() {
        let name = paths.get(index).map_or("made-up input".into(), |path| format!("{path:?}"));
        let tree = parser.parse(file.as_bytes()).map_err(|error| format!("{name}: {error}"))?;
        ensure(
            with_lalrpop::parse(file.as_bytes()) == Some(tree),
            format!("LALRPOP builds another tree for {name}"),
        )?;
    }
    let without_chart = lua::block().__shortcuts(Shortcuts::NO_CHART);
    let needs_chart = files.iter().filter(|file| without_chart.parse(file.as_bytes()).is_err()).count();
    let size: usize = files.iter().map(String::len).sum();
    let tree_sitter = TreeSitter::new(tree_sitter_lua::LANGUAGE)?;
    let timers = [
        timer(|| files.iter().map(|file| parser.parse(file.as_bytes())).collect::<Vec<_>>()),
        timer(|| files.iter().map(|file| with_lalrpop::parse(file.as_bytes())).collect::<Vec<_>>()),
        timer(|| files.iter().map(|file| full_moon::parse(file)).collect::<Vec<_>>()),
        timer(|| files.iter().map(|file| tree_sitter.parse(file.as_bytes())).collect::<Vec<_>>()),
    ];
    let times = race(24, &timers);
    let title = format!("Lua: {} files, {size} bytes, of which {needs_chart} need the chart", files.len());
    let speeds =
        speeds(&title, &["grammar!", "LALRPOP with logos", "full_moon", "tree-sitter"], 1, &times, size);
    bars.push(Group { title: "Lua, relative to LALRPOP", speeds });
    let repair = |text: &str| parser.repair(text.as_bytes()).map(repair::summary);
    repair::run("Lua", &files, &tree_sitter, |text| parser.parse_tree(text.as_bytes()), repair)?;
    large(&files.iter().map(|file| format!("do {file}\nend\n")).collect::<String>())
}

/// Errors and memory, on the files repeated.
fn large(text: &str) -> Outcome {
    heading(
        "Lua, as one file",
        &[
            "Size",
            "Time with an error at the end, relative to none",
            "Memory beyond the tree, relative to the input",
        ],
    );
    let parser = lua::block();
    for megabytes in [10, 100] {
        let valid = text.repeat((megabytes * 1_000_000_usize).div_ceil(text.len())).into_bytes();
        let broken = [&valid[..], b"x = = 1"].concat();
        ensure(
            parser.parse(&broken).is_err_and(|error| error.span().start == valid.len() + 4),
            "the error is not at the end",
        )?;
        let times =
            race(30 / megabytes + 1, &[timer(|| parser.parse(&broken)), timer(|| parser.parse(&valid))]);
        // What the engines take is at its peak before the tree is begun, or else when it is done.
        let (deciding, building) = (memory(|| parser.check(&valid)), memory(|| parser.parse(&valid)));
        let beyond = deciding.peak.max(building.peak - building.kept);
        row(
            &format!("{megabytes} MB"),
            [format!("{:.1}", times[0] / times[1]), format!("{:.1}", beyond as f64 / valid.len() as f64)],
        );
    }
    Ok(())
}
