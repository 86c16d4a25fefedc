//! Parses a grammar's header: its attributes, name, generics, arguments and input.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};

use super::{
    Argument, Attributes, Grammar, Input, contents, fragment,
    tokens::{Tokens, find_too_deep, from_syn, inside},
    trees::{flatten, stream_of},
};
use crate::report::{Mistake, Report};

const SHAPE: &str = "a grammar looks like `pub grammar name for str { rule ::= \"text\"; }`";

/// Parses `[path of the runtime] grammar ...`. `None` if there is not even a header.
pub fn parse(input: TokenStream, report: &mut Report) -> Option<Grammar> {
    let tokens = fragment::open(input);
    if let Some(span) = find_too_deep(&tokens) {
        report.error(
            Mistake::new(span, "brackets are nested too deeply here")
                .help("move the inner part into a rule or a function"),
        );
        return None;
    }
    let tokens = &mut Tokens::new(&tokens, Span::call_site());
    let runtime = tokens.group(Delimiter::Bracket).map(Group::stream).unwrap_or_default();
    tokens.previous = Span::call_site();
    let attributes = Attributes::parse(tokens, report);
    let header = header(tokens, runtime, attributes);
    let (mut grammar, body) = report.or_error(header)?;
    check_attributes(&mut grammar, report);
    if !tokens.is_empty() {
        report.error(
            Mistake::new(tokens.span(), "unexpected text after the grammar")
                .help("each grammar needs a `grammar!` of its own"),
        );
    }
    contents::parse(body, &mut grammar, report);
    Some(grammar)
}

fn check_attributes(grammar: &mut Grammar, report: &mut Report) {
    if let Some((_, span)) = grammar.attributes.label {
        report.error(Mistake::new(span, "`#[label]` belongs on a rule, not on the grammar"));
    }
    if let Some(span) = grammar.attributes.located
        && !is_of_pairs(&grammar.input)
    {
        grammar.attributes.located = None;
        report.error(
            Mistake::new(span, "a `#[located]` grammar reads tokens with their spans")
                .help("write `for [(Token, Range<usize>)]`; a grammar of text has its places without it"),
        );
    }
    if let Some(span) = grammar.attributes.replace {
        report.error(Mistake::new(span, "`#[replace]` belongs on a rule, not on the grammar"));
    }
    if let Some(name) = &grammar.attributes.lexer {
        report.error(
            Mistake::new(name.span(), "`#[lexer]` belongs on a rule, not on the grammar")
                .help("put it on the `pub` rules, or leave the lexer's name out to make it the default"),
        );
    }
}

/// Whether the elements may be pairs, as far as can be seen through an alias.
fn is_of_pairs(input: &Input) -> bool {
    let Input::Tokens(element) = input else { return false };
    !matches!(syn::parse2(element.clone()), Ok(syn::Type::Tuple(tuple)) if tuple.elems.len() != 2)
}

/// The grammar without its contents, and the braces that hold those.
fn header<'t>(
    tokens: &mut Tokens<'t>,
    runtime: TokenStream,
    attributes: Attributes,
) -> Result<(Grammar, &'t Group), Mistake> {
    let visibility = tokens.visibility();
    let name = name(tokens)?;
    let generics = fragment::in_type(stream_of(tokens.take(generics_length(tokens))));
    let mut generics: syn::Generics = syn::parse2(generics).map_err(from_syn)?;
    let arguments = match tokens.group(Delimiter::Parenthesis) {
        Some(list) => arguments.parse2(fragment::in_type(list.stream())).map_err(from_syn)?,
        None => Vec::new(),
    };
    let input = input(tokens)?;
    let clause = tokens.until_braces();
    if !clause.is_empty() && !clause.sees_word("where") {
        return Err(clause.expected("`{` and the rules"));
    }
    generics.where_clause = syn::parse2(fragment::in_type(clause.stream())).map_err(from_syn)?;
    let Some(body) = tokens.group(Delimiter::Brace) else { return Err(tokens.expected("`{` and the rules")) };
    let grammar = Grammar {
        runtime,
        attributes,
        visibility,
        name,
        generics,
        arguments,
        input,
        uses: Vec::new(),
        lexers: Vec::new(),
        spellings: Vec::new(),
        rules: Vec::new(),
        has_gaps: false,
    };
    Ok((grammar, body))
}

