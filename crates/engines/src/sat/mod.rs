//! Encodings for CaDiCaL.

pub(crate) mod amount;
pub(crate) mod choice;
pub(crate) mod cycle;
pub(crate) mod formula;
pub(crate) mod general;
pub(crate) mod palette;
mod sum;
