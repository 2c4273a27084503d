//! The methods that `--methods` selects from.

use std::str::FromStr;

/// Each method's name and what it does.
pub const METHODS: &[(&str, &str)] = &[
    ("schema", "the General Schema"),
    ("modular", "the modular theorem, with a first-order proof for A"),
    ("weights", "weights for A"),
    ("pairs", "static dependency pairs, with the graph and the subterm criterion"),
    ("removal", "removal of higher-order rules"),
    ("polynomial", "polynomial interpretations"),
    ("rpo", "recursive path orders"),
    ("loop", "loops, for NO"),
];

/// A set of methods. The default is all of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Methods(Vec<&'static str>);

/// A name that is no method's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no method {0:?}; the methods are {names}", names = Methods::default().0.join(", "))]
pub struct UnknownMethod(String);

impl Default for Methods {
    fn default() -> Self {
        Self(METHODS.iter().map(|(name, _)| *name).collect())
    }
}

impl FromStr for Methods {
    type Err = UnknownMethod;

    /// Reads names between commas.
    fn from_str(list: &str) -> Result<Self, UnknownMethod> {
        let known = |name: &str| {
            let found = METHODS.iter().find(|(known, _)| *known == name.trim());
            found.map(|(known, _)| *known).ok_or_else(|| UnknownMethod(name.to_owned()))
        };
        list.split(',').map(known).collect::<Result<_, _>>().map(Self)
    }
}
