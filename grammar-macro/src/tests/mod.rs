//! Tests of what cannot be seen through the public API, or only at the cost of a build for each case.

mod advice;
mod ambiguity;
mod brute_force;
mod damage;
mod docs;
mod regexes;

use std::str::FromStr;

use proc_macro2::{TokenStream, TokenTree};

fn expand(grammar: &str) -> TokenStream {
    crate::compile(
        TokenStream::from_str(&format!("[::grammar_runtime] {grammar}")).unwrap(),
        crate::Reader::Compiler,
    )
}

/// The text of the grammar's errors and warnings.
fn messages(grammar: &str) -> String {
    messages_in(expand(grammar))
}

fn messages_in(expansion: TokenStream) -> String {
    fn gather(stream: TokenStream, found: &mut String) {
        for token in stream {
            match token {
                TokenTree::Group(group) => gather(group.stream(), found),
                token => match syn::parse2::<syn::LitStr>(token.into()) {
                    Ok(text) if ["\nhelp: ", "\nnote: "].iter().any(|line| text.value().contains(line)) => {
                        *found += &(text.value() + "\n")
                    }
                    _ => {}
                },
            }
        }
    }
    let mut found = String::new();
    gather(expansion, &mut found);
    found
}

/// A linear congruential generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<'a, T>(&mut self, options: &'a [T]) -> &'a T {
        &options[self.below(options.len())]
    }
}

/// Set `UPDATE_SNAPSHOT` to accept a change.
#[test]
fn rule_functions_read_like_recursive_descent() {
    let grammar = r#"grammar settings for str {
        lexer { skip r"\s+"; }
        pub file: Vec<Setting> ::= setting*;
        setting: struct Setting ::= key:name "=" value:value ";"?;
        value: enum Value ::= name => Name | number => Number | "[" value ** "," "]" => List;
        number: u32 ::= digits:r"[0-9]+" =>? { Ok(digits.parse()?) };
        name ::= r"[a-z]+";
    }"#;
    assert_eq!(expand(grammar).to_string(), expand(grammar).to_string());
    let mut items = syn::parse2::<syn::ItemMod>(expand(grammar)).unwrap().content.unwrap().1;
    items.retain(|item| matches!(item, syn::Item::Fn(function) if function.sig.ident.to_string().starts_with("__rule")));
    let mut file: syn::File = syn::parse_quote!();
    file.items = items;
    let (text, path) =
        (prettyplease::unparse(&file), concat!(env!("CARGO_MANIFEST_DIR"), "/src/tests/expansion.snap"));
    if std::env::var_os("UPDATE_SNAPSHOT").is_some() {
        std::fs::write(path, &text).unwrap();
    }
    assert_eq!(text, std::fs::read_to_string(path).unwrap().replace("\r\n", "\n"));
}

#[test]
fn a_loop_that_is_entered_in_its_middle_is_compiled_unless_that_takes_many_copies() {
    let is_compiled = |regex: &str| {
        !expand(&format!("grammar g for str {{ pub s ::= r\"{regex}\"; }}")).to_string().contains("resume")
    };
    assert!(is_compiled("(a|bc)+") && is_compiled(r"([^{]|\{[^{%#])+") && is_compiled("(a|b[ac]|cc*b)+a"));
    assert!(!is_compiled("[abc]*a[abc]{6}"));
}

#[test]
fn an_editor_sees_each_rule_by_its_name_and_the_actions_of_broken_ones() {
    let grammar = r#"[rt] grammar g(limit: u8) for str {
        pub s: u8 ::= digit:digit => { digit + kept } | missing | "x" = > 1;
        digit: u8 ::= "1" => { 1 };
    }"#;
    let expansion = crate::compile(grammar.parse().unwrap(), crate::Reader::Editor);
    syn::parse2::<syn::ItemMod>(expansion.clone()).unwrap();
    let text = expansion.to_string().replace(' ', "");
    for part in ["pubfns<", "fndigit()->u8", "_=digit;", "fng<'i>(limit:u8)", "letdigit:u8=", "{digit+kept}"]
    {
        assert!(text.contains(part), "{part} in {text}");
    }
    assert!(!text.replace("__private", "").contains("__"), "{text}");
}

#[test]
fn docs_name_the_engine_and_keep_the_users_text_as_text() {
    let grammar = r#"grammar g for str { pub a ::= "```<b>" | b; pub b ::= "x"* "x"; #[left_recursive] pub c ::= "w"? c "z" | "y"; pub d ::= "(" d ")" | e; e ::= "(" e "))" | "z"; }"#;
    let expansion = expand(grammar).to_string();
    for words in ["**Engine:** one pass", "**May be searched:**", "**Needs the chart:**"] {
        assert!(expansion.contains(words), "{words}");
    }
    assert!(expansion.contains(if cfg!(feature = "railroad") { "&lt;b&gt;" } else { "````text" }));
}
