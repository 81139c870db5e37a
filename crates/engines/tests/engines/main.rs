//! Engines against brute force and against each other.

mod embedding;
mod general;
mod ip;
mod line;
mod sat;
mod cycle;
mod support;
