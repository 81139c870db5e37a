//! Integer and linear programming on HiGHS.

mod conditioned;
pub(crate) mod general;
