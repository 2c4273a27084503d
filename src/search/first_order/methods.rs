//! The families of techniques that a search may use.

/// A family of techniques. Dependency pairs, their graph and usable rules are always in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Subterm,
    SizeChange,
    Polynomial,
    Matrix,
    Arctic,
    Rpo,
    Kbo,
    Wpo,
    Uncurry,
    Reverse,
    /// The switch to innermost rewriting, and the transformations of pairs.
    Transform,
    Loop,
}

impl Method {
    /// Each method with its name on the command line.
    pub const NAMED: [(&str, Self); 12] = [
        ("subterm", Self::Subterm),
        ("size-change", Self::SizeChange),
        ("polynomial", Self::Polynomial),
        ("matrix", Self::Matrix),
        ("arctic", Self::Arctic),
        ("rpo", Self::Rpo),
        ("kbo", Self::Kbo),
        ("wpo", Self::Wpo),
        ("uncurry", Self::Uncurry),
        ("reverse", Self::Reverse),
        ("transform", Self::Transform),
        ("loop", Self::Loop),
    ];
}

/// A set of methods; by default, all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Methods(u16);

impl Methods {
    pub fn contains(self, method: Method) -> bool {
        self.0 >> method as u16 & 1 == 1
    }

    pub fn without(self, method: Method) -> Self {
        Self(self.0 & !(1 << method as u16))
    }
}

impl Default for Methods {
    fn default() -> Self {
        Method::NAMED.into_iter().map(|(_, method)| method).collect()
    }
}

impl FromIterator<Method> for Methods {
    fn from_iter<I: IntoIterator<Item = Method>>(methods: I) -> Self {
        Self(methods.into_iter().fold(0, |set, method| set | 1 << method as u16))
    }
}
