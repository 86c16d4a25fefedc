//! Writes the code that matches terminals, and the lexer.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Context, automaton, keywords, local, number};
use crate::{
    syntax::{Input, flatten, is_punct},
    terminal::{DEAD, Key, Lexer, Matcher, Pattern, TerminalId, Terminals, UNKNOWN},
};

/// How each terminal is matched.
pub struct Matchers {
    /// Whether rule functions match it themselves. With a lexer, they can do so if no other terminal
    /// begins with the same byte, and then save one jump for each token.
    is_isolated: Vec<bool>,
    first_bytes: Vec<[bool; 256]>,
}

impl Matchers {
    pub fn new(terminals: &Terminals<'_>) -> Matchers {
        let first_bytes: Vec<[bool; 256]> = terminals
            .all
            .iter()
            .map(|terminal| terminal.dfa().map_or([true; 256], |dfa| dfa.first_bytes(|state| state != DEAD)))
            .collect();
        let is_shared: Vec<bool> =
            (0..256).map(|byte| first_bytes.iter().filter(|first| first[byte]).count() > 1).collect();
        let is_alone = |id: TerminalId| {
            !terminals.all[id].is_skip() && !(0..256).any(|byte| first_bytes[id][byte] && is_shared[byte])
        };
        let is_isolated =
            (0..terminals.all.len()).map(|id| terminals.lexer.is_none() || is_alone(id)).collect();
        Matchers { is_isolated, first_bytes }
    }
}

pub fn dfa_name(id: TerminalId) -> Ident {
    format_ident!("__DFA_{id}")
}

