//! Where a file can be mutated, and its text with a switch at each of these places.

use std::ops::Range;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{BinOp, Block, Expr, ReturnType, Stmt, UnOp};

/// Calls that only count work, or word a failure.
const IGNORED: &[&str] = &["spend", "descend", "allocate", "reject", "unsupported", "inspect"];
/// Methods that take a predicate.
const SELECTORS: &str =
    "all any filter find is_none_or is_some_and partition position retain take_while";

pub struct Mutant {
    pub line: usize,
    /// The file, the function, the code and what becomes of it. It does not depend on the line.
    pub name: String,
}

struct Finder<'a> {
    file: &'a str,
    text: &'a str,
    function: String,
    returns_bool: bool,
    mutants: &'a mut Vec<Mutant>,
    /// Replacements, in the order of the walk. Most replace nothing.
    edits: Vec<(Range<usize>, String)>,
}

/// The instrumented `text` of `file`. Its mutants are appended to `mutants`, and numbered so.
pub fn instrument(file: &str, text: &str, mutants: &mut Vec<Mutant>) -> syn::Result<String> {
    let (function, edits) = Default::default();
    let mut finder = Finder { file, text, function, returns_bool: false, mutants, edits };
    finder.visit_file(&syn::parse_file(text)?);
    finder.edits.sort_by_key(|(range, _)| range.start);
    let (mut result, mut copied) = (String::from("#![allow(unused_parens)] "), 0);
    for (range, new) in &finder.edits {
        result.extend([&text[copied..range.start], new]);
        copied = range.end;
    }
    Ok(result + &text[copied..])
}

/// The name of the function or method that `expr` calls.
fn callee(expr: &Expr) -> Option<String> {
    match expr {
        Expr::MethodCall(call) => Some(call.method.to_string()),
        Expr::Call(call) => match &*call.func {
            Expr::Path(path) => Some(path.path.segments.last()?.ident.to_string()),
            _ => None,
        },
        _ => None,
    }
}

/// Whether its form alone shows that `expr` is a `bool`.
fn is_condition(expr: &Expr) -> bool {
    use BinOp::{And, Eq, Ge, Gt, Le, Lt, Ne, Or};
    match expr {
        Expr::Binary(it) => {
            matches!(it.op, And(_) | Or(_) | Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_))
        }
        Expr::Unary(it) => matches!(it.op, UnOp::Not(_)),
        Expr::Lit(it) => matches!(it.lit, syn::Lit::Bool(_)),
        Expr::Macro(it) => it.mac.path.is_ident("matches"),
        _ => callee(expr).is_some_and(|name| {
            ["is_", "has_", "contains"].iter().any(|start| name.starts_with(start))
                || matches!(expr, Expr::MethodCall(_)) && ["all", "any", "eq"].contains(&&*name)
        }),
    }
}

