//! Proofs and bounds for an order.

pub(crate) mod balls;
mod ends;
pub(crate) mod layers;
pub(crate) mod longest;
mod prefix;
pub(crate) mod spreading;
mod windows;
