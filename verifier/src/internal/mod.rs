//! What the prover, the tests and the fuzz targets need, each item under the path that it has in
//! this crate. It is no part of the public interface, and may change in any release.

pub mod base {
    pub mod decode {
        pub use crate::base::decode::{
            argument_name, is_standard_input, line_and_column, load, load_argument, text,
        };
    }
    pub mod limits {
        pub use crate::base::limits::{
            Deep, LARGE_INPUT, MAX_BYTES, MAX_ELEMENT_NESTING, MAX_ELEMENTS, MAX_NESTING,
            NODE_COST, STACK_BYTES, Stop, deep_thread, deep_thread_body, descend, guarded, metered,
            on_deep_stack, set_stack_bytes, spend, stack_bytes, steps_left, stop, work_allowed,
        };
    }
    pub mod number {
        pub use crate::base::number::Number;
    }
    pub mod polynomial {
        pub use crate::base::polynomial::{Monomial, Polynomial};
    }
    pub mod tree {
        pub use crate::base::tree::{Body, Node, is_xml_char};
        pub mod json {
            pub use crate::base::tree::json::{parse, write};
        }
        pub mod xml {
            pub use crate::base::tree::xml::{parse, write};
        }
    }
}

pub mod certificate {
    pub use crate::certificate::{Certificate, Input, Proof};
    pub mod codec {
        pub use crate::certificate::codec::{Reader, Shape, Text, Tree, Writer};
    }
    pub mod first_order;
    pub mod higher_order;
    pub mod numbers {
        pub use crate::certificate::numbers::{Integer, Natural};
    }
    pub mod tables {
        pub use crate::certificate::tables::Tables;
    }
}

pub mod check {
    pub use crate::check::{certificate, subject};
    pub mod decrease {
        pub use crate::check::decrease::Decrease;
    }
    pub mod first_order;
    pub mod higher_order;
}

pub mod failure {
    pub use crate::failure::{Checked, Condition, Failure, Step, abridged};
    pub mod first_order {
        pub use crate::failure::first_order::Condition;
    }
    pub mod higher_order {
        pub use crate::failure::higher_order::Condition;
    }
    pub mod loops {
        pub use crate::failure::loops::Condition;
    }
}

pub mod read {
    pub use crate::read::Format;
    pub mod draft {
        pub use crate::read::draft::{Draft, Mark, read};
    }
    pub mod higher_order {
        pub mod infer {
            pub use crate::read::higher_order::infer::{Inference, Sorts};
        }
    }
}

pub mod terms {
    pub use crate::terms::System;
    pub mod first_order;
    pub mod higher_order;
}

pub mod verdict {
    pub use crate::verdict::judge;
}
