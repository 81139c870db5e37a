//! Branch and bound, and dynamic programming.

pub(crate) mod common_part;
pub(crate) mod cycle;
pub(crate) mod embedding;
pub(crate) mod factors;
pub(crate) mod general;
pub(crate) mod line;
pub(crate) mod overlap;
pub(crate) mod packing;
pub(crate) mod palette;
pub(crate) mod product;
pub(crate) mod ruler;
pub(crate) mod spectrum;
pub(crate) mod tree;
