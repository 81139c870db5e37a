//! Engines against brute force and against each other.

mod embedding;
mod general;
mod ip;
mod sat;
mod support;
