//! The catalogue of named problems.
