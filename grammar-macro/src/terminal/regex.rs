//! Checks regexes, and compiles them and literals to automata.

use regex_syntax::{
    ast::{self, Ast},
    hir::{
        Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind,
        translate::TranslatorBuilder,
    },
};

use super::{
    Dfa, Matcher,
    nfa::{Matches, Nfa},
    words,
};
use crate::{
    report::{Mistake, visible},
    syntax::{Form, Grammar, Input, Terminal},
    vecs::{CollectVec, PushAll},
};

pub fn literal(bytes: &[u8], caseless: bool, is_wide: bool, terminal: &Terminal) -> Result<Dfa, Mistake> {
    let part = |part: &[u8]| match *part {
        [letter] if caseless && letter.is_ascii_alphabetic() => {
            let only = |case: u8| ClassBytesRange::new(case, case);
            Hir::class(Class::Bytes(ClassBytes::new([
                only(letter.to_ascii_uppercase()),
                only(letter.to_ascii_lowercase()),
            ])))
        }
        _ => Hir::literal(part),
    };
    let hir = Hir::concat(
        bytes.chunk_by(|a, b| !a.is_ascii_alphabetic() && !b.is_ascii_alphabetic()).map(part).collect_vec(),
    );
    Nfa::new(&hir, is_wide)
        .and_then(|nfa| nfa.determinize(Matches::Preferred))
        .ok_or_else(|| Mistake::new(terminal.place, "this literal is too long").help("split it into several"))
}

/// Compiles a regex, a range, or `[_]` in a `str`.
pub fn compile<'s>(terminal: &'s Terminal, grammar: &Grammar) -> Result<Matcher<'s>, Mistake> {
    let is_wide = matches!(grammar.input, Input::Str);
    let (hir, scan) = match terminal.form {
        Form::Regex(ref pattern, ref scan) => (parse(pattern, terminal, grammar)?, scan.as_ref()),
        Form::Range(low, high) => (range(low, high, is_wide), None),
        Form::Pattern(_) => (range(0, char::MAX.into(), is_wide), None),
        Form::Literal { .. } => unreachable!("literals have a function of their own"),
    };
    let nfa = Nfa::new(&hir, is_wide).ok_or_else(|| too_large(terminal))?;
    let dfa = nfa.determinize(Matches::Preferred).ok_or_else(|| too_large(terminal))?;
    if dfa.tags.iter().all(|&tag| tag == 0) {
        return Err(Mistake::new(terminal.place, "this regex matches no text at all")
            .note("it needs a character from an empty class"));
    }
    let mut hidden = None;
    if has_choice(&hir)
        && !has_lazy(&hir)
        && let Some(whole) = nfa.determinize(Matches::All)
    {
        hidden = words::only_in(&whole, &dfa);
    }
    Ok(Matcher::Regex { dfa, scan, hidden })
}

fn range(low: u32, high: u32, is_wide: bool) -> Hir {
    let c = |symbol| char::from_u32(symbol).unwrap_or_default();
    Hir::class(if is_wide {
        Class::Unicode(ClassUnicode::new([ClassUnicodeRange::new(c(low), c(high))]))
    } else {
        Class::Bytes(ClassBytes::new([ClassBytesRange::new(low as u8, high as u8)]))
    })
}

