//! The sources keep to their layout: each room of a crate imports only from those above it, and
//! sibling modules import from each other in no circle.
//!
//! Every path in the code counts as an import, and is followed through re-exports to the module
//! that defines it. A call of a method names no path, and is not seen. Unit tests are left out.

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const VERIFIER_ROOMS: &[&str] =
    &["base", "terms", "failure", "certificate", "read", "check", "verdict", "internal"];
const PROVER_ROOMS: &[&str] = &["memory", "process", "search", "prove", "explain", "tools", "cli"];

/// The names between the `::` of a path. A module is named by its path from the crate's root.
type Names = Vec<String>;

#[derive(Default)]
struct Module {
    paths: Vec<Names>,
    /// The path behind each name that a `use` brings in.
    imported: BTreeMap<String, Names>,
}

#[derive(Default)]
struct Crate {
    modules: BTreeMap<Names, Module>,
}

fn child(module: &[String], name: &str) -> Names {
    [module, &[name.to_owned()]].concat()
}

/// Takes one path, or a tree like `a::{b, c::d}`, from the start of `tokens`. Each path comes with
/// the name under which a `use` would bring it in.
fn take_paths(prefix: &[String], tokens: &mut &[TokenTree]) -> Vec<(Names, String)> {
    let mut path = prefix.to_vec();
    loop {
        match *tokens {
            [TokenTree::Ident(name), rest @ ..] => {
                if name != "self" || path.is_empty() {
                    path.push(name.to_string());
                }
                *tokens = rest;
            }
            [TokenTree::Group(group), rest @ ..] if group.delimiter() == Delimiter::Brace => {
                *tokens = rest;
                let inner = Vec::from_iter(group.stream());
                let branches = inner.split(|token| token.to_string() == ",");
                let branches = branches.filter(|branch| !branch.is_empty());
                return branches.flat_map(|mut branch| take_paths(&path, &mut branch)).collect();
            }
            _ => break,
        }
        match *tokens {
            [TokenTree::Punct(first), TokenTree::Punct(second), rest @ ..]
                if first.as_char() == ':' && second.as_char() == ':' =>
            {
                *tokens = rest;
            }
            _ => break,
        }
    }
    let name = match *tokens {
        [TokenTree::Ident(word), alias, ..] if word == "as" => alias.to_string(),
        _ => path.last().cloned().unwrap_or_default(),
    };
    vec![(path, name)]
}

impl Crate {
    /// Reads the library in `folder` of the repository.
    fn read(folder: &str) -> Self {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        let source = |module: &[String]| {
            let stem = folder.join(if module.is_empty() { "lib".into() } else { module.join("/") });
            std::fs::read_to_string(stem.with_extension("rs"))
                .or_else(|_| std::fs::read_to_string(stem.join("mod.rs")))
                .unwrap()
        };
        Self::parse(&source)
    }

    fn parse(source: &dyn Fn(&[String]) -> String) -> Self {
        let mut library = Self::default();
        library.scan(&[], source(&[]).parse().unwrap(), source);
        library
    }

    /// Records the paths in `code`, which is part of `module`, and reads the modules it declares.
    fn scan(&mut self, module: &[String], code: TokenStream, source: &dyn Fn(&[String]) -> String) {
        self.modules.entry(module.to_vec()).or_default();
        let all = Vec::from_iter(code);
        let mut tokens = &all[..];
        while let [first, rest @ ..] = tokens {
            match (first, rest) {
                (TokenTree::Ident(word), [name, body, rest @ ..]) if word == "mod" => {
                    let inner = child(module, &name.to_string());
                    match body {
                        _ if name.to_string() == "tests" => {}
                        TokenTree::Group(body) => self.scan(&inner, body.stream(), source),
                        _ => self.scan(&inner, source(&inner).parse().unwrap(), source),
                    }
                    tokens = rest;
                }
                (TokenTree::Ident(word), [TokenTree::Ident(_), ..]) if word == "use" => {
                    tokens = rest;
                    let own = self.modules.get_mut(module).unwrap();
                    for (path, name) in take_paths(&[], &mut tokens) {
                        own.paths.push(path.clone());
                        // A path that starts with its own name would be followed for ever.
                        if path[0] != name {
                            own.imported.insert(name, path);
                        }
                    }
                }
                (TokenTree::Ident(_), _) => {
                    let paths = take_paths(&[], &mut tokens).into_iter().map(|(path, _)| path);
                    let own = self.modules.get_mut(module).unwrap();
                    own.paths.extend(paths.filter(|path| path.len() > 1));
                }
                (TokenTree::Group(group), _) => {
                    self.scan(module, group.stream(), source);
                    tokens = rest;
                }
                _ => tokens = rest,
            }
        }
    }

