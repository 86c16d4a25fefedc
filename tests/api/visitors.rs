//! `#[visit]`.

#![deny(warnings)]

use grammar_runtime::{Spanned, grammar};

grammar! {
    #[visit]
    grammar lang for str {
        lexer { skip " "; }

        pub stmt: enum Stmt ::= "if" test:expr then:block otherwise:("else" block)? => If
                              | "match" expr (expr ":" stmt)* "end" => Match
                              | "call" list<expr> pair => Call
                              | "bare" bare => Bare
                              | "pass" => Pass;
        block: struct HTTPBlock ::= "{" statements "}";
        statements: Box<[Stmt]> ::= all:stmt* => { all.into() };
        list<X>: Vec<X> ::= "[" X* "]";
        pair: Box<Spanned<(u8, [Option<Stmt>; 1])>> ::= at:@span "." => { Box::new(Spanned { node: (0, [None]), span: at }) }
                                                 | at:@span "<" leaf ">" => { Box::new(Spanned { node: (0, [Some(Stmt::Pass)]), span: at }) };
        leaf: struct Leaf ::= "leaf";
        bare: Expr ::= e:expr => { e.node };
        #[spanned]
        expr: enum Expr ::= precedence { left { expr "+" expr => Add } atom { r"[a-z]" => Name } };
    }
}

use lang::{Expr, HTTPBlock, Stmt, Visit, VisitMut};

#[derive(Default)]
struct Log<'i>(Vec<&'i str>);

impl<'i> Visit<'i> for Log<'i> {
    fn visit_stmt(&mut self, node: &Stmt<'i>) {
        self.0.extend(matches!(node, Stmt::Pass).then_some("pass"));
        lang::walk_stmt(self, node);
    }

    fn visit_http_block(&mut self, node: &HTTPBlock<'i>) {
        self.0.push("{");
        lang::walk_http_block(self, node);
        self.0.push("}");
    }

    fn visit_expr(&mut self, node: &Spanned<Expr<'i>>) {
        match node.node {
            Expr::Name(name) => self.0.push(name),
            Expr::Add(..) => lang::walk_expr(self, node),
        }
    }
}

fn visited(stmt: &Stmt<'_>) -> String {
    let mut log = Log::default();
    (&mut log as &mut dyn Visit<'_>).visit_stmt(stmt);
    log.0.join(" ")
}

const PROGRAM: &str = "if a + b + c { match d e: pass f: call [g h] <leaf> end } else { bare i + j }";

#[test]
fn the_defaults_visit_all_fields_in_order() {
    assert_eq!(visited(&lang::stmt().parse(PROGRAM).unwrap()), "a b c { d e pass f g h pass } { i j }");
}

#[test]
fn a_mutable_visitor_can_change_every_node() {
    struct Rename;
    impl<'i> VisitMut<'i> for Rename {
        fn visit_expr_mut(&mut self, node: &mut Spanned<Expr<'i>>) {
            if let Expr::Name(name) = &mut node.node {
                *name = "x";
            }
            lang::walk_expr_mut(self, node);
        }
    }
    let mut stmt = lang::stmt().parse(PROGRAM).unwrap();
    Rename.visit_stmt_mut(&mut stmt);
    assert_eq!(visited(&stmt), "x x x { x x pass x x x pass } { x x }");
}

#[test]
fn the_traits_take_only_the_generics_that_some_type_needs() {
    grammar! {
        #[visit]
        grammar generic<N: std::str::FromStr + Default, const UNUSED: usize> for str {
            pub tree: enum Tree ::= number => Leaf | "(" tree* ")" => Node;
            number: N ::= digit:r"[0-9]" => { digit.parse().unwrap_or_default() };
        }
    }
    struct Sum(u8);
    impl generic::Visit<u8> for Sum {
        fn visit_tree(&mut self, node: &generic::Tree<u8>) {
            self.0 += if let generic::Tree::Leaf(number) = node { *number } else { 0 };
            generic::walk_tree(self, node);
        }
    }
    let mut sum = Sum(0);
    generic::walk_tree(&mut sum, &generic::tree::<u8, 0>().parse("(1(23))").unwrap());
    assert_eq!(sum.0, 6);
}