/// Reads `grammar name`.
fn name(tokens: &mut Tokens<'_>) -> Result<Ident, Mistake> {
    if tokens.sees_word("rules") {
        return Err(Mistake::new(tokens.span(), "`rules` takes a name and braces, and nothing else")
            .help("write `rules name { ... }`; the input, generics and arguments are those of the grammar that includes them"));
    }
    if !tokens.eat_word("grammar") {
        return Err(tokens.expected("`grammar`").help(SHAPE));
    }
    match tokens.peek_ident() {
        Some(name) if syn::parse2::<Ident>(name.to_token_stream()).is_ok() => {
            tokens.take(1);
            Ok(name.clone())
        }
        _ => Err(tokens.expected("the grammar's name").help(SHAPE)),
    }
}

/// The number of tokens in the `<..>` that comes next, if one does.
fn generics_length(tokens: &Tokens<'_>) -> usize {
    let (mut depth, mut length) = (0, 0);
    while length < tokens.rest.len() && (depth > 0 || length == 0 && tokens.sees("<")) {
        let here = tokens.after(length);
        depth += i32::from(here.sees("<")) - i32::from(here.sees(">"));
        length += if here.sees("->") { 2 } else { 1 };
    }
    length
}

fn arguments(input: ParseStream<'_>) -> syn::Result<Vec<Argument>> {
    let mut arguments = Vec::new();
    while !input.is_empty() {
        arguments.push(argument(input)?);
        if !input.is_empty() {
            input.parse::<syn::Token![,]>()?;
        }
    }
    Ok(arguments)
}

fn argument(input: ParseStream<'_>) -> syn::Result<Argument> {
    let name = input.parse()?;
    input.parse::<syn::Token![:]>()?;
    let ty: syn::Type = input.parse()?;
    let tokens = flatten(ty.to_token_stream());
    let tokens = Tokens::new(&tokens, Span::call_site());
    let after_lifetime = tokens.after(if tokens.after(1).sees("'") { 3 } else { 1 });
    let is_mut = tokens.sees("&") && after_lifetime.sees_word("mut");
    if tokens.sees_word("impl") || after_lifetime.after(usize::from(is_mut)).sees_word("impl") {
        return Err(syn::Error::new_spanned(
            ty,
            "a grammar's argument cannot be `impl Trait`\nhelp: give the grammar a type parameter: `grammar name<T: Trait>(..)`",
        ));
    }
    Ok(Argument { name, ty: ty.into_token_stream(), is_mut })
}

/// Reads `for` and the kind of input.
fn input(tokens: &mut Tokens<'_>) -> Result<Input, Mistake> {
    if !tokens.eat_word("for") {
        return Err(tokens
            .expected("`for` and the kind of input")
            .help("write `for str`, `for [u8]` or `for [Token]`"));
    }
    if tokens.eat_word("str") {
        return Ok(Input::Str);
    }
    let Some(element) = tokens.group(Delimiter::Bracket) else {
        let mut mistake = tokens.expected("`str`, `[u8]` or a slice of tokens, such as `[Token]`");
        if tokens.sees("&") {
            mistake = mistake.help("name what is read, not a reference to it: `for str`, not `for &str`");
        }
        return Err(mistake);
    };
    if inside(element, |element| element.eat_word("u8") && element.is_empty()) {
        return Ok(Input::Bytes);
    }
    let token = fragment::in_type(element.stream());
    if let Err(error) = syn::parse2::<syn::Type>(token.clone()) {
        return Err(Mistake::new(element.span(), format!("expected the type of a token: {error}")));
    }
    Ok(Input::Tokens(token))
}
