//! Parses the items that begin with `@`, other than `@scan`.

use proc_macro2::{Delimiter, Group, Ident};

use super::{
    Alternative, Kind, Length, Setting, fragment,
    item::{self, Within},
    tokens::{Tokens, inside},
};
use crate::{
    report::{Mistake, nearest},
    vecs::CollectVec,
};

/// Each name, and how it is used if it takes arguments.
const BUILTINS: [(&str, &str); 11] = [
    ("text", "@text(a b)"),
    ("span", ""),
    ("error", ""),
    ("scan", ""),
    ("with", "@with(lexer, a b)"),
    ("indent", "@indent(a b)"),
    ("aligned", ""),
    ("number", r#"n:@number(r"[0-9]+")` or `n:@number(terminal, function)"#),
    ("take", "@take(n)` or `@take(4)"),
    ("sized", "@sized(n, a b)` or `@sized(4, a b)"),
    ("same", "@same(label)"),
];

/// Reads what comes after the `@`.
pub fn parse(text: &mut Tokens<'_>, within: Within<'_>) -> Result<Kind, Mistake> {
    let Some(&(name, usage)) = BUILTINS.iter().find(|(name, _)| text.sees_word(name)) else {
        return Err(unknown(text));
    };
    text.take(1);
    match name {
        "span" => return Ok(Kind::Span),
        "error" => return Ok(Kind::Error),
        "aligned" => return Ok(Kind::Aligned),
        _ => {}
    }
    let usage = Usage(usage);
    let Some(parentheses) = text.group(Delimiter::Parenthesis) else {
        return Err(usage.expected(text, "`( )`"));
    };
    inside(parentheses, |text| match name {
        "text" => Ok(Kind::Text(item::cases(text, within)?)),
        "indent" => Ok(Kind::Within(Setting::Indent, item::cases(text, within)?)),
        "with" => {
            let lexer = usage.name(text, "the name of a lexer")?;
            Ok(Kind::Within(Setting::Lexer(lexer), usage.cases_after_comma(text, within)?))
        }
        "sized" => {
            let length = usage.length(text)?;
            Ok(Kind::Within(Setting::Sized(length), usage.cases_after_comma(text, within)?))
        }
        "number" => usage.number(parentheses, text, within),
        "take" => {
            let length = usage.length(text)?;
            usage.end(text)?;
            Ok(Kind::Take(length))
        }
        _ => {
            let label = usage.name(text, "a label")?;
            usage.end(text)?;
            Ok(Kind::Same(label))
        }
    })
}

fn unknown(text: &Tokens<'_>) -> Mistake {
    let names = BUILTINS.iter().map(|(name, _)| *name).collect_vec();
    let mistake = text.expected("the name of a built-in item");
    if let Some(word) = text.peek_ident()
        && let Some(meant) = nearest(&word.to_string(), &names)
    {
        return mistake.help(format!("did you mean `@{meant}`?"));
    }
    mistake.note(format!("there are `@{}`", names.join("`, `@")))
}

/// Reads the arguments of one item. Each mistake shows how that item is written.
struct Usage(&'static str);

impl Usage {
    fn expected(&self, text: &Tokens<'_>, what: &str) -> Mistake {
        text.expected(what).help(format!("write `{}`", self.0))
    }

    fn name(&self, text: &mut Tokens<'_>, what: &str) -> Result<Ident, Mistake> {
        text.ident().ok_or_else(|| self.expected(text, what))
    }

    fn length(&self, text: &mut Tokens<'_>) -> Result<Length, Mistake> {
        if let Some(label) = text.ident() {
            return Ok(Length::Label(label));
        }
        if let Some(token) = text.rest.first()
            && let Ok(literal) = syn::parse2::<syn::LitInt>(token.clone().into())
            && let Ok(length) = literal.base10_parse()
        {
            text.take(1);
            return Ok(Length::Fixed(length));
        }
        Err(self.expected(text, "a number of bytes, or the label of a `@number`"))
    }

    fn cases_after_comma(
        &self,
        text: &mut Tokens<'_>,
        within: Within<'_>,
    ) -> Result<Vec<Alternative>, Mistake> {
        if !text.eat(",") {
            return Err(self.expected(text, "`,` and the items"));
        }
        item::cases(text, within)
    }

    fn end(&self, text: &mut Tokens<'_>) -> Result<(), Mistake> {
        text.eat(",");
        if text.is_empty() {
            return Ok(());
        }
        Err(self.expected(text, "`)`").note("to compute a length, give `@number` a function"))
    }

    fn number(
        &self,
        parentheses: &Group,
        text: &mut Tokens<'_>,
        within: Within<'_>,
    ) -> Result<Kind, Mistake> {
        let terminal = item::parse(text, within.deeper())?;
        if !text.eat(",") && !text.is_empty() {
            return Err(self.expected(text, "`,` or `)`").note("a number is one terminal"));
        }
        let path = fragment::path_after_comma(parentheses);
        if let Some(path) = &path
            && syn::parse2::<syn::Path>(path.clone()).is_err()
        {
            return Err(self
                .expected(text, "the path of a function")
                .note("it takes the text, as `&str` or `&[u8]`, and returns `Option<usize>`"));
        }
        Ok(Kind::Number(Box::new(terminal), path))
    }
}
