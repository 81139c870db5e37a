//! Integer and linear programming on HiGHS.

mod conditioned;
pub(crate) mod cycle;
pub(crate) mod general;
