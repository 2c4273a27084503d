//! The methods that `--methods` selects from.

use super::first_order;
use std::str::FromStr;

/// Each method's name and what it does.
pub const METHODS: &[(&str, &str)] = &[
    ("schema", "the General Schema"),
    ("modular", "the modular theorem, with a first-order proof for A"),
    ("weights", "weights for A"),
    ("pairs", "dependency pairs"),
    ("removal", "removal of higher-order rules"),
    ("loop", "loops, for NO"),
    ("polynomial", "polynomial interpretations, first- and higher-order"),
    ("rpo", "recursive path orders, first- and higher-order"),
    ("subterm", "first-order: the subterm criterion"),
    ("size-change", "first-order: size-change termination"),
    ("matrix", "first-order: matrix interpretations"),
    ("arctic", "first-order: arctic interpretations"),
    ("kbo", "first-order: Knuth-Bendix orders"),
    ("wpo", "first-order: weighted path orders"),
    ("uncurry", "first-order: uncurrying"),
    ("reverse", "first-order: string reversal"),
    ("transform", "first-order: innermost rewriting, and narrowing and instantiation of pairs"),
];

/// How many of [`METHODS`] say how a proof is built. The others are techniques within these.
const FRAMEWORKS: usize = 6;

/// A set of methods. The default is all of them.
///
/// `schema`, `modular`, `weights`, `pairs`, `removal` and `loop` say how a proof is built. The
/// other names are techniques within `modular`, `pairs` and `removal`. A list without a technique
/// allows all of them, and one with nothing but techniques allows those three.
///
/// ```
/// let paper: finis::Methods = "schema,modular,weights".parse()?;
/// assert_ne!(paper, finis::Methods::default());
/// # Ok::<(), finis::UnknownMethod>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Methods(Vec<&'static str>);

/// A name that is no method's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no method {0:?}; the methods are {names}", names = Methods::default().0.join(", "))]
pub struct UnknownMethod(String);

const USERS_OF_TECHNIQUES: [&str; 3] = ["modular", "pairs", "removal"];

impl Methods {
    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.contains(&name)
    }

    /// The methods for a first-order system. There the schema is the subterm criterion.
    pub(crate) fn first_order(&self, seeks_loop: bool) -> first_order::Methods {
        let named = first_order::Method::NAMED.into_iter().filter(|(name, _)| self.has(name));
        let subterm = self.has("schema").then_some(first_order::Method::Subterm);
        named
            .map(|(_, method)| method)
            .chain(subterm)
            .chain(seeks_loop.then_some(first_order::Method::Loop))
            .collect()
    }

    /// Whether a method that proves termination is among them.
    pub(crate) fn seeks_yes(&self) -> bool {
        self.0 != ["loop"]
    }
}

impl Default for Methods {
    fn default() -> Self {
        Self(METHODS.iter().map(|(name, _)| *name).collect())
    }
}

impl FromStr for Methods {
    type Err = UnknownMethod;

    /// Reads names between commas.
    fn from_str(list: &str) -> Result<Self, UnknownMethod> {
        let (all, mut given) = (Self::default().0, Vec::from_iter(list.split(',').map(str::trim)));
        if let Some(unknown) = given.iter().find(|name| !all.contains(name)) {
            return Err(UnknownMethod((*unknown).to_owned()));
        }
        let techniques = &all[FRAMEWORKS..];
        let has_any = |names: &[&str]| given.iter().any(|name| names.contains(name));
        match (has_any(techniques), has_any(&USERS_OF_TECHNIQUES)) {
            (true, false) => given.extend(USERS_OF_TECHNIQUES),
            (false, true) => given.extend(techniques),
            _ => {}
        }
        Ok(Self(all.iter().copied().filter(|name| given.contains(name)).collect()))
    }
}
