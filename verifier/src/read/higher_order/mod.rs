//! From rules as written to a typed system, for all higher-order formats and for certificates.

pub mod elaborate;
pub mod infer;
