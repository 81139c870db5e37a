//! Tests of the catalogue that need no engine.

mod catalogue;
mod errors;
mod page;
mod support;
mod translation;
mod values;
