//! The finite algebras of semantic labelling.

use crate::certificate::codec::{El, Many, Opt, Own};
use crate::certificate::macros::tree;
use crate::terms::first_order::{Name, Symbol};

tree! {
    /// An algebra. Each symbol is labelled with the values of its arguments.
    pub enum Model in "model" {
        /// The numbers below `size`. A symbol without an entry is 0.
        Finite = "finiteModel" {
            size: usize = El("carrierSize", Own),
            entries: Vec<ModelEntry> = Many(Own),
        },
        /// The value of a term is the name of its root.
        Roots = "rootLabeling" { blocking: Option<Name> = Opt(Own) },
    }

    pub struct ModelEntry = "interpret" { symbol: Symbol, value: Arithmetic }

    /// Each part is computed modulo the size of the carrier.
    pub enum Arithmetic in "arithFunction" {
        Natural = "natural" { value: usize },
        Variable = "variable" { index: usize },
        Sum = "sum" { terms: Vec<Arithmetic> = Many(Own) },
        Product = "product" { factors: Vec<Arithmetic> = Many(Own) },
        Min = "min" { terms: Vec<Arithmetic> = Many(Own) },
        Max = "max" { terms: Vec<Arithmetic> = Many(Own) },
        IfEqual = "ifEqual" {
            left: Box<Arithmetic>,
            right: Box<Arithmetic>,
            then: Box<Arithmetic>,
            otherwise: Box<Arithmetic>,
        },
    }
}
