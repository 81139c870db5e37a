//! Bounds and exact searches on a palette.

pub(crate) mod bound;
pub(crate) mod classes;
pub(crate) mod saturation;
