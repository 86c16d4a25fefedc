//! The manual. Begin with the [`tutorial`] or the [`recipes`]; [`reference`](mod@reference) defines the language.

// A page defines its links as files. The first definition of a link counts, so these make them pages here.
macro_rules! pages {
    ($($name:ident = $file:literal,)*) => {
        $(
            #[doc = "[broken-input]: mod@crate::manual::broken_input"]
            #[doc = "[broken-input#explain]: mod@crate::manual::broken_input#explain"]
            #[doc = "[broken-input#repair]: mod@crate::manual::broken_input#repair"]
            #[doc = "[broken-input#trees-that-lose-nothing]: mod@crate::manual::broken_input#trees-that-lose-nothing"]
            #[doc = "[choices]: mod@crate::manual::choices"]
            #[doc = "[context#counts-lengths-and-repeated-text]: mod@crate::manual::context#counts-lengths-and-repeated-text"]
            #[doc = "[context#indentation]: mod@crate::manual::context#indentation"]
            #[doc = "[context#named-lexers]: mod@crate::manual::context#named-lexers"]
            #[doc = "[context#what-knows-of-them]: mod@crate::manual::context#what-knows-of-them"]
            #[doc = "[diagnostics#ambiguity]: mod@crate::manual::diagnostics#ambiguity"]
            #[doc = "[diagnostics#warnings]: mod@crate::manual::diagnostics#warnings"]
            #[doc = "[parsers]: mod@crate::manual::parsers"]
            #[doc = "[parsers#limits]: mod@crate::manual::parsers#limits"]
            #[doc = "[parsers#recovery]: mod@crate::manual::parsers#recovery"]
            #[doc = "[recipes#keywords]: mod@crate::manual::recipes#keywords"]
            #[doc = "[recipes#line-ends-that-count]: mod@crate::manual::recipes#line-ends-that-count"]
            #[doc = "[reference]: mod@crate::manual::reference"]
            #[doc = "[reference#named-levels]: mod@crate::manual::reference#named-levels"]
            #[doc = "[reference#the-order-of-parses]: mod@crate::manual::reference#the-order-of-parses"]
            #[doc = "[reference#with-and-without-a-lexer]: mod@crate::manual::reference#with-and-without-a-lexer"]
            #[doc = "[sharing]: mod@crate::manual::sharing"]
            #[doc = "[trees]: mod@crate::manual::trees"]
            #[doc = "[trees#generated-types]: mod@crate::manual::trees#generated-types"]
            #[doc = "[trees#tokens-from-your-own-lexer]: mod@crate::manual::trees#tokens-from-your-own-lexer"]
            #[doc = "[trees#visitors]: mod@crate::manual::trees#visitors"]
            #[doc = "[tutorial#check-the-names]: mod@crate::manual::tutorial#check-the-names"]
            #[doc = ""]
            #[doc = include_str!(concat!("../manual/", $file))]
            pub mod $name {}
        )*
    };
}

pages! {
    tutorial = "tutorial.md",
    recipes = "recipes.md",
    reference = "reference.md",
    trees = "trees.md",
    context = "context.md",
    sharing = "sharing.md",
    parsers = "parsers.md",
    broken_input = "broken-input.md",
    diagnostics = "diagnostics.md",
    migrating = "migrating.md",
    choices = "choices.md",
}
