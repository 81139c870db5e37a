//! Bounds for a cycle or a path.

pub(crate) mod ascent;
pub(crate) mod connectivity;
pub(crate) mod degrees;
mod moats;
mod spanning;
