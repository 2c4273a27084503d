//! The certificates that are stored beside included files. The search takes hints from them.

use finis_verify::Problem;
use finis_verify::internal::base::decode;
use finis_verify::internal::base::limits::{MAX_BYTES, guarded};
use finis_verify::internal::certificate::Certificate;

/// Those that can be read, until they pass the limit for one file together. None is checked here.
pub fn certificates(problem: &Problem) -> Vec<Certificate> {
    let mut certificates = Vec::new();
    let mut size = 0;
    for library in problem.included() {
        let path = library.with_added_extension("cert.xml");
        // Reading a pipe or a terminal might never end.
        if !path.is_file() {
            continue;
        }
        let Ok(bytes) = decode::load(&path) else { continue };
        size += bytes.len();
        if size > MAX_BYTES {
            break;
        }
        if let Ok(Ok(certificate)) = guarded(bytes.len(), || Certificate::parse(&bytes)) {
            certificates.push(certificate);
        }
    }
    certificates
}
