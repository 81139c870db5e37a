//! Engines against brute force and against each other.

mod ip;
mod embedding;
mod sat;
mod general;
mod support;
