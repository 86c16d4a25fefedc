//! Two walks through the tree.

use grammar_runtime::Spanned;

use super::syntax::python::{
    Elif, Expr, Simple, Stmt, Visit, VisitMut, walk_elif_mut, walk_stmt, walk_stmt_mut,
};

/// A statement has read the line ends after it. This ends its span with its last simple statement instead.
#[derive(Default)]
pub struct Trimmer {
    end: usize,
}

impl<'i> VisitMut<'i> for Trimmer {
    fn visit_stmt_mut(&mut self, node: &mut Spanned<Stmt<'i>>) {
        walk_stmt_mut(self, node);
        node.span.end = self.end;
    }

    fn visit_elif_mut(&mut self, node: &mut Spanned<Elif<'i>>) {
        walk_elif_mut(self, node);
        node.span.end = self.end;
    }

    fn visit_simple_mut(&mut self, node: &mut Spanned<Simple<'i>>) {
        self.end = node.span.end;
    }

    fn visit_expr_mut(&mut self, _: &mut Spanned<Expr<'i>>) {}
}

/// Finds each function, and names it with the classes and functions around it.
#[derive(Default)]
pub struct Functions<'i> {
    around: Vec<&'i str>,
    pub found: Vec<Spanned<String>>,
}

impl<'i> Visit<'i> for Functions<'i> {
    fn visit_stmt(&mut self, node: &Spanned<Stmt<'i>>) {
        let (Stmt::FunctionDef { name, .. } | Stmt::ClassDef { name, .. }) = &node.node else {
            return walk_stmt(self, node);
        };
        self.around.push(name.node);
        if let Stmt::FunctionDef { .. } = node.node {
            self.found.push(Spanned { node: self.around.join("."), span: name.span.clone() });
        }
        walk_stmt(self, node);
        self.around.pop();
    }
}
