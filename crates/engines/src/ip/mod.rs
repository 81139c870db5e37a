//! Integer and linear programming on HiGHS.

pub(crate) mod clusters;
mod conditioned;
mod conflicts;
pub(crate) mod cycle;
pub(crate) mod general;
pub(crate) mod orders;
pub(crate) mod palette;