    /// The module that defines what `path` names in `module`. A path into another crate stays put.
    fn home(&self, module: &[String], path: &[String]) -> Names {
        let [first, rest @ ..] = path else { return module.to_vec() };
        let inner = child(module, first);
        match first.as_str() {
            "crate" => self.home(&[], rest),
            "self" => self.home(module, rest),
            "super" => self.home(&module[..module.len() - 1], rest),
            _ if self.modules.contains_key(&inner) => self.home(&inner, rest),
            _ => match self.modules[module].imported.get(first) {
                Some(imported) => self.home(module, &[imported, rest].concat()),
                None => module.to_vec(),
            },
        }
    }

    /// Each pair of siblings of which the first, or a module inside it, imports from the second.
    fn imports_among_siblings(&self) -> BTreeSet<(Names, Names)> {
        let mut imports = BTreeSet::new();
        for (name, module) in &self.modules {
            for path in &module.paths {
                let home = self.home(name, path);
                if let Some(fork) = name.iter().zip(&home).position(|(own, other)| own != other) {
                    imports.insert((name[..=fork].to_vec(), home[..=fork].to_vec()));
                }
            }
        }
        imports
    }

    /// The imports by which a room uses one that comes after it in `rooms`.
    fn imports_against(&self, rooms: &[&str]) -> Vec<String> {
        let actual = self.modules.keys().filter_map(|name| name.first()).map(String::as_str);
        let listed = BTreeSet::from_iter(rooms.iter().copied());
        assert_eq!(BTreeSet::from_iter(actual), listed, "each room has its place in the list");
        let rank = |room: &Names| rooms.iter().position(|listed| *listed == room[0]);
        let imports = self.imports_among_siblings().into_iter();
        let wrong = imports.filter(|(from, to)| rank(from) < rank(to));
        wrong.map(|(from, to)| format!("{} imports {}", from[0], to[0])).collect()
    }

    fn circles(&self) -> Vec<String> {
        let mut graph = DiGraph::<String, ()>::new();
        let mut nodes = BTreeMap::new();
        for name in self.modules.keys() {
            nodes.insert(name, graph.add_node(name.join("::")));
        }
        for (from, to) in self.imports_among_siblings() {
            graph.add_edge(nodes[&from], nodes[&to], ());
        }
        let mut circles = Vec::new();
        for component in tarjan_scc(&graph).iter().filter(|component| component.len() > 1) {
            let mut members: Vec<&str> = component.iter().map(|&node| &*graph[node]).collect();
            members.sort_unstable();
            circles.push(members.join(", "));
        }
        circles
    }
}

const NONE: [&str; 0] = [];

#[test]
fn the_verifier_keeps_to_its_layout() {
    let verifier = Crate::read("verifier/src");
    assert_eq!(verifier.imports_against(VERIFIER_ROOMS), NONE);
    assert_eq!(verifier.circles(), NONE);
}

#[test]
fn the_prover_keeps_to_its_layout() {
    let prover = Crate::read("src");
    assert_eq!(prover.imports_against(PROVER_ROOMS), NONE);
    assert_eq!(prover.circles(), NONE);
}

#[test]
fn an_import_from_a_later_room_is_found_however_it_is_written() {
    let faults = |code: &str| {
        let root = format!("pub use late::Item as Alias; mod early {{ {code} }} mod late {{}}");
        Crate::parse(&|_| root.clone()).imports_against(&["early", "late"])
    };
    for code in [
        "use crate::late::Item;",
        "use crate::{early, late::{self, Item}};",
        "use crate::late::*;",
        "use crate::Alias;",
        "mod inner { use super::super::late; }",
        "fn f() { assert!(crate::late::holds()); }",
    ] {
        assert_eq!(faults(code), ["early imports late"], "{code}");
    }
    assert_eq!(faults("/* crate::late */ const TEXT: &str = \"crate::late\";"), NONE);
}

#[test]
fn a_circle_is_found_through_re_exports_and_inner_modules() {
    let circles = |last: &str| {
        let root = format!(
            "mod room {{
                pub use a::A;
                mod a {{ use super::b::B; }}
                mod b {{ mod inner {{ use crate::room::c::C; }} }}
                mod c {{ {last} }}
            }}"
        );
        Crate::parse(&|_| root.clone()).circles()
    };
    assert_eq!(circles("use super::A;"), ["room::a, room::b, room::c"]);
    assert_eq!(circles("use super::DefinedByTheParent;"), NONE);
}
