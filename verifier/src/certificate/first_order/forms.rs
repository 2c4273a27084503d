//! The forms of CPF 3's lookup tables, and of the terms and rules that may refer to them.

use crate::base::limits::{MAX_NESTING, Stop, spend};
use crate::certificate::codec::{Codec, El, Many, Own, Reader, Shape, Tree, Writer};
use crate::certificate::tables::Tables;
use crate::failure::Checked;
use crate::terms::first_order::var_name;
use crate::terms::first_order::{Label, Name, OpenRule, Rule, Symbol, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

fn read_index(tag: &'static str, from: &mut Reader) -> Checked<Arc<str>> {
    let index: Arc<str> = El(tag, Own).read(from)?;
    Ok(index.trim().into())
}

fn shape_of<T>(codec: impl Codec<T>) -> Shape {
    codec.shape()
}

/// Reads an optional table into its `map`. An entry can refer to earlier ones only.
fn read_table<T: Tree>(
    [table, entry]: [&str; 2],
    map: fn(&mut Tables) -> &mut FxHashMap<Arc<str>, T>,
    from: &mut Reader,
) -> Checked {
    if from.peek() != Some(table) {
        return Ok(());
    }
    from.element(table, |from| {
        while from.peek() == Some(entry) {
            let (index, value) =
                from.element(entry, |from| Ok((read_index("index", from)?, T::read(from)?)))?;
            if map(from.tables).insert(index.clone(), value).is_some() {
                return Err(from.fault(&format!("the index {index} is defined twice")));
            }
        }
        Ok(())
    })
}

fn look_up<T: Clone>(
    tag: &'static str,
    map: fn(&Tables) -> &FxHashMap<Arc<str>, T>,
    from: &mut Reader,
) -> Checked<T> {
    let index = read_index(tag, from)?;
    let value = map(from.tables).get(&index).cloned();
    value.ok_or_else(|| from.fault(&format!("the {tag} {index} is not defined before its use")))
}

const TERM_TABLE: [&str; 2] = ["termIndexTable", "indexToTerm"];
const RULE_TABLE: [&str; 2] = ["ruleTable", "indexToRule"];

impl Tables {
    pub fn read(from: &mut Reader) -> Checked {
        from.element("lookupTables", |from| {
            read_table(TERM_TABLE, |tables| &mut tables.terms, from)?;
            read_table(RULE_TABLE, |tables| &mut tables.rules, from)
        })
    }

    /// Writes the table of all rules that `to` has referred to.
    pub fn write(to: &mut Writer) {
        let rules = std::mem::take(&mut to.tables.written).into_entries();
        let write_entry = |to: &mut Writer, index: usize, rule: &Rule| {
            El("index", Own).write(&(index + 1), to);
            to.element("rule", |to| {
                write_term(rule.lhs(), rule.names(), to);
                write_term(rule.rhs(), rule.names(), to);
            });
        };
        to.element("lookupTables", |to| {
            if !rules.is_empty() {
                to.element(RULE_TABLE[0], |to| {
                    for (index, rule) in rules.iter().enumerate() {
                        to.element(RULE_TABLE[1], |to| write_entry(to, index, rule));
                    }
                });
            }
        });
    }

    pub fn shape() -> Shape {
        let table = |[table, entry]: [&'static str; 2], value: Shape| {
            let content = Shape::Sequence(vec![shape_of::<Arc<str>>(El("index", Own)), value]);
            let entries = Shape::Many(Box::new(Shape::Element(entry, Box::new(content))));
            Shape::Optional(Box::new(Shape::Element(table, Box::new(entries))))
        };
        let tables = vec![table(TERM_TABLE, Term::shape()), table(RULE_TABLE, Rule::shape())];
        Shape::Element("lookupTables", Box::new(Shape::Sequence(tables)))
    }

    pub(super) fn variable(&mut self, name: Arc<str>) -> u32 {
        *self.variables.entry(name).or_insert_with_key(|name| {
            self.variable_names.push(name.clone());
            self.variable_names.len() as u32 - 1
        })
    }

    fn symbol(&mut self, name: Name, arity: usize) -> Symbol {
        let entry = self.symbols.entry((name, arity));
        entry.or_insert_with_key(|(name, _)| Symbol::new(name.clone(), arity)).clone()
    }
}

impl Tree for Name {
    fn starts(tag: &str) -> bool {
        matches!(tag, "name" | "sharp" | "labeledSymbol")
    }
    fn read(from: &mut Reader) -> Checked<Self> {
        match from.peek() {
            Some("sharp") => {
                let Name { text, marks } = El("sharp", Own).read(from)?;
                Ok(Name { text, marks: marks + 1 })
            }
            Some("labeledSymbol") => from.element("labeledSymbol", |from| {
                let name: Name = Tree::read(from)?;
                Ok(name.labelled(&Tree::read(from)?))
            }),
            _ => Ok(Name { text: El("name", Own).read(from)?, marks: 0 }),
        }
    }
    fn write(&self, to: &mut Writer) {
        if let Some((name, label)) = self.unlabelled() {
            return to.element("labeledSymbol", |to| {
                name.write(to);
                label.write(to);
            });
        }
        match self.marks.checked_sub(1) {
            Some(marks) => El("sharp", Own).write(&Name { text: self.text.clone(), marks }, to),
            None => El("name", Own).write(&self.text, to),
        }
    }
    fn shape() -> Shape {
        Shape::Named("first_order::Name", || {
            let labelled = Shape::Sequence(vec![Name::shape(), Label::shape()]);
            Shape::Choice(vec![
                shape_of::<Arc<str>>(El("name", Own)),
                shape_of::<Name>(El("sharp", Own)),
                Shape::Element("labeledSymbol", Box::new(labelled)),
            ])
        })
    }
}

const NUMBERS: El<Many<El<Own>>> = El("numberLabel", Many(El("number", Own)));
const SYMBOLS: El<Many<Own>> = El("symbolLabel", Many(Own));

impl Tree for Label {
    fn starts(tag: &str) -> bool {
        tag == NUMBERS.0 || tag == SYMBOLS.0
    }
    fn read(from: &mut Reader) -> Checked<Self> {
        if from.peek() == Some(SYMBOLS.0) {
            return SYMBOLS.read(from).map(Self::Symbols);
        }
        NUMBERS.read(from).map(Self::Numbers)
    }
    fn write(&self, to: &mut Writer) {
        match self {
            Self::Numbers(numbers) => NUMBERS.write(numbers, to),
            Self::Symbols(names) => SYMBOLS.write(names, to),
        }
    }
    fn shape() -> Shape {
        Shape::Choice(vec![shape_of::<Vec<usize>>(NUMBERS), shape_of::<Vec<Name>>(SYMBOLS)])
    }
}

/// A symbol is its name followed by its `<arity>`.
impl Tree for Symbol {
    fn starts(tag: &str) -> bool {
        <Name as Tree>::starts(tag)
    }
    fn read(from: &mut Reader) -> Checked<Self> {
        let name = Tree::read(from)?;
        let arity = El("arity", Own).read(from)?;
        Ok(from.tables.symbol(name, arity))
    }
    fn write(&self, to: &mut Writer) {
        self.name().write(to);
        El("arity", Own).write(&self.arity(), to);
    }
    fn shape() -> Shape {
        Shape::Sequence(vec![Name::shape(), shape_of::<usize>(El("arity", Own))])
    }
}

pub(super) fn write_term(term: &Term, names: &[Arc<str>], to: &mut Writer) {
    match term {
        Term::Var(var) => El("var", Own).write(&var_name(names, *var), to),
        Term::App(app) => to.element("funapp", |to| {
            app.symbol.name().write(to);
            for arg in &app.args {
                write_term(arg, names, to);
            }
        }),
    }
}

/// Outside a rule, a variable's name means the same variable throughout the certificate.
impl Tree for Term {
    fn starts(tag: &str) -> bool {
        matches!(tag, "var" | "funapp" | "termIndex")
    }
    fn read(from: &mut Reader) -> Checked<Self> {
        let term = match from.peek() {
            Some("var") => {
                let name = El("var", Own).read(from)?;
                Term::Var(from.tables.variable(name))
            }
            Some("funapp") => from.element("funapp", |from| {
                let name: Name = Tree::read(from)?;
                let args: Vec<Term> = Many(Own).read(from)?;
                Ok(Term::app(from.tables.symbol(name, args.len()), args))
            })?,
            Some("termIndex") => look_up("termIndex", |tables| &tables.terms, from)?,
            _ => return Err(from.unexpected("a term")),
        };
        if term.depth() > MAX_NESTING {
            return Err(Stop::Nesting.into());
        }
        Ok(term)
    }
    fn write(&self, to: &mut Writer) {
        write_term(self, &[], to);
    }
    fn shape() -> Shape {
        Shape::Named("first_order::Term", || {
            let content = Shape::Sequence(vec![Name::shape(), shape_of::<Vec<Term>>(Many(Own))]);
            Shape::Choice(vec![
                shape_of::<Arc<str>>(El("var", Own)),
                Shape::Element("funapp", Box::new(content)),
                shape_of::<Arc<str>>(El("termIndex", Own)),
            ])
        })
    }
}

/// A rule is written once, in the rule table, and elsewhere by its index.
impl Tree for Rule {
    fn starts(tag: &str) -> bool {
        matches!(tag, "rule" | "ruleIndex")
    }
    fn read(from: &mut Reader) -> Checked<Self> {
        if from.peek() == Some("ruleIndex") {
            return look_up("ruleIndex", |tables| &tables.rules, from);
        }
        from.element("rule", |from| {
            let lhs = Tree::read(from)?;
            let rhs = Tree::read(from)?;
            Ok(Rule::with_names(&lhs, &rhs, &from.tables.variable_names))
        })
    }
    fn write(&self, to: &mut Writer) {
        let index = to.tables.written.index(self);
        El("ruleIndex", Own).write(&index, to);
    }
    fn shape() -> Shape {
        Shape::Named("first_order::Rule", || {
            let sides = Shape::Sequence(vec![Term::shape(), Term::shape()]);
            let index = shape_of::<Arc<str>>(El("ruleIndex", Own));
            Shape::Choice(vec![Shape::Element("rule", Box::new(sides)), index])
        })
    }
}

/// A list of rules inside this tag. Those that differ only in their names are written apart.
pub struct RuleList(pub &'static str);

impl Codec<Vec<Rule>> for RuleList {
    fn starts(&self, tag: &str) -> bool {
        tag == self.0
    }
    fn read(&self, from: &mut Reader) -> Checked<Vec<Rule>> {
        El(self.0, El("rules", Many(Own))).read(from)
    }
    fn write(&self, rules: &Vec<Rule>, to: &mut Writer) {
        let indices = to.tables.written.indices(rules);
        El(self.0, El("rules", Many(El("ruleIndex", Own)))).write(&indices, to);
    }
    fn shape(&self) -> Shape {
        shape_of::<Vec<Rule>>(El(self.0, El("rules", Many(Own))))
    }
}

/// The form of a list of rules inside a `tag`.
pub const fn rules(tag: &'static str) -> RuleList {
    RuleList(tag)
}

/// The form of a list of argument positions inside a `tag`.
pub const fn positions(tag: &'static str) -> El<Many<El<Own>>> {
    El(tag, Many(El("position", Own)))
}

/// The form of a variable outside a rule.
pub struct Variable;

impl Codec<u32> for Variable {
    fn starts(&self, tag: &str) -> bool {
        tag == "var"
    }
    fn read(&self, from: &mut Reader) -> Checked<u32> {
        let name = El("var", Own).read(from)?;
        Ok(from.tables.variable(name))
    }
    fn write(&self, var: &u32, to: &mut Writer) {
        Term::Var(*var).write(to);
    }
    fn shape(&self) -> Shape {
        shape_of::<Arc<str>>(El("var", Own))
    }
}

/// It is written out in place, since the table would give its variables other names.
impl Tree for OpenRule {
    fn starts(tag: &str) -> bool {
        <Rule as Tree>::starts(tag)
    }
    fn read(from: &mut Reader) -> Checked<Self> {
        let rule = <Rule as Tree>::read(from)?;
        spend(rule.names().iter().map(|name| 1 + name.len()).sum());
        let numbers = rule.names().iter().map(|name| from.tables.variable(name.clone()));
        let numbers: Vec<u32> = numbers.collect();
        Ok(Self::renamed(&rule, |var| numbers[var as usize]))
    }
    fn write(&self, to: &mut Writer) {
        to.element("rule", |to| {
            self.lhs.write(to);
            self.rhs.write(to);
        });
    }
    fn shape() -> Shape {
        Rule::shape()
    }
}