impl Context<'_, '_> {
    /// An expression that matches a terminal in a rule function.
    pub(super) fn terminal(&self, id: TerminalId) -> TokenStream {
        let (p, terminals) = (local("p"), self.grammar.terminals);
        if !self.matchers.is_isolated[id] {
            let keys = terminals.keys.possible[id].iter().map(|&key| self.key(key));
            return quote!(#p.token(&[#(#keys),*])?);
        }
        match &terminals.all[id].matcher {
            Matcher::Literal { bytes, caseless, .. } => {
                let (method, bytes) =
                    (if *caseless { quote!(caseless) } else { quote!(literal) }, Literal::byte_string(bytes));
                quote!(#p.#method(#bytes)?)
            }
            Matcher::Regex { .. } => {
                let function = format_ident!("__terminal_{id}");
                quote!(#p.terminal(#function)?)
            }
            Matcher::Pattern(_) => {
                let id = number(id);
                quote!(#p.pattern(#id)?)
            }
        }
    }

    fn text(&self) -> TokenStream {
        let input = local("input");
        match self.grammar.syntax.input {
            Input::Str => quote!(#input.as_bytes()),
            Input::Bytes => quote!(#input),
            Input::Tokens(_) => quote!(&[]),
        }
    }

    /// An expression that tries a regex, with the memo if `may_reread`.
    fn scan(&self, id: TerminalId, may_reread: bool) -> TokenStream {
        let [input, at] = ["input", "at"].map(local);
        let scan = self.scan_with(&format_ident!("__regex_{id}"), &dfa_name(id), may_reread);
        let function = self.grammar.terminals.all[id].scan().into_iter();
        quote!(#scan #(.extend(#input, #at, #function))*)
    }

    fn scan_with(&self, code: &Ident, data: &Ident, may_reread: bool) -> TokenStream {
        let (at, memo, text) = (local("at"), local("memo"), self.text());
        if may_reread { quote!(#memo.scan(&#data, #text, #at, #code)) } else { quote!(#code(#text, #at)) }
    }
}

pub fn implementation(context: &Context<'_, '_>, is_tall: bool) -> TokenStream {
    let [input, at, memo, terminal, token] = ["input", "at", "memo", "terminal", "token"].map(local);
    let (terminals, ty, text) = (context.grammar.terminals, &context.signature.input, context.text());
    let generics = context.signature.for_marker();
    let (generics, _, clause) = generics.split_for_impl();
    let (marker, bare) = (context.signature.marker(quote!(__A), quote!(__RULE)), context.signature.bare());
    let (mut items, mut arms) = (TokenStream::new(), Vec::new());
    for (id, own) in terminals.all.iter().enumerate() {
        let (index, is_isolated) = (number(id), context.matchers.is_isolated[id]);
        match &own.matcher {
            Matcher::Literal { .. } => {}
            Matcher::Pattern(pattern) => {
                let test = test(pattern);
                arms.push(
                    quote!(#index => __rt::Scan::one_if(#input.get(#at).is_some_and(|#token| #test), #at)),
                );
            }
            Matcher::Regex { dfa, scan, .. } => {
                items.extend(automaton::data(dfa, &dfa_name(id)));
                if is_isolated || scan.is_some() {
                    items.extend(automaton::function(dfa, &format_ident!("__regex_{id}"), &dfa_name(id)));
                    let (name, once, again) = (
                        format_ident!("__terminal_{id}"),
                        context.scan(id, dfa.can_overshoot()),
                        context.scan(id, true),
                    );
                    items.extend(quote!(#[doc(hidden)] #[inline] fn #name(#input: &#ty, #at: usize, #memo: &mut __rt::Memo) -> __rt::Scan { #once }));
                    arms.push(quote!(#index => #again));
                }
            }
        }
    }
    let keys = match (&terminals.lexer, &context.grammar.syntax.input) {
        (Some(lexer), _) => lex(context, lexer, &mut items),
        (None, Input::Tokens(_)) => classify(context),
        (None, _) => first(terminals.keys.of_byte.iter().copied(), &mut items),
    };
    let content = match context.grammar.syntax.input {
        Input::Str => quote!(Text(#text)),
        Input::Bytes => quote!(Bytes(#text)),
        Input::Tokens(_) => quote!(Tokens { count: #input.len() }),
    };
    let recovers = context.machine.recovers();
    let is_contested =
        (0..context.machine.predictions.len()).any(|choice| context.machine.is_contested(choice));
    quote! {
        #items

        impl #generics __rt::Grammar<'_, #ty> for #marker #clause {
            type Bare = #bare;

            const IS_CONTESTED: bool = #is_contested;
            const RECOVERS: bool = #recovers;
            const IS_TALL: bool = #is_tall;
            #keys

            #[inline]
            fn bare(&self) -> Self::Bare {
                __Grammar((), __rt::PhantomData)
            }

            #[inline]
            fn table(&self) -> &__rt::Table {
                &__TABLE
            }

            #[inline]
            fn content<'__t>(#input: &'__t #ty) -> __rt::Content<'__t> {
                __rt::Content::#content
            }

            #[inline]
            fn terminal(&self, #terminal: __rt::TerminalId, #input: &#ty, #at: usize, #memo: &mut __rt::Memo) -> __rt::Scan {
                match #terminal.0 {
                    #(#arms,)*
                    _ => __TABLE.terminals[#terminal.0 as usize].scan(#text, #at, #memo),
                }
            }
        }
    }
}

/// Whether `token` matches the pattern.
fn test(pattern: &Pattern) -> TokenStream {
    let (token, tokens, guard) = (local("token"), &pattern.tokens, pattern.guard.iter());
    // Bindings are references. Without any, `"text"` must meet the token itself to have its type.
    let is_by_value = pattern.bindings.is_empty() && !is_punct(flatten(tokens.clone()).first(), '&');
    let star = is_by_value.then(|| quote!(*));
    quote!(match #star #token { #[allow(unused_variables)] #tokens #(if #guard)* => true, #[allow(unreachable_patterns)] _ => false })
}

fn first(keys: impl Iterator<Item = Key>, items: &mut TokenStream) -> TokenStream {
    let keys = keys.map(number);
    items.extend(quote!(#[doc(hidden)] const __FIRST: &[u16; 256] = &[#(#keys),*];));
    quote!(
        const FIRST: &'static [u16; 256] = __FIRST;
    )
}

fn classify(context: &Context<'_, '_>) -> TokenStream {
    let [input, at, token] = ["input", "at", "token"].map(local);
    let (terminals, ty) = (context.grammar.terminals, &context.signature.input);
    let tests = terminals.keys.patterns.iter().filter_map(|&(id, key)| {
        let Matcher::Pattern(pattern) = &terminals.all[id].matcher else { return None };
        let (test, key) = (test(pattern), context.key(key));
        Some(quote!(_ if #test => #key))
    });
    quote! {
        #[inline]
        fn key(#input: &#ty, #at: usize) -> u16 {
            let #token = &#input[#at];
            match () { #(#tests,)* _ => __key::UNKNOWN }
        }
    }
}

fn lex(context: &Context<'_, '_>, lexer: &Lexer, items: &mut TokenStream) -> TokenStream {
    let [input, at, memo, scan] = ["input", "at", "memo", "scan"].map(local);
    let (terminals, Matchers { is_isolated, first_bytes }) = (context.grammar.terminals, &context.matchers);
    let (ty, text) = (&context.signature.input, context.text());
    let (scanned, members): (Vec<_>, Vec<_>) = (0..terminals.all.len())
        .filter(|&id| !is_isolated[id])
        .partition(|&id| terminals.all[id].scan().is_some());
    let (dfa, keywords) = keywords::split(terminals, lexer, &members);
    let (code, data) = (format_ident!("__lexer"), format_ident!("__LEXER"));
    items.extend([automaton::data(&dfa, &data), automaton::function(&dfa, &code, &data)]);
    let longest = context.scan_with(&code, &data, dfa.can_wander());
    let keywords = keywords::lookups(context, &keywords, &text);
    let scanned = scanned.iter().map(|&id| {
        let bytes = automaton::pattern(&automaton::ranges(|byte| first_bytes[id][byte]));
        let (function, key) = (format_ident!("__terminal_{id}"), context.key(lexer.own_keys[id]));
        quote!(if let #bytes = #text[#at] { #scan = #scan.or_token(#function(#input, #at, #memo), #key, #input.len()); })
    });
    let owner = |byte: usize| (0..terminals.all.len()).find(|&id| is_isolated[id] && first_bytes[id][byte]);
    let isolated = is_isolated.contains(&true).then(|| {
        let first = first((0..256).map(|byte| owner(byte).map_or(UNKNOWN, |id| lexer.own_keys[id])), items);
        let owners = lexer.winners.iter().map(|winners| number(winners.first().copied().unwrap_or(0)));
        quote!(#first const ISOLATED: &'static [u32] = &[#(#owners),*];)
    });
    let skipped = number(lexer.skipped);
    quote! {
        #isolated
        const HAS_LEXER: bool = true;
        const SKIPPED: u16 = #skipped;

        #[inline]
        fn lex(#input: &#ty, #at: usize, #memo: &mut __rt::Memo) -> __rt::Scan {
            let mut #scan = #longest;
            #keywords
            #(#scanned)*
            #scan
        }
    }
}
