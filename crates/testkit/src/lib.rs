//! Random tiny models and brute force, for tests.
