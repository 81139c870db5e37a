//! Integer and linear programming on HiGHS.

pub(crate) mod general;
