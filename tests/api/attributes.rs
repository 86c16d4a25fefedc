//! Attributes that are copied to several items, and names that are spelled in two ways.

#![deny(warnings, unfulfilled_lint_expectations)]

use grammar_runtime::grammar;

/// Keeps its value behind a pointer, which the macro cannot see.
#[derive(Debug, Clone, PartialEq)]
pub struct Pointer<T>(Box<T>);

grammar! {
    grammar expectations for str {
        #[expect(unused_variables, reason = "fires in the function, and not on the type")]
        pub action: enum Action ::= "a" => A | unread:"b" => { Action::A };
        #[expect(non_camel_case_types)]
        pub named: struct lower_case ::= r"[a-z]";
        #[expect(non_snake_case)]
        pub Capital ::= "a";
        #[expect(ambiguous, reason = "ours")]
        pub twice ::= "a" | "a";
        #[expect(unused)]
        unreached ::= "a";

        pub instances: (u8, u8) ::= ignore<"a"> ignore<action>;
        #[expect(unused_variables)]
        ignore<X>: u8 ::= unread:X => { 1 };
        pub dropped: ((), ()) ::= discard<'a'> discard<('a'*)>;
        #[expect(dropping_copy_types, reason = "fires in one instance")]
        discard<X>: () ::= value:X => { drop(value) };

        #[derive(Debug, Default, PartialEq)]
        pub shared: enum Shared ::= #[default] "a" => Same | #[default] "b" => Same;

        #[allow(unboxed_recursion)]
        pub list: enum List ::= "(" pointer<list> => More | "." => End;
        pointer<X>: Pointer<X> ::= value:X => { Pointer(Box::new(value)) };
    }
}

#[test]
fn an_expectation_is_fulfilled_by_any_of_its_copies() {
    assert_eq!(expectations::action().parse("b").unwrap(), expectations::Action::A);
    assert_eq!(expectations::instances().parse("ab").unwrap(), (1, 1));
}

#[test]
fn alternatives_may_repeat_their_variants_attribute() {
    assert_eq!(expectations::shared().parse("b").unwrap(), expectations::Shared::default());
}

#[test]
fn a_type_may_hold_itself_through_the_users_pointer() {
    use expectations::List;
    assert_eq!(expectations::list().parse("(.").unwrap(), List::More(Pointer(Box::new(List::End))));
}

#[derive(Debug)]
enum Token {
    A,
    B { n: u8 },
}

grammar! {
    grammar raw<r#T: Copy + std::fmt::Debug + PartialEq>(r#given: T) for str {
        pub templates: (char, Vec<char>) ::= one<'a'> many<'b'>;
        one<r#X>: X ::= X;
        many<X>: Vec<r#X> ::= r#X*;
        pub tree: enum r#Tree ::= "(" r#inner:child => r#Node | "[" inner:r#child => Node | leaf => Leaf;
        child: Tree ::= tree;
        leaf: T ::= "." => { given };
        pub hidden: char ::= given:'a' => { given };
    }
}

grammar! {
    grammar raw_patterns for [Token] {
        pub variant ::= [Token::r#A] [Token::A] | [Token::A];
        pub field ::= [Token::B { r#n: 1 }] [Token::A] | [Token::r#B { n: 1 }];
    }
}

#[test]
fn raw_and_plain_spellings_are_one_name() {
    assert_eq!(raw::templates(0).parse("abb").unwrap(), ('a', vec!['b', 'b']));
    assert_eq!(
        format!("{:?}", raw::tree(7).parse("([.").unwrap()),
        "Node { inner: Node { inner: Leaf(7) } }"
    );
    assert_eq!(raw::hidden(0).parse("a").unwrap(), 'a');
    assert!(raw_patterns::variant().parse(&[Token::A]).is_ok());
    assert!(raw_patterns::variant().parse(&[Token::A, Token::A]).is_ok());
    assert!(raw_patterns::field().parse(&[Token::B { n: 1 }]).is_ok());
}