fn parse(pattern: &str, terminal: &Terminal, grammar: &Grammar) -> Result<Hir, Mistake> {
    let invalid = |why: String, span: &ast::Span| {
        point(Mistake::new(terminal.place, format!("invalid regex: {why}")), pattern, span)
    };
    let ast = ast::parse::Parser::new().parse(pattern).map_err(|error| match error.kind() {
        ast::ErrorKind::UnsupportedLookAround => {
            invalid("look-around is not supported".into(), error.span()).help(lookahead(grammar))
        }
        ast::ErrorKind::UnsupportedBackreference => {
            invalid(error.kind().to_string(), error.span()).help("match such text in Rust, with `@scan`")
        }
        kind => invalid(kind.to_string(), error.span())
            .note(format!("a raw string is a regex; for plain text, write `{pattern:?}`")),
    })?;
    if let Some(span) = find(&ast, |ast| matches!(ast, Ast::Assertion(_))).first() {
        let mistake = point(
            Mistake::new(terminal.place, "a terminal's regex cannot have an anchor or a word boundary"),
            pattern,
            span,
        );
        let is_start = matches!(&pattern[span.start.offset..span.end.offset], "^" | "\\A");
        let help = if is_start { "leave it out".into() } else { lookahead(grammar) };
        return Err(mistake.note("it is always matched right where the parser is").help(help));
    }
    let is_wide = matches!(grammar.input, Input::Str);
    let mut translator = TranslatorBuilder::new().utf8(is_wide).unicode(!terminal.is_bytes).build();
    translator.translate(pattern, &ast).map_err(|error| invalid(error.kind().to_string(), error.span()))
}

fn lookahead(grammar: &Grammar) -> String {
    let how = match grammar.lexers.first() {
        Some(_) => {
            "a lexer takes the longest token, so a word needs no boundary; `&` and `!` test the next token"
        }
        None => "to test what follows, put `&` or `!` after the terminal, as in `\"if\" !r\"\\w\"`",
    };
    format!("{how}; {}", grammar.how_to_match_the_end())
}

fn too_large(terminal: &Terminal) -> Mistake {
    let mut mistake =
        Mistake::new(terminal.place, "this regex is too large: its automaton needs too many states");
    if let Form::Regex(pattern, _) = &terminal.form
        && let Ok(ast) = ast::parse::Parser::new().parse(pattern)
    {
        let width = |span: &ast::Span| span.end.offset - span.start.offset;
        let mut widest = None;
        for span in &find(&ast, is_counted) {
            if widest.as_ref().is_none_or(|widest| width(span) >= width(widest)) {
                widest = Some(*span);
            }
        }
        mistake = point(mistake, pattern, widest.as_ref().unwrap_or(ast.span()));
    }
    mistake.help(
        "repeat outside the regex, as in `r\"[0-9]\"{100}`, split it into several terminals, or use `@scan`",
    )
}

/// Whether it is like `x{2,5}`.
fn is_counted(ast: &Ast) -> bool {
    let Ast::Repetition(repetition) = ast else { return false };
    matches!(repetition.op.kind, ast::RepetitionKind::Range(_))
}

/// The places of the parts that are `wanted`.
fn find(ast: &Ast, wanted: fn(&Ast) -> bool) -> Vec<ast::Span> {
    let (mut todo, mut found) = (vec![ast], Vec::new());
    while let Some(ast) = todo.pop() {
        if wanted(ast) {
            found.push(*ast.span());
        }
        match ast {
            Ast::Repetition(repetition) => todo.push(&repetition.ast),
            Ast::Group(group) => todo.push(&group.ast),
            Ast::Alternation(alternation) => todo.push_all(alternation.asts.iter().rev()),
            Ast::Concat(concat) => todo.push_all(concat.asts.iter().rev()),
            _ => {}
        }
    }
    found
}

/// Draws a place in the regex, as stable Rust cannot point inside a literal.
fn point(mistake: Mistake, pattern: &str, span: &ast::Span) -> Mistake {
    let before = visible(pattern[..span.start.offset].rsplit('\n').next().unwrap_or_default());
    let line_from = |text: &str| visible(text.split('\n').next().unwrap_or_default());
    let marked = line_from(&pattern[span.start.offset..span.end.offset]);
    let carets = " ".repeat(before.chars().count()) + &"^".repeat(marked.chars().count().max(1));
    mistake
        .line(format!("    {before}{}", line_from(&pattern[span.start.offset..])))
        .line(format!("    {carets}"))
}

/// Whether it has a `|` outside any loop. One inside is usually meant to prefer its first branch.
fn has_choice(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Alternation(_) => true,
        HirKind::Repetition(repetition) if repetition.max != Some(1) => false,
        kind => kind.subs().iter().any(has_choice),
    }
}

fn has_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(has_lazy)
}
