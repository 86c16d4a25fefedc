//! Where a rule's docs and attributes go.

use quote::ToTokens;

fn module(rules: &str) -> syn::ItemMod {
    syn::parse2(super::expand(&format!("grammar g for str {{ {rules} }}"))).unwrap()
}

fn lines(attributes: &[syn::Attribute]) -> Vec<String> {
    let values = attributes.iter().filter_map(|attribute| attribute.meta.require_name_value().ok());
    values.map(|pair| syn::parse2::<syn::LitStr>(pair.value.to_token_stream()).unwrap().value()).collect()
}

fn settings(attributes: &[syn::Attribute]) -> Vec<String> {
    let docs = attributes.iter().filter(|attribute| attribute.path().is_ident("doc"));
    docs.filter_map(|attribute| attribute.meta.require_list().ok())
        .map(|list| list.tokens.to_string())
        .collect()
}

#[test]
fn a_private_rules_doc_settings_are_not_the_grammars() {
    let module = module(
        r#"pub s ::= secret other;
        /** Of the secret. */ #[doc(hidden)] secret ::= "a";
        /** Of the other. */ #[doc(alias = "x")] other ::= "b";"#,
    );
    let lines = lines(&module.attrs);
    assert_eq!(settings(&module.attrs), [""; 0]);
    assert!(lines.contains(&"## `other`".into()) && lines.contains(&"Of the other. ".into()));
    assert!(!lines.contains(&"## `secret`".into()) && !lines.concat().contains("Of the secret"));
}

#[test]
fn a_public_rule_keeps_its_doc_settings_and_its_summary() {
    let items = module(r#"#[doc(hidden)] pub s ::= "a";"#).content.unwrap().1;
    let function = items.iter().find_map(|item| match item {
        syn::Item::Fn(function) if function.sig.ident == "s" => Some(function),
        _ => None,
    });
    assert_eq!(settings(&function.unwrap().attrs), ["hidden"]);
    assert!(lines(&function.unwrap().attrs).contains(&"A parser of `s`.".into()));
}

#[test]
fn comments_lose_their_margin_and_keep_their_code() {
    for comment in [
        "/**\n        One.\n\n        Two.\n\n            code\n        */",
        "/** One.\n\n        Two.\n\n            code */",
        "/**\n         * One.\n         *\n         * Two.\n         *\n         *     code\n         */",
        "///     One.\n///\n///     Two.\n///\n///         code\n",
        "/// One.\n///\n/**\n\t\tTwo.\n\n\t\t    code\n\t\t*/",
    ] {
        let module = module(&format!(r#"pub s: enum S ::= {comment} t => T; {comment} t ::= "a";"#));
        let variant = module.content.iter().flat_map(|(_, items)| items).find_map(|item| match item {
            syn::Item::Enum(ty) if ty.ident == "S" => ty.variants.first(),
            _ => None,
        });
        for attributes in [&module.attrs, &variant.unwrap().attrs] {
            let text = lines(attributes).join("\n");
            assert!(format!("\n{text}").contains("\nOne.\n\nTwo.\n\n    code\n"), "{comment}\n{text}");
        }
    }
}

#[test]
fn only_the_users_items_are_in_the_docs() {
    let rules = r#"lexer { skip " "; } pub s: enum S ::= a "x" => A | b "y"i => B; a ::= r"[a-z]+"; b ::= r"[a-z]+";"#;
    let mut shown = Vec::new();
    for item in module(rules).content.unwrap().1 {
        let (attributes, name) = match item {
            syn::Item::Fn(item) => (item.attrs, item.sig.ident),
            syn::Item::Enum(item) => (item.attrs, item.ident),
            syn::Item::Struct(item) => (item.attrs, item.ident),
            syn::Item::Const(item) => (item.attrs, item.ident),
            syn::Item::Static(item) => (item.attrs, item.ident),
            syn::Item::Type(item) => (item.attrs, item.ident),
            syn::Item::Mod(item) => (item.attrs, item.ident),
            _ => continue,
        };
        if !settings(&attributes).contains(&"hidden".into()) {
            shown.push(name.to_string());
        }
    }
    shown.sort();
    assert_eq!(shown, ["S", "s"]);
}
