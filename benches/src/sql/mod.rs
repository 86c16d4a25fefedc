//! SQL to a generated tree, beside sqlite3-parser building its own.

mod ours;

use fallible_iterator::FallibleIterator;
use sqlite3_parser::lexer::sql::Parser;

use self::ours::sql;
use crate::{
    chart::Group,
    measure::{Outcome, Random, ensure, heading, memory, race, row, timer},
};

const STATEMENTS: [&str; 14] = [
    "SELECT * FROM TABLE_ WHERE id = ?;",
    "SELECT a.id, a.NAME_, b.key FROM TABLE_ a LEFT JOIN owners AS b ON b.id = a.owner ORDER BY a.id DESC LIMIT 20;",
    "SELECT NAME_, count(*), max(price * (1 - discount)) AS best FROM TABLE_ GROUP BY NAME_ HAVING count(*) > 1;",
    "select t.* from TABLE_ t, tags where t.id not in (select item from hidden) and NAME_ like 'a%';",
    "WITH recent AS (SELECT id FROM TABLE_ WHERE NAME_ IS NOT NULL) SELECT id FROM recent UNION ALL SELECT 0;",
    "SELECT CASE WHEN NAME_ < 0 THEN 'debt' ELSE CAST(NAME_ AS TEXT) END FROM TABLE_ WHERE (a, b) = (1, 2);",
    "INSERT INTO TABLE_ VALUES (17, 'It''s here', 2.50, NULL);",
    "INSERT INTO TABLE_ (id, NAME_) VALUES (?1, lower(?2)), (?3, 'none');",
    "UPDATE TABLE_ SET NAME_ = NAME_ + 1, seen = datetime('now') WHERE id IN (1, 2, 3);",
    "DELETE FROM TABLE_ WHERE NOT EXISTS (SELECT 1 FROM owners WHERE owners.id = NAME_);",
    "CREATE TABLE IF NOT EXISTS TABLE_ (id INTEGER PRIMARY KEY, NAME_ VARCHAR(40) NOT NULL DEFAULT '', owner INT REFERENCES owners (id));",
    "CREATE UNIQUE INDEX by_NAME_ ON TABLE_ (NAME_, id DESC);",
    "BEGIN;",
    "COMMIT;",
];

fn made_up(random: &mut Random) -> String {
    let statement = random.pick(&STATEMENTS).replace("TABLE_", random.pick(&["orders", "t1", "line_items"]));
    statement.replace("NAME_", random.pick(&["title", "amount", "created_at", "x"]))
}

pub fn run(bars: &mut Vec<Group>) -> Outcome {
    let random = &mut Random(1);
    let statements: Vec<String> = (0..20_000).map(|_| made_up(random)).collect();
    let script = statements.join("\n");
    let by_us = || statements.iter().filter(|text| sql::statement().parse(text).is_ok()).count();
    let by_peer =
        || statements.iter().filter(|text| Parser::new(text.as_bytes()).count().ok() == Some(1)).count();
    ensure(by_us() == statements.len() && by_peer() == statements.len(), "a statement is refused")?;
    let times = race(16, &[timer(by_us), timer(by_peer)]);
    heading(
        &format!("SQL: {} statements, {} bytes, a call for each", statements.len(), script.len()),
        &["Parser", "Speed relative to sqlite3-parser", "MB/s"],
    );
    let speeds = vec![("grammar!", times[1] / times[0]), ("sqlite3-parser", 1.0)];
    for (&(name, speed), time) in speeds.iter().zip(&times) {
        row(name, [format!("{speed:.2}"), format!("{:.0}", script.len() as f64 / time / 1e6)]);
    }
    bars.push(Group { title: "SQL, relative to sqlite3-parser", speeds });
    as_one_script(&script)
}

fn as_one_script(script: &str) -> Outcome {
    let whole = || sql::script().parse(script);
    let one_by_one = || {
        let (mut statements, mut rest) = (Vec::new(), script);
        while let Ok((statement, after)) = sql::statement().parse_prefix(rest) {
            statements.push(statement);
            rest = after;
        }
        statements
    };
    let tree = || sql::script().parse_tree(script);
    ensure(whole()? == one_by_one() && tree().is_ok(), "`parse_prefix` gives other statements")?;
    let times = race(9, &[timer(whole), timer(one_by_one), timer(tree)]);
    heading("SQL, as one script", &["Work", "Ratio"]);
    row("time of `parse_prefix` in a loop, to one `parse`", [format!("{:.1}", times[1] / times[0])]);
    row("time of `parse_tree`, to `parse`", [format!("{:.1}", times[2] / times[0])]);
    row("peak memory of `parse_tree`, to the input", [(memory(tree).peak / script.len()).to_string()]);
    Ok(())
}
