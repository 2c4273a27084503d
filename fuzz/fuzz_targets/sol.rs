#![no_main]

use finis_verify::internal::read::Format;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { finis_fuzz::reader(Format::Sol, bytes) });
