//! Encodings for CaDiCaL.

pub(crate) mod general;
