//! Integer programs of a model, and their LP and MPS files.
