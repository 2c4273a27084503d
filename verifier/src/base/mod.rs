//! What knows nothing of rewriting: limits, numbers, polynomials, and XML and JSON trees.

pub mod decode;
pub mod limits;
pub mod number;
pub mod polynomial;
pub mod tree;

/// Makes `Debug` show what `Display` does.
macro_rules! debug_as_display {
    ($($type:ty),*) => {$(
        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    )*};
}

pub(crate) use debug_as_display;
