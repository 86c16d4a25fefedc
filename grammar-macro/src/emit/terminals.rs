//! Writes the code that matches terminals.

use std::collections::HashSet;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Context, automaton, local, number};
use crate::{
    syntax::{Input, flatten, is_punct},
    terminal::{Key, Matcher, Pattern, Terminal, TerminalId, Terminals},
    vecs::CollectVec,
};

/// How each terminal is matched.
pub struct Matchers {
    /// Whether rule functions match it themselves. With a lexer, they can do so if no other terminal
    /// begins with the same byte, and then save one jump for each token.
    pub(super) is_isolated: Vec<bool>,
    pub(super) first_bytes: Vec<[bool; 256]>,
}

impl Matchers {
    /// Conditions, and `[_]`, need each token cut whole.
    pub fn new(terminals: &Terminals<'_>, has_context: bool) -> Matchers {
        let first_bytes: Vec<[bool; 256]> = terminals.all.iter().map(Terminal::first_bytes).collect_vec();
        let is_shared: Vec<bool> =
            (0..256).map(|byte| first_bytes.iter().filter(|first| first[byte]).count() > 1).collect_vec();
        let is_alone = |id: TerminalId| {
            let own = &terminals.all[id];
            !has_context
                && !own.is_skip()
                && own.dfa().is_some()
                && !(0..256).any(|byte| first_bytes[id][byte] && is_shared[byte])
        };
        let is_isolated =
            (0..terminals.all.len()).map(|id| terminals.lexer_of(id).is_none() || is_alone(id)).collect_vec();
        Matchers { is_isolated, first_bytes }
    }
}

pub fn dfa_name(origin: usize) -> Ident {
    format_ident!("__DFA_{origin}")
}

impl Context<'_, '_> {
    /// An expression that matches a terminal in a rule function.
    pub(super) fn terminal(&self, id: TerminalId) -> TokenStream {
        let terminals = &self.grammar.terminals;
        let (p, origin) = (self.under(terminals.all[id].lexer), terminals.all[id].origin);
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
                let function = format_ident!("__terminal_{origin}");
                quote!(#p.terminal(#function)?)
            }
            Matcher::Pattern(_) | Matcher::AnyToken => {
                let id = number(id);
                quote!(#p.pattern(#id)?)
            }
        }
    }

