//! The shipped library of rule files, as `lib/` held it when the program was built.

/// The path, from `lib/` on, and the text of each rule file and each stored certificate.
pub const FILES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/lib.rs"));

/// The [`FILES`] without the certificates.
pub fn rule_files() -> Vec<(&'static str, &'static str)> {
    FILES.iter().copied().filter(|(path, _)| path.ends_with(".rules")).collect()
}
