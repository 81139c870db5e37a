//! Readers and writers for graphs, tables and models.
