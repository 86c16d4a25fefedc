//! Prints rules as BNF, for messages and docs.
//!
//! `{}` leaves out actions, and the labels that no item refers to. `{:#}` keeps them all, for text that
//! is to replace what the user wrote.

use std::fmt::{self, Display, Formatter};

use proc_macro2::{Ident, TokenStream};

use super::{Alternative, Count, Ending, Fixity, Item, Kind, Length, ListForm, Setting, name_of};
use crate::vecs::CollectVec;

/// The names, with commas between them.
pub fn join(names: &[Ident]) -> String {
    let mut texts = Vec::new();
    for name in names {
        texts.push(name.to_string());
    }
    texts.join(", ")
}

/// The tokens without any spaces.
pub fn compact(tokens: &TokenStream) -> String {
    tokens.to_string().replace(' ', "")
}

/// A type as people write it. Tokens print with spaces between them all.
pub fn tidy(ty: &TokenStream) -> String {
    let joined = [
        (" <", "<"),
        ("< ", "<"),
        (" >", ">"),
        (" ::", "::"),
        (":: ", "::"),
        ("& ", "&"),
        (" ,", ","),
        (" ;", ";"),
    ];
    let mut text = ty.to_string();
    for &(loose, tight) in &joined {
        text = text.replace(loose, tight);
    }
    text
}

/// Writes the parts between two brackets, with the formatter's flags.
fn write_all(
    f: &mut Formatter<'_>,
    open: &str,
    parts: &[impl Display],
    separator: &str,
    close: &str,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, part) in parts.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { separator })?;
        part.fmt(f)?;
    }
    f.write_str(close)
}

impl Display for Alternative {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(if self.items.is_empty() { "()" } else { "" })?;
        for (index, item) in self.items.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { " " })?;
            if !f.alternate()
                && let Some(label) = self.label_in_use(index)
            {
                write!(f, "{label}:")?;
            }
            item.fmt(f)?;
        }
        match &self.ending {
            Ending::Action { block, can_fail: false } if f.alternate() => write!(f, " => {block}"),
            Ending::Action { block, can_fail: true } if f.alternate() => write!(f, " =>? {block}"),
            Ending::Variant(name) if f.alternate() => write!(f, " => {name}"),
            _ => Ok(()),
        }
    }
}

impl Alternative {
    /// As it is printed, but with other text in place of one of its items, at any depth.
    pub fn with_replaced(&self, item: &Item, replacement: &str) -> String {
        let mut text = self.to_string();
        let (mut parts, mut end): (Vec<&Item>, _) = (self.items.iter().collect_vec(), text.len());
        // From the right, as the name of a template may contain that of its argument.
        while let Some(part) = parts.pop() {
            let (printed, mut has_it) = (part.to_string(), false);
            let Some(start) = text[..end].rfind(&printed) else { break };
            part.walk(&mut |inner| has_it |= std::ptr::eq(inner, item));
            if std::ptr::eq(part, item) {
                text.replace_range(start..start + printed.len(), replacement);
                break;
            }
            if has_it {
                parts = part.parts();
                end = start + printed.len();
            } else {
                end = start;
            }
        }
        text
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if f.alternate()
            && let Some(label) = &self.label
        {
            write!(f, "{label}:")?;
        }
        match &self.kind {
            Kind::Terminal(terminal) => f.write_str(&terminal.text),
            Kind::Name(name, arguments) if arguments.is_empty() => f.write_str(&name_of(name)),
            Kind::Name(name, arguments) => write_all(f, &format!("{}<", name_of(name)), arguments, ", ", ">"),
            Kind::Group(cases) if cases.len() == 1 && cases[0].items.is_empty() && !f.alternate() => {
                f.write_str("()")
            }
            Kind::Group(cases) => write_all(f, "(", cases, " | ", ")"),
            Kind::Text(cases) => write_all(f, "@text(", cases, " | ", ")"),
            Kind::Repeat(item, count) => write_all(f, "", &[item], "", &count.to_string()),
            Kind::List(list) => {
                write_all(f, "", &[&list.item, &list.separator], &format!(" {} ", list.form), "")
            }
            Kind::Look(wanted, item) => write_all(f, if *wanted { "&" } else { "!" }, &[item], "", ""),
            Kind::Span => f.write_str("@span"),
            Kind::Error => f.write_str("@error"),
            Kind::Within(setting, cases) => write_all(f, &setting.opening(), cases, " | ", ")"),
            Kind::Level(name, level) => write_all(f, "", &[name], "", &format!("::{level}")),
            Kind::Aligned => f.write_str("@aligned"),
            Kind::Number(item, None) => write_all(f, "@number(", &[item], "", ")"),
            Kind::Number(item, Some(path)) => {
                write_all(f, "@number(", &[item], "", &format!(", {})", tidy(path)))
            }
            Kind::Counted(item, label) => write_all(f, "", &[item], "", &format!("{{{label}}}")),
            Kind::Take(length) => write!(f, "@take({length})"),
            Kind::Same(label) => write!(f, "@same({label})"),
        }
    }
}

impl Item {
    /// As it is printed, but without parentheses around it all.
    pub fn unwrapped(&self) -> String {
        let Kind::Group(cases) = &self.kind else { return self.to_string() };
        let mut texts = Vec::new();
        for case in cases {
            texts.push(case.to_string());
        }
        texts.join(" | ")
    }
}

impl Setting {
    /// What stands before the items.
    pub fn opening(&self) -> String {
        match self {
            Setting::Lexer(name) => format!("@with({name}, "),
            Setting::Indent => "@indent(".into(),
            Setting::Sized(length) => format!("@sized({length}, "),
        }
    }
}

impl Display for Length {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Length::Fixed(length) => write!(f, "{length}"),
            Length::Label(label) => write!(f, "{label}"),
        }
    }
}

impl Display for Count {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Count::Optional => f.write_str("?"),
            Count::Between(0, None) => f.write_str("*"),
            Count::Between(1, None) => f.write_str("+"),
            Count::Between(min, None) => write!(f, "{{{min},}}"),
            Count::Between(min, Some(max)) if min == max => write!(f, "{{{min}}}"),
            Count::Between(min, Some(max)) => write!(f, "{{{min},{max}}}"),
        }
    }
}

impl Display for ListForm {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.may_be_empty { "**" } else { "++" }, if self.may_trail { "?" } else { "" })
    }
}

impl Display for Fixity {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}
