//! The form of a step that rewrites a pair.

use super::forms::write_term;
use super::model::{PairStep, RewriteStep, positions};
use crate::base::limits::spend;
use crate::certificate::codec::{Codec, Reader, Shape, Tree, Writer};
use crate::failure::Checked;
use crate::terms::first_order::{Rule, Term};
use rustc_hash::FxHashMap;

/// The pair, then a `<rewriteStep>` in which variables have the names that the pair gives them.
impl Tree for PairStep {
    fn starts(tag: &str) -> bool {
        <Rule as Tree>::starts(tag)
    }
    fn read(from: &mut Reader) -> Checked<Self> {
        let pair = <Rule as Tree>::read(from)?;
        let RewriteStep { position, rule, result, .. } = Tree::read(from)?;
        spend(pair.names().iter().map(|name| 1 + name.len()).sum());
        // The result gets the numbers that the pair has for its variables, and others lie above.
        let own = pair.names().iter().map(|name| from.tables.variable(name.clone()));
        let own: FxHashMap<u32, u32> = own.zip(0..).collect();
        let number = |var| own.get(&var).copied().unwrap_or(pair.var_bound() + var);
        let result = result.map_vars(&mut |var| Term::Var(number(var)));
        Ok(Self { pair, position, rule, result })
    }
    fn write(&self, to: &mut Writer) {
        self.pair.write(to);
        let as_written = to.tables.written.as_written(&self.pair).clone();
        to.element("rewriteStep", |to| {
            positions("positionInTerm").write(&self.position, to);
            self.rule.write(to);
            write_term(&self.result, as_written.names(), to);
        });
    }
    fn shape() -> Shape {
        Shape::Sequence(vec![Rule::shape(), RewriteStep::shape()])
    }
}
