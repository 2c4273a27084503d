//! An outside prover for first-order systems. Its answer counts only through its certificate.

use crate::process::{self, Ending, Template};
use crate::search::budget::Budget;
use finis_verify::internal::base::decode;
use finis_verify::internal::base::limits::{MAX_BYTES, guarded};
use finis_verify::internal::base::tree::{Body, Node, xml};
use finis_verify::internal::certificate::codec::{Tree, Writer};
use finis_verify::internal::certificate::first_order::model::TrsProof;
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::failure::abridged;
use finis_verify::internal::terms::System;
use finis_verify::internal::terms::first_order::{Name, Rule, Symbol, Term, trs};
use finis_verify::internal::{check, verdict};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use std::io::Write;

/// Asks `prover` whether `rules` terminate. An error says why there is no proof.
pub fn ask(prover: &Template, rules: &[Rule], budget: &Budget) -> Result<TrsProof, String> {
    let symbols: IndexSet<Symbol> =
        trs::symbols(rules.iter().flat_map(Rule::sides)).into_iter().collect();
    let file = tempfile::Builder::new().prefix("finis-").suffix(".ari").tempfile();
    let file = file
        .and_then(|mut file| file.write_all(ari(rules, &symbols).as_bytes()).map(|()| file))
        .map_err(|error| format!("cannot be given its problem: {error}"))?;
    let command = prover.command(file.path(), budget.remaining());
    let ending = process::run(command, MAX_BYTES, Some(file.path()), &|| budget.is_spent());
    let (status, output) = match ending.map_err(|error| format!("cannot be run: {error}"))? {
        Ending::Exited { status, output, .. } => (status, output),
        Ending::Stopped => return Err("was ended before it answered".into()),
        Ending::TooMuchOutput => return Err(format!("printed over {} MiB", MAX_BYTES >> 20)),
    };
    let text = decode::text(&output).unwrap_or_default();
    let (answer, certificate) = text.split_once('\n').unwrap_or((&text, ""));
    match answer.trim() {
        "YES" => guarded(output.len(), || accepted(certificate.trim_start(), rules, &symbols))
            .unwrap_or_else(|limit| Err(limit.to_string()))
            .map_err(|reason| format!("gave a certificate that is not accepted: {reason}")),
        answer @ ("NO" | "MAYBE") => Err(format!("answered {answer}")),
        other => Err(format!("gave no answer ({status}): {:?}", abridged(other))),
    }
}

/// The rules with the names `f1`, `f2`, … and `x1`, `x2`, …, which every prover can read.
fn ari(rules: &[Rule], symbols: &IndexSet<Symbol>) -> String {
    fn write(term: &Term, symbols: &IndexSet<Symbol>, out: &mut String) {
        let number = |symbol| symbols.get_index_of(symbol).map_or(0, |index| index + 1);
        match term {
            Term::Var(var) => *out += &format!(" x{}", var + 1),
            Term::App(app) if app.args.is_empty() => *out += &format!(" f{}", number(&app.symbol)),
            Term::App(app) => {
                *out += &format!(" (f{}", number(&app.symbol));
                app.args.iter().for_each(|arg| write(arg, symbols, out));
                out.push(')');
            }
        }
    }
    let mut out = String::from("(format TRS)\n");
    for (symbol, number) in symbols.iter().zip(1..) {
        out += &format!("(fun f{number} {})\n", symbol.arity());
    }
    for rule in rules {
        out += "(rule";
        rule.sides().into_iter().for_each(|side| write(side, symbols, &mut out));
        out += ")\n";
    }
    out
}

/// The proof in `certificate` with our own names, if the verifier accepts it for `rules`.
fn accepted(
    certificate: &str,
    rules: &[Rule],
    symbols: &IndexSet<Symbol>,
) -> Result<TrsProof, String> {
    let mut root = xml::parse(certificate).map_err(|error| abridged(&error.reason))?.root;
    let taken = symbols.iter().map(|symbol| &*symbol.name().text).collect();
    restore_names(&mut root, symbols, &taken);
    let system = System::FirstOrder(rules.to_vec());
    let checked = || {
        let theirs = Certificate::parse(xml::write(&root).as_bytes())?;
        check::certificate(&theirs, Some(&system))?;
        // It will be written in our own way, so it must also hold as it is then read.
        let ours = Certificate::new(&system, None, theirs.proof);
        verdict::judge(xml::write(&ours.to_tree()).as_bytes(), None).map(|_| ours.proof)
    };
    match checked().map_err(|failure| failure.to_string())? {
        Proof::Terminates(proof) => Ok(proof),
        _ => Err("it does not show termination".into()),
    }
}

/// Undoes the names of [`ari`], and keeps those that the prover made up apart from the `taken`.
fn restore_names(node: &mut Node, symbols: &IndexSet<Symbol>, taken: &FxHashSet<&str>) {
    if let Body::Children(children) = &mut node.body {
        children.iter_mut().for_each(|child| restore_names(child, symbols, taken));
    } else if node.tag == "name" {
        let number = node.text().strip_prefix('f').filter(|digits| !digits.starts_with(['0', '+']));
        let symbol = number.and_then(|digits| symbols.get_index(digits.parse::<usize>().ok()? - 1));
        let name = symbol.map(|symbol| symbol.name().clone()).unwrap_or_else(|| {
            let mut text = node.text().to_owned();
            while taken.contains(&*text) {
                text.insert(0, '·');
            }
            Name { text: text.into(), marks: 0 }
        });
        let mut writer = Writer::default();
        name.write(&mut writer);
        *node = writer.take().remove(0);
    }
}
