//! Proofs and bounds for an order.

pub(crate) mod balls;
pub(crate) mod cores;
mod ends;
pub(crate) mod layers;
pub(crate) mod longest;
mod prefix;
pub(crate) mod spreading;
mod windows;
