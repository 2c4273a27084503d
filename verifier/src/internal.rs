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
    pub mod first_order {
        pub use crate::certificate::first_order::model;
    }
    pub mod higher_order {
        pub use crate::certificate::higher_order::{model, staged, transform};
        pub mod syntax {
            pub use crate::certificate::higher_order::syntax::{
                Annotations, Declaration, Place, RuleSyntax, TermSyntax, TypeSyntax, Variable,
            };
        }
    }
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
    pub mod first_order {
        pub use crate::check::first_order::{Uncurrier, finite, nontermination, termination};
        pub mod order {
            pub use crate::check::first_order::order::{Decrease, Interpretation, Maximum, new};
        }
        pub mod size_change {
            pub use crate::check::first_order::size_change::terminates;
        }
    }
    pub mod higher_order {
        pub mod access {
            pub use crate::check::higher_order::access::{
                Access, Eliminator, exposed_meta, is_unfolding, unfolded,
            };
        }
        pub mod context {
            pub use crate::check::higher_order::context::{Context, Part};
        }
        pub mod criteria {
            pub use crate::check::higher_order::criteria::Criterion;
        }
        pub mod staged {
            pub use crate::check::higher_order::staged::facts::Facts;
            pub use crate::check::higher_order::staged::model::{
                Model, Role, Scheme, result_constructor,
            };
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
            pub use crate::check::higher_order::modular::obligation;
        }
        pub mod order {
            pub use crate::check::higher_order::order::{Demand, Orientation};
        }
        pub mod pairs {
            pub use crate::check::higher_order::pairs::Pair;
        }
        pub mod path {
            pub use crate::check::higher_order::path::{is_offered, long_sides};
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
                first_order_obligation, pairs_of, projections,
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
            pub use crate::check::higher_order::weights::{compared, second_order_reading};
        }
    }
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
    pub mod higher_order {
        pub mod infer {
            pub use crate::read::higher_order::infer::{Inference, Sorts};
        }
    }
}

pub mod terms {
    pub use crate::terms::System;
    pub mod first_order {
        pub use crate::terms::first_order::{
            Cap, Index, Name, Outgoing, Problem, Rule, Subst, Symbol, Term, Trs,
        };
        pub mod strings {
            pub use crate::terms::first_order::strings::{reversed, without_constants};
        }
        pub mod trs {
            pub use crate::terms::first_order::trs::{
                distinct, for_each_position, symbols, without,
            };
        }
    }
    pub mod higher_order {
        pub use crate::terms::higher_order::{
            Head, Hint, Relation, Rule, Signature, Symbol, System, Term, Type, TypeKind,
            TypeSubstitution, distinct_variables,
        };
        pub mod normal {
            pub use crate::terms::higher_order::normal::{Metas, beta_normal, eta_long};
        }
        pub mod rewrite {
            pub use crate::terms::higher_order::rewrite::{
                has_declared_arguments, match_prefix, outer_subterms, replaced_at, rewritten,
                subterm_at, zip_children,
            };
        }
    }
}

pub mod verdict {
    pub use crate::verdict::judge;
}
