//! What the prover needs of the first-order checkers.

pub use crate::check::first_order::{Goal, Uncurrier, finite, nontermination, termination};
pub mod order {
    pub use crate::check::first_order::order::{Decrease, Interpretation, Maximum, new};
}
pub mod size_change {
    pub use crate::check::first_order::size_change::terminates;
}
pub mod increase {
    pub use crate::check::first_order::increase::{
        Demand, Direction, Values, check, initial, sequences,
    };
    pub mod simplify {
        pub use crate::check::first_order::increase::simplify::{
            Induction, different_constructor, final_constraints, name_argument, same_constructor,
            use_hypothesis, variable_equation,
        };
    }
}
pub mod labelling {
    pub use crate::check::first_order::labelling::Labeller;
}
pub mod uncurry_pairs {
    pub use crate::check::first_order::uncurry_pairs::check;
}
pub mod words {
    pub use crate::check::first_order::words::{embedded, result_of};
}
pub mod patterns {
    pub use crate::check::first_order::patterns::{
        Derived, conclude, derive, equivalent, non_loop,
    };
}
