//! Rules as BNF, without labels and actions, for messages and docs.

use std::fmt::{self, Display, Formatter};

use super::{Alternative, Count, Fixity, Item, Kind, ListForm};

/// The parts, with `separator` between them.
pub fn join<T: Display>(parts: impl IntoIterator<Item = T>, separator: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(separator)
}

/// A type as people write it. Tokens print with spaces between them all.
pub fn tidy(ty: &proc_macro2::TokenStream) -> String {
    let joined =
        [(" <", "<"), ("< ", "<"), (" >", ">"), (" ::", "::"), (":: ", "::"), ("& ", "&"), (" ,", ",")];
    joined.into_iter().fold(ty.to_string(), |text, (loose, tight)| text.replace(loose, tight))
}

impl Display for Alternative {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.items.is_empty() { f.write_str("()") } else { f.write_str(&join(&self.items, " ")) }
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Terminal(terminal) => f.write_str(&terminal.text),
            Kind::Name(name, arguments) if arguments.is_empty() => write!(f, "{name}"),
            Kind::Name(name, arguments) => write!(f, "{name}<{}>", join(arguments, ", ")),
            Kind::Group(alternatives) if alternatives.len() == 1 && alternatives[0].items.is_empty() => {
                f.write_str("()")
            }
            Kind::Group(alternatives) => write!(f, "({})", join(alternatives, " | ")),
            Kind::Text(alternatives) => write!(f, "@text({})", join(alternatives, " | ")),
            Kind::Repeat(item, count) => write!(f, "{item}{count}"),
            Kind::List(list) => write!(f, "{} {} {}", list.item, list.form, list.separator),
            Kind::Look(wanted, item) => write!(f, "{}{item}", if *wanted { "&" } else { "!" }),
            Kind::Span => f.write_str("@span"),
            Kind::Error => f.write_str("@error"),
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