impl Finder<'_> {
    fn add(&mut self, code: &impl Spanned, change: &str) -> usize {
        let words = Vec::from_iter(self.text[code.span().byte_range()].split_whitespace());
        let start: String = words.join(" ").chars().take(60).collect();
        let name = format!("{} {}: {} ~> {change}", self.file, self.function, start.trim_end());
        let is_twin = |other: &&Mutant| other.name.split(" #").next() == Some(&name);
        let name = match self.mutants.iter().filter(is_twin).count() {
            0 => name,
            earlier => format!("{name} #{}", earlier + 1),
        };
        self.mutants.push(Mutant { line: code.span().start().line, name });
        self.mutants.len() - 1
    }

    /// Puts `code` between two texts, and goes on `inside` it.
    fn wrap(&mut self, code: &impl Spanned, around: [&str; 2], inside: impl FnOnce(&mut Self)) {
        let Range { start, end } = code.span().byte_range();
        self.edits.push((start..start, around[0].into()));
        inside(self);
        self.edits.push((end..end, around[1].into()));
    }

    /// Passes `expr` through a switch.
    fn switch(&mut self, expr: &Expr, switch: &str, change: &str) {
        let call = format!("crate::mutant::{switch}({}, ", self.add(expr, change));
        self.wrap(expr, [&call, ")"], |this| this.visit_expr(expr));
    }

    /// Forces each part of the condition `expr` to be true, and to be false.
    fn condition(&mut self, expr: &Expr) {
        let has_predicate = |call: &syn::ExprMethodCall| {
            (call.method == "all" || call.method == "any")
                && matches!(call.args.first(), Some(Expr::Closure(_)))
        };
        match expr {
            Expr::Binary(it) if matches!(it.op, BinOp::And(_) | BinOp::Or(_)) => {
                self.condition(&it.left);
                self.condition(&it.right);
            }
            Expr::Unary(it) if matches!(it.op, UnOp::Not(_)) => self.condition(&it.expr),
            Expr::Paren(it) => self.condition(&it.expr),
            Expr::Block(it) => self.conditional_block(&it.block),
            Expr::If(it) => {
                self.condition(&it.cond);
                self.conditional_block(&it.then_branch);
                it.else_branch.iter().for_each(|(_, other)| self.condition(other));
            }
            Expr::Match(it) => {
                self.visit_expr(&it.expr);
                for arm in &it.arms {
                    self.visit_pat(&arm.pat);
                    self.condition(&arm.body);
                }
            }
            Expr::MethodCall(call) if has_predicate(call) => self.below(expr),
            Expr::Let(_) | Expr::Return(_) | Expr::Loop(_) => self.below(expr),
            _ => {
                let own = &self.text[expr.span().byte_range()];
                let values = Vec::from_iter(["true", "false"].into_iter().filter(|it| *it != own));
                let force =
                    |to: &&str| format!("crate::mutant::force({}, {to}, ", self.add(expr, to));
                let calls: String = values.iter().map(force).collect();
                self.wrap(expr, [&calls, &")".repeat(values.len())], |this| this.below(expr));
            }
        }
    }

    /// A block whose value is a condition.
    fn conditional_block(&mut self, block: &Block) {
        for (index, statement) in block.stmts.iter().enumerate() {
            match statement {
                Stmt::Expr(last, None) if index + 1 == block.stmts.len() => self.condition(last),
                _ => self.visit_stmt(statement),
            }
        }
    }

    /// Mutates the operator or the arguments of `expr`.
    fn below(&mut self, expr: &Expr) {
        match expr {
            Expr::Binary(it) => self.operator(it),
            Expr::MethodCall(call) => {
                let name = &*call.method.to_string();
                match name {
                    "then" | "then_some" => self.condition(&call.receiver),
                    _ => self.visit_expr(&call.receiver),
                }
                let selects = SELECTORS.split(' ').any(|it| it == name);
                for arg in call.args.iter().filter(|_| !IGNORED.contains(&name)) {
                    match (name, arg) {
                        (_, Expr::Closure(test)) if selects => self.condition(&test.body),
                        ("chain", _) => self.switch(arg, "items", "nothing"),
                        ("skip", _) => self.switch(arg, "zero", "0"),
                        _ => self.visit_expr(arg),
                    }
                }
            }
            Expr::Call(_) if callee(expr).is_some_and(|name| IGNORED.contains(&&*name)) => {}
            Expr::If(it) => {
                self.condition(&it.cond);
                self.visit_block(&it.then_branch);
                it.else_branch.iter().for_each(|(_, other)| self.visit_expr(other));
            }
            Expr::While(it) => {
                self.condition(&it.cond);
                self.visit_block(&it.body);
            }
            Expr::Return(syn::ExprReturn { expr: Some(value), .. }) if self.returns_bool => {
                self.condition(value);
            }
            Expr::Closure(_) => {
                let outer = std::mem::take(&mut self.returns_bool);
                visit::visit_expr(self, expr);
                self.returns_bool = outer;
            }
            _ => visit::visit_expr(self, expr),
        }
    }

    fn operator(&mut self, expr: &syn::ExprBinary) {
        let other = match expr.op {
            BinOp::Lt(_) => "<=",
            BinOp::Le(_) => "<",
            BinOp::Gt(_) => ">=",
            BinOp::Ge(_) => ">",
            // In `depth - 1 - level` the last operand may be a reference, which has no 0.
            BinOp::Sub(_) if matches!(*expr.left, Expr::Binary(_)) => {
                return visit::visit_expr_binary(self, expr);
            }
            BinOp::Add(_) | BinOp::Sub(_) => {
                self.visit_expr(&expr.left);
                return self.switch(&expr.right, "zero", "0");
            }
            _ => return visit::visit_expr_binary(self, expr),
        };
        let call = format!("crate::mutant::compare({}, &(", self.add(expr, other));
        self.wrap(expr, [&call, "))"], |this| {
            let own = expr.op.span().byte_range();
            this.visit_expr(&expr.left);
            this.edits.push((own.clone(), format!("), {:?}, &(", &this.text[own])));
            this.visit_expr(&expr.right);
        });
    }

    fn function(&mut self, signature: &syn::Signature, body: &Block) {
        let returns_bool = matches!(&signature.output, ReturnType::Type(_, ty)
            if &self.text[ty.span().byte_range()] == "bool");
        let outer = (
            std::mem::replace(&mut self.function, signature.ident.to_string()),
            std::mem::replace(&mut self.returns_bool, returns_bool),
        );
        if returns_bool {
            self.conditional_block(body)
        } else {
            self.visit_block(body)
        }
        (self.function, self.returns_bool) = outer;
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_item_fn(&mut self, item: &syn::ItemFn) {
        self.function(&item.sig, &item.block);
    }

    fn visit_impl_item_fn(&mut self, item: &syn::ImplItemFn) {
        self.function(&item.sig, &item.block);
    }

    fn visit_item_const(&mut self, _: &syn::ItemConst) {}

    fn visit_pat(&mut self, pattern: &syn::Pat) {
        if let syn::Pat::Guard(guarded) = pattern {
            self.condition(&guarded.guard);
        }
    }

    /// Deletes a check, or a change to some state.
    fn visit_stmt(&mut self, statement: &Stmt) {
        let is_deleted = match statement {
            Stmt::Expr(Expr::Try(check), Some(_)) => !is_requirement(&check.expr),
            Stmt::Expr(Expr::MethodCall(_) | Expr::Binary(_), Some(_)) => true,
            _ => false,
        };
        if !is_deleted {
            return visit::visit_stmt(self, statement);
        }
        let guard = format!("if !crate::mutant::is_on({}) {{ ", self.add(statement, "nothing"));
        self.wrap(statement, [&guard, " }"], |this| visit::visit_stmt(this, statement));
    }

    fn visit_expr(&mut self, expr: &Expr) {
        if is_requirement(expr) {
            let number = self.add(expr, "nothing");
            let guard = format!("(if crate::mutant::is_on({number}) {{ Ok(()) }} else {{ ");
            self.wrap(expr, [&guard, " })"], |this| this.below(expr));
        } else if is_condition(expr) {
            self.condition(expr);
        } else {
            self.below(expr);
        }
    }
}

/// Whether `expr` is the check of a side condition.
fn is_requirement(expr: &Expr) -> bool {
    callee(expr).is_some_and(|name| name.starts_with("require"))
}
