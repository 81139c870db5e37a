//! Bounds for a cycle or a path through all cities.

pub(crate) mod ascent;
pub(crate) mod connectivity;
mod spanning;
