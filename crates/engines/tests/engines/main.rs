//! Engines against brute force and against each other.

mod census;
mod embedding;
mod general;
mod ip;
mod line;
mod product;
mod sat;
mod cycle;
mod support;
