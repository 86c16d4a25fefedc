//! A template language like Jinja, with a lexer in its tags and with none, beside peg building an equal tree.

mod in_context;
mod ours;
mod with_peg;

use crate::{
    chart::Group,
    measure::{Outcome, Random, ensure, race, speeds, timer},
};

#[derive(Debug, PartialEq)]
pub enum Node<'i> {
    Text(&'i str),
    Print(Expr<'i>),
    Comment,
    If { test: Expr<'i>, then: Body<'i>, others: Vec<(Expr<'i>, Body<'i>)>, otherwise: Option<Body<'i>> },
    For { names: Vec<&'i str>, list: Expr<'i>, body: Body<'i> },
    Set(&'i str, Expr<'i>),
}

type Body<'i> = Vec<Node<'i>>;

#[derive(Debug, PartialEq)]
pub enum Expr<'i> {
    Name(&'i str),
    Number(&'i str),
    String(&'i str),
    Not(Box<Expr<'i>>),
    Binary(Box<(Expr<'i>, Expr<'i>)>, &'i str),
    Field(Box<Expr<'i>>, &'i str),
    Filter(Box<Expr<'i>>, &'i str),
    Call(Box<Expr<'i>>, Vec<Expr<'i>>),
}

fn binary<'i>(left: Expr<'i>, sign: &'i str, right: Expr<'i>) -> Expr<'i> {
    Expr::Binary(Box::new((left, right)), sign)
}

const EXPRESSIONS: [&str; 10] = [
    "title",
    "user.name",
    "item.price * item.count + shipping",
    "order.note | trim | escape",
    "page.index > 1 and not page.hidden",
    "url_for(\"static\", file.path)",
    "rows[index - 1].label | default(\"none\")",
    "(total % 2) == 0 or notice",
    "loop.first",
    "prefix ~ \"-\" ~ now()",
];
const TEXTS: [&str; 5] = [
    "\n  <li class=\"entry\">",
    "</li>\n",
    " ",
    "\n<p>Thank you for your order. It leaves our store within two working days.</p>\n",
    "<style>p { margin: 0 }</style>",
];

fn made_up(random: &mut Random, depth: usize) -> String {
    let mut text = String::new();
    for _ in 0..1 + random.below(4) {
        text += random.pick(&TEXTS);
        let expr = random.pick(&EXPRESSIONS);
        let kind = random.below(if depth < 3 { 10 } else { 6 });
        let mut body = || made_up(random, depth + 1);
        text += &match kind {
            0 => "{# Shown to members only. #}".to_owned(),
            1 => format!("{{% set value = {expr} %}}"),
            2..=5 => format!("{{{{ {expr} }}}}"),
            6 => format!("{{% if {expr} %}}{}{{% endif %}}", body()),
            7 => format!(
                "{{% if a %}}{}{{% elif {expr} %}}{}{{% else %}}{}{{% endif %}}",
                body(),
                body(),
                body()
            ),
            _ => format!("{{% for key, item in {expr} %}}{}{{% endfor %}}", body()),
        };
    }
    text
}

pub fn run(bars: &mut Vec<Group>) -> Outcome {
    let random = &mut Random(1);
    let text: String = (0..1_000).map(|_| made_up(random, 0)).collect();
    let by_us = || ours::template::nodes().parse(&text);
    let by_peg = || with_peg::template::nodes(text.as_bytes());
    let with_lexer = || in_context::template::nodes().parse(&text);
    ensure(by_us()? == by_peg()? && with_lexer()? == by_peg()?, "the trees differ")?;
    let times = race(32, &[timer(with_lexer), timer(by_us), timer(by_peg)]);
    let names = ["grammar!, a lexer in the tags", "grammar!, no lexer", "peg"];
    let speeds = speeds(&format!("A template of {} bytes", text.len()), &names, 2, &times, text.len());
    bars.push(Group { title: "Templates, relative to peg", speeds });
    Ok(())
}
