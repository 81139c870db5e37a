//! Data structures and algorithms that several engines use.

pub(crate) mod assignment;
pub(crate) mod bits;
pub(crate) mod choose;
pub(crate) mod clique;
pub(crate) mod constraints;
pub(crate) mod elimination;
pub(crate) mod interner;
pub(crate) mod partition;
pub(crate) mod skeleton;
pub(crate) mod symmetry;
pub(crate) mod twins;
