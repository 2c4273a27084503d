//! The methods that `--methods` selects from.

use std::fmt;
use std::str::FromStr;

/// What part a method plays.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It says how a proof is built, and needs no technique.
    Framework,
    /// It says how a proof is built, and leaves parts of the proof to techniques.
    UserOfTechniques,
    /// It serves within a framework. The first-order prover is told only of these, and of loops.
    Technique,
    /// It changes second-order rules, and leaves the result to the other methods.
    Detour,
}

/// Declares [`Method`] from one row for each: its role, its name, and its line in `--help`.
macro_rules! methods {
    ($($method:ident: $role:ident, $name:literal, $help:literal;)*) => {
        /// A way to prove or disprove termination.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Method {
            $(#[doc = $help] $method,)*
        }

        impl Method {
            pub const ALL: &[Self] = &[$(Self::$method),*];

            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self { $(Self::$method => $name,)* }
            }

            pub fn help(self) -> &'static str {
                match self { $(Self::$method => $help,)* }
            }

            fn role(self) -> Role {
                match self { $(Self::$method => Role::$role,)* }
            }
        }
    };
}

methods! {
    Schema: Framework, "schema", "the General Schema";
    Modular: UserOfTechniques, "modular", "the modular theorem, with a first-order proof for A";
    Weights: Framework, "weights", "weights for A";
    Pairs: UserOfTechniques, "pairs", "dependency pairs";
    Removal: UserOfTechniques, "removal", "removal of higher-order rules";
    Staged: Framework, "staged", "the staged model, for second-order signatures";
    Postpone: Detour, "postpone", "postponement of η-rules and unit laws";
    Translate: Detour, "translate", "translation that erases wrappers or expands combinators";
    Loop: Framework, "loop", "loops, for NO";
    Polynomial: Technique, "polynomial", "polynomial interpretations, first- and higher-order";
    Rpo: Technique, "rpo", "recursive path orders, first- and higher-order";
    Model: Technique, "model", "higher-order: finite models in which a pair has no successor";
    Counter: Technique, "counter", "higher-order: a counter that rises to a bound";
    Subterm: Technique, "subterm", "first-order: the subterm criterion";
    SizeChange: Technique, "size-change", "first-order: size-change termination";
    Matrix: Technique, "matrix", "first-order: matrix interpretations";
    Arctic: Technique, "arctic", "first-order: arctic interpretations";
    Kbo: Technique, "kbo", "first-order: Knuth-Bendix orders";
    Wpo: Technique, "wpo", "first-order: weighted path orders";
    Uncurry: Technique, "uncurry", "first-order: uncurrying";
    UncurryTop: Technique, "uncurry-top", "first-order: uncurrying the roots of pairs";
    Reverse: Technique, "reverse", "first-order: string reversal";
    Transform: Technique, "transform",
        "first-order: innermost rewriting, and narrowing and instantiation of pairs";
    Increase: Technique, "increase", "first-order: a counter that grows to a bound";
    Join: Technique, "join", "first-order: added rules that allow innermost rewriting";
    Label: Technique, "label", "first-order: semantic labelling with finite models";
    Bounds: Technique, "bounds", "first-order: match-bounds and roof-bounds";
}

// A set keeps one bit for each method.
const _: () = assert!(Method::ALL.len() <= 64);

impl Method {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|method| method.name() == name)
    }

    fn bit(self) -> u64 {
        1 << self as u32
    }
}

/// A set of methods. The default is all of them.
///
/// `schema`, `modular`, `weights`, `pairs`, `staged`, `removal` and `loop` say how a proof is built.
/// The other names are techniques within `modular`, `pairs` and `removal`. A list without a technique
/// allows all of them, and one with nothing but techniques allows those three.
/// `postpone` and `translate` change the rules first. What they leave goes to the other methods in
/// the list, or to all if it has none for YES.
///
/// ```
/// let paper: finis::Methods = "schema,modular,weights".parse()?;
/// assert_ne!(paper, finis::Methods::default());
/// # Ok::<(), finis::UnknownMethod>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Methods(u64);

/// A name that is no method's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no method {0:?}; the methods are {names}", names = Methods::default().names().join(", "))]
pub struct UnknownMethod(String);

impl Methods {
    pub(crate) fn of(methods: impl IntoIterator<Item = Method>) -> Self {
        Self(methods.into_iter().fold(0, |set, method| set | method.bit()))
    }

    fn in_role(role: Role) -> Self {
        Self::of(Method::ALL.iter().copied().filter(|method| method.role() == role))
    }

    pub(crate) fn contains(self, method: Method) -> bool {
        self.0 & method.bit() != 0
    }

    pub(crate) fn with(self, method: Method) -> Self {
        Self(self.0 | method.bit())
    }

    pub(crate) fn without(self, method: Method) -> Self {
        Self(self.0 & !method.bit())
    }

    /// Those of these methods that are among the `wanted`.
    pub(crate) fn only(self, wanted: &[Method]) -> Self {
        Self::of(wanted.iter().copied().filter(|&method| self.contains(method)))
    }

    /// The methods for a first-order system. There the schema is the subterm criterion.
    pub(crate) fn first_order(self) -> Self {
        let methods = Self(self.0 & Self::in_role(Role::Technique).with(Method::Loop).0);
        if self.contains(Method::Schema) { methods.with(Method::Subterm) } else { methods }
    }

    /// The methods for what a postponement or translation leaves: all, if no other one is given.
    pub(crate) fn after_detour(self) -> Self {
        let others = self.0 & !Self::in_role(Role::Detour).with(Method::Loop).0;
        if others == 0 { Self::default() } else { self }
    }

    /// The methods for the layers of the staged model, which has pairs and no General Schema. They
    /// are all others too, unless some are given.
    pub(crate) fn within_staged(self) -> Self {
        let has_layer = self.only(&[Method::Pairs, Method::Modular, Method::Weights]).0 != 0;
        let methods = if has_layer { self } else { Self::default() };
        methods.with(Method::Pairs).without(Method::Schema)
    }

    /// Whether a method that proves termination is among them.
    pub(crate) fn seeks_yes(self) -> bool {
        self != Self::of([Method::Loop])
    }

    fn names(self) -> Vec<&'static str> {
        let own = Method::ALL.iter().filter(|&&method| self.contains(method));
        own.map(|method| method.name()).collect()
    }
}

impl Default for Methods {
    fn default() -> Self {
        Self::of(Method::ALL.iter().copied())
    }
}

impl fmt::Debug for Methods {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Methods").field(&self.names()).finish()
    }
}

impl FromStr for Methods {
    type Err = UnknownMethod;

    /// Reads names between commas.
    fn from_str(list: &str) -> Result<Self, UnknownMethod> {
        let mut given = Self::of([]);
        for name in list.split(',').map(str::trim) {
            given = given.with(Method::named(name).ok_or_else(|| UnknownMethod(name.to_owned()))?);
        }
        // A technique is of no use without one of its users, nor a user without a technique.
        let techniques = Self::in_role(Role::Technique);
        let users = Self::in_role(Role::UserOfTechniques);
        let has_technique = given.0 & techniques.0 != 0;
        let has_user = given.0 & users.0 != 0;
        if has_technique && !has_user {
            given.0 |= users.0;
        }
        if has_user && !has_technique {
            given.0 |= techniques.0;
        }
        Ok(given)
    }
}
