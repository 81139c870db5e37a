//! Branch and bound on a sum of tables: dual ascent bounds a node, and elimination finishes it.

mod branching;
mod dual;
pub(crate) mod region;

pub(crate) use branching::Branching;
pub(crate) use dual::Dual;
