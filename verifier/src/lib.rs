//! The trusted part of finis.

#[doc(hidden)]
pub mod components;
#[doc(hidden)]
pub mod failure;
#[doc(hidden)]
pub mod fo;
#[doc(hidden)]
pub mod ho;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod polynomial;
#[doc(hidden)]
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
