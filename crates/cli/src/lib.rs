//! The homap command.
