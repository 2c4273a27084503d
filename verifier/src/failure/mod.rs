//! Why a certificate is not certified.

/// Declares an enum of side conditions, together with the names of its variants.
macro_rules! conditions {
    (
        $(#[$about:meta])*
        pub enum Condition {
            $($(#[$($message:tt)*])* $name:ident $(($($detail:tt)*))?,)*
        }
    ) => {
        $(#[$about])*
        pub enum Condition {
            $($(#[$($message)*])* $name $(($($detail)*))?,)*
        }

        impl Condition {
            /// The name of each variant. The tests demand a case that is rejected with it.
            pub const NAMES: &[&str] = &[$(stringify!($name)),*];
        }
    };
}

pub mod first_order;
pub mod higher_order;
pub mod loops;

use crate::base::limits::{Stop, clipped};
use std::fmt::Display;

/// The outcome of a check.
pub type Checked<T = ()> = Result<T, Failure>;

/// A proof that is wrong, or one that cannot be judged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("{}: {}: {}", .0.step, .0.subject, .0.condition)]
    Rejected(Box<Rejection>),
    /// The certificate cannot be read, or holds what is not implemented.
    #[error("{0}")]
    Unsupported(String),
    /// Reading or checking it would go past a limit on size or work.
    #[error("{0}")]
    Limit(String),
}

/// A side condition that fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The certificate's element for the proof step.
    pub step: &'static str,
    /// The rule, pair or symbol at fault.
    pub subject: String,
    pub condition: Condition,
}

conditions! {
    /// Every side condition of every proof rule.
    #[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
    pub enum Condition {
        #[error(transparent)]
        FirstOrder(#[from] first_order::Condition),
        #[error(transparent)]
        HigherOrder(#[from] higher_order::Condition),
        #[error(transparent)]
        Loop(#[from] loops::Condition),
        #[error("the proof does not show this answer")]
        WrongAnswer,
        #[error("the proof is for another kind of input")]
        WrongKindOfProof,
        #[error("the problem has another rewrite relation")]
        OtherRelation,
        #[error("the problem and the certificate do not declare it alike")]
        OtherSignature,
        #[error("the problem has this rule and the certificate does not")]
        RuleNotCovered,
        #[error("the certificate has this rule and the problem does not")]
        RuleNotInProblem,
    }
}

/// A proof step, named by its element, that reports its failing side conditions.
#[derive(Clone, Copy, Debug)]
pub struct Step(pub &'static str);

impl Step {
    /// The failure of `condition` for `subject`.
    pub fn reject(self, subject: impl Display, condition: impl Into<Condition>) -> Failure {
        Failure::Rejected(Box::new(Rejection {
            step: self.0,
            subject: brief(subject),
            condition: condition.into(),
        }))
    }

    /// Rejects unless the side condition `holds`.
    pub fn require(
        self,
        holds: bool,
        subject: impl Display,
        condition: impl Into<Condition>,
    ) -> Checked {
        if holds { Ok(()) } else { Err(self.reject(subject, condition)) }
    }
}

impl Failure {
    /// The side condition that fails, if this is a rejection.
    pub fn condition(&self) -> Option<&Condition> {
        match self {
            Self::Rejected(rejection) => Some(&rejection.condition),
            Self::Unsupported(_) | Self::Limit(_) => None,
        }
    }
}

impl From<Stop> for Failure {
    fn from(reason: Stop) -> Self {
        Self::Limit(reason.to_string())
    }
}

/// The start of `subject`, on one line. The rest is never written out.
pub fn brief(subject: impl Display) -> String {
    abridged(&clipped(subject))
}

/// `text` on one line of a readable length.
pub fn abridged(text: &str) -> String {
    const LENGTH: usize = 400;
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let mut line: String = text.chars().take(LENGTH).map(visible).collect();
    if text.chars().nth(LENGTH).is_some() {
        line.push('…');
    }
    line
}

/// The answer to a proof that may be right, but needs `what` for `subject`.
pub fn unsupported(step: Step, what: &str, subject: impl Display) -> Failure {
    Failure::Unsupported(brief(format_args!("in <{}>, {what} is not supported: {subject}", step.0)))
}
