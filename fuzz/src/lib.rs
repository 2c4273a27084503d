//! What the fuzz targets share. Formats are told from content, so each target discards the inputs
//! that belong to another. `fuzz/run` runs them.

#[path = "../../verifier/tests/input/properties.rs"]
mod properties;

use finis_verify::internal::base::decode;
use finis_verify::internal::base::limits::deep_thread_body;
use finis_verify::internal::read::Format;
use libfuzzer_sys::Corpus;

pub fn reader(format: Format, bytes: &[u8]) -> Corpus {
    if decode::text(bytes).is_ok_and(|text| Format::of(&text) != format) {
        return Corpus::Reject;
    }
    deep_thread_body(|| properties::problem_survives(bytes));
    Corpus::Keep
}

pub fn certificate(first: u8, bytes: &[u8]) -> Corpus {
    if bytes.first() != Some(&first) {
        return Corpus::Reject;
    }
    deep_thread_body(|| properties::certificate_survives(bytes));
    Corpus::Keep
}
