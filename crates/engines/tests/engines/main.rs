//! Engines against brute force and against each other.

mod sat;
mod general;
mod support;
