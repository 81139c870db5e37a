//! Engines against brute force and against each other.

mod support;
