//! What the fuzz targets share. Formats are told from content, so each target discards the inputs
//! that belong to another.

#[path = "../../verifier/tests/input/properties.rs"]
mod properties;

use finis_verify::limits::on_deep_stack;
use finis_verify::read::{Format, decode};
use libfuzzer_sys::Corpus;

pub fn reader(format: Format, bytes: &[u8]) -> Corpus {
    if decode::text(bytes).is_ok_and(|text| Format::of(&text) != format) {
        return Corpus::Reject;
    }
    on_deep_stack(|| properties::problem_survives(bytes)).expect("no stack");
    Corpus::Keep
}

pub fn certificate(first: u8, bytes: &[u8]) -> Corpus {
    if bytes.first() != Some(&first) {
        return Corpus::Reject;
    }
    on_deep_stack(|| properties::certificate_survives(bytes)).expect("no stack");
    Corpus::Keep
}
