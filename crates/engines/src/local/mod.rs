//! Heuristics: a good map soon, at any size.

pub(crate) mod cycle;
pub(crate) mod general;
pub(crate) mod line;
pub(crate) mod product;
