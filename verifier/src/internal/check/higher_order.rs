//! What the prover needs of the higher-order checkers.

pub mod access {
    pub use crate::check::higher_order::access::{
        Access, Eliminator, exposed_meta, is_unfolding, unfolded,
    };
}
pub mod context {
    pub use crate::check::higher_order::context::{Context, Part};
}
pub mod counter {
    pub use crate::check::higher_order::counter::{Successor, Test, is_bound};
}
pub mod criteria {
    pub use crate::check::higher_order::criteria::Criterion;
}
pub mod staged {
    pub use crate::check::higher_order::staged::facts::Facts;
    pub use crate::check::higher_order::staged::model::{Model, Role, Scheme, result_constructor};
    pub use crate::check::higher_order::staged::types::{Bounds, Field, Sort, Stage};
    pub use crate::check::higher_order::staged::{Staging, check};
}
pub mod descent {
    pub use crate::check::higher_order::descent::{is_below, multiset, project};
}
pub mod dynamic {
    pub use crate::check::higher_order::dynamic::{is_abstraction_simple, pairs};
}
pub mod erase {
    pub use crate::check::higher_order::erase::{Filter, has_second_order_head};
}
pub mod evaluate {
    pub use crate::check::higher_order::evaluate::{Algebra, Atom, Evaluator, Unknown};
}
pub mod finite_model {
    pub use crate::check::higher_order::finite_model::{has_first_order_head, tuples};
}
pub mod forms {
    pub use crate::check::higher_order::forms::{Form, Measure, Range, Weights};
}
pub mod image {
    pub use crate::check::higher_order::image::{Images, SortImages, is_any};
}
pub mod loops {
    pub use crate::check::higher_order::loops::check;
    pub use crate::check::higher_order::loops::polymorphic::sort_names;
}
pub mod marked {
    pub use crate::check::higher_order::marked::{Marked, Root};
}
pub mod modular {
    pub use crate::check::higher_order::modular::{check, obligation};
}
pub mod order {
    pub use crate::check::higher_order::order::{Demand, Orientation};
}
pub mod pairs {
    pub use crate::check::higher_order::pairs::Pair;
}
pub mod path {
    pub use crate::check::higher_order::path::{Closure, is_offered, long_sides};
}
pub mod polynomial {
    pub use crate::check::higher_order::polynomial::Interpretation;
}
pub mod postponement {
    pub use crate::check::higher_order::postponement::{
        STEP, check, collapses, is_left_linear, peaks,
    };
}
pub mod processors {
    pub use crate::check::higher_order::processors::{
        check, first_order_obligation, pairs_of, projections,
    };
}
pub mod purpose {
    pub use crate::check::higher_order::purpose::Use;
}
pub mod replay {
    pub use crate::check::higher_order::replay::result_of;
}
pub mod transform {
    pub use crate::check::higher_order::transform::apply;
}
pub mod translation {
    pub use crate::check::higher_order::translation::{Translated, check};
}
pub mod usable {
    pub use crate::check::higher_order::usable::applies_variable;
}
pub mod weights {
    pub use crate::check::higher_order::weights::{check, compared, second_order_reading};
}
