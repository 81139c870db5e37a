//! Branch and bound, and dynamic programming.

pub(crate) mod general;
pub(crate) mod tree;