    /// A pattern for an element of the input, which binds its token.
    fn element(&self, token: &Ident) -> TokenStream {
        if self.grammar.syntax.is_located() { quote!((#token, _)) } else { quote!(#token) }
    }

    pub(super) fn text(&self) -> TokenStream {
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
        let origin = self.grammar.terminals.all[id].origin;
        let scan = self.scan_with(&format_ident!("__regex_{origin}"), &dfa_name(origin), may_reread);
        let function = self.grammar.terminals.all[id].scan().into_iter();
        quote!(#scan #(.extend(#input, #at, #function))*)
    }

    pub(super) fn scan_with(&self, code: &Ident, data: &Ident, may_reread: bool) -> TokenStream {
        let (at, memo, text) = (local("at"), local("memo"), self.text());
        if may_reread { quote!(#memo.scan(&#data, #text, #at, #code)) } else { quote!(#code(#text, #at)) }
    }
}

pub fn implementation(context: &Context<'_, '_>, is_tall: bool) -> TokenStream {
    let [input, at, memo, terminal, token] = ["input", "at", "memo", "terminal", "token"].map(local);
    let (terminals, ty, text) = (&context.grammar.terminals, &context.signature.input, context.text());
    let generics = context.signature.for_marker();
    let (generics, _, clause) = generics.split_for_impl();
    let (marker, bare) = (context.signature.marker(quote!(__A), quote!(__RULE)), context.signature.bare());
    let (mut items, mut arms) = (TokenStream::new(), Vec::new());
    // A regex has its data and its code once, whichever lexers read it.
    let (mut has_data, mut has_code) = (HashSet::new(), HashSet::new());
    for (id, own) in terminals.all.iter().enumerate() {
        let (index, origin, is_isolated) = (number(id), own.origin, context.matchers.is_isolated[id]);
        match &own.matcher {
            Matcher::Literal { .. } | Matcher::AnyToken => {}
            Matcher::Pattern(pattern) => {
                let (test, element) = (test(pattern), context.element(&token));
                arms.push(
                    quote!(#index => __rt::Scan::one_if(#input.get(#at).is_some_and(|#element| #test), #at)),
                );
            }
            Matcher::Regex { dfa, scan, .. } => {
                if has_data.insert(origin) {
                    items.extend(automaton::data(dfa, &dfa_name(origin)));
                }
                if !is_isolated && scan.is_none() {
                    continue;
                }
                if has_code.insert(origin) {
                    items.extend(automaton::function(
                        dfa,
                        &format_ident!("__regex_{origin}"),
                        &dfa_name(origin),
                    ));
                    let name = format_ident!("__terminal_{origin}");
                    let once = context.scan(id, dfa.can_overshoot());
                    items.extend(quote!(#[doc(hidden)] #[inline] fn #name(#input: &#ty, #at: usize, #memo: &mut __rt::Memo) -> __rt::Scan { #once }));
                }
                let again = context.scan(id, true);
                arms.push(quote!(#index => #again));
            }
        }
    }
    let mut keys = context.lexer_members(&mut items);
    if let Input::Tokens(_) = context.grammar.syntax.input {
        keys.extend([classify(context), describe(context), locate(context)]);
    } else if !terminals.keys.of_byte.is_empty() {
        keys.extend(first(terminals.keys.of_byte.iter().copied(), &mut items));
    }
    keys.extend(context.context_members());
    keys.extend(context.ahead_member());
    if context
        .grammar
        .rules
        .iter()
        .flat_map(|rule| &rule.alternatives)
        .any(|alternative| alternative.operator.floor > 0)
    {
        keys.extend(quote!(
            const LIMITS_OPERANDS: bool = true;
        ));
    }
    let content = match context.grammar.syntax.input {
        Input::Str => quote!(Text(#text)),
        Input::Bytes => quote!(Bytes(#text)),
        Input::Tokens(_) => quote!(Tokens { count: #input.len() }),
    };
    let own_text = if let Input::Tokens(_) = context.grammar.syntax.input { quote!(()) } else { quote!(#ty) };
    let recovers = context.machine.recovers();
    let is_contested =
        (0..context.machine.predictions.len()).any(|choice| context.machine.is_contested(choice));
    quote! {
        #items

        impl #generics __rt::Grammar<'_, #ty> for #marker #clause {
            type Bare = #bare;
            type Text = #own_text;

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

pub fn first(keys: impl Iterator<Item = Key>, items: &mut TokenStream) -> TokenStream {
    let keys = keys.map(number);
    items.extend(quote!(#[doc(hidden)] const __FIRST: &[u16; 256] = &[#(#keys),*];));
    quote!(
        const FIRST: &'static [u16; 256] = __FIRST;
    )
}

fn classify(context: &Context<'_, '_>) -> TokenStream {
    let [input, at, token] = ["input", "at", "token"].map(local);
    let (terminals, ty) = (&context.grammar.terminals, &context.signature.input);
    let tests = terminals.keys.patterns.iter().filter_map(|&(id, key)| {
        let Matcher::Pattern(pattern) = &terminals.all[id].matcher else { return None };
        let (test, key) = (test(pattern), context.key(key));
        Some(quote!(_ if #test => #key))
    });
    let element = context.element(&token);
    quote! {
        #[inline]
        fn key(#input: &#ty, #at: usize) -> u16 {
            let #element = &#input[#at];
            match () { #(#tests,)* _ => __key::UNKNOWN }
        }
    }
}

/// Shows a token by its spelling, and without its span.
fn describe(context: &Context<'_, '_>) -> TokenStream {
    let [input, at, token] = ["input", "at", "token"].map(local);
    let (spellings, ty, element) =
        (context.grammar.terminals.spellings(), &context.signature.input, context.element(&token));
    if spellings.is_empty() && !context.grammar.syntax.is_located() {
        return TokenStream::new();
    }
    let arms = spellings.iter().map(|(pattern, spelling)| {
        let test = test(pattern);
        quote!(_ if #test => __rt::String::from(#spelling))
    });
    quote! {
        fn describe(#input: &#ty, #at: usize) -> __rt::Option<__rt::String> {
            let #element = &#input[#at];
            __rt::Some(match () { #(#arms,)* _ => __rt::debug_form(#token) })
        }
    }
}

fn locate(context: &Context<'_, '_>) -> TokenStream {
    let ([input, tokens], ty) = (["input", "tokens"].map(local), &context.signature.input);
    if !context.grammar.syntax.is_located() {
        return TokenStream::new();
    }
    quote! {
        #[inline]
        fn in_source(#input: &#ty, #tokens: __rt::Range<usize>) -> __rt::Option<__rt::Range<usize>> {
            __rt::Some(__rt::in_source(#input, #tokens))
        }
    }
}
