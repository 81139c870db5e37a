//! The source or target of a model that is built in code.

use std::fmt::Display;
use std::path::Path;

use serde_json::{Value, json};

use crate::Decimal;

/// A list of vertices, as a model file writes it.
pub(crate) fn names(vertices: impl IntoIterator<Item = impl Display>) -> Value {
    vertices.into_iter().map(|vertex| vertex.to_string()).collect()
}

/// Two vertices and a number, as a model file writes them.
pub(crate) fn triple(u: impl Display, v: impl Display, number: impl Into<Decimal>) -> Value {
    json!([u.to_string(), v.to_string(), number.into().json()])
}

/// Appends `item` to `list`, which is made if it is still null.
pub(crate) fn push(list: &mut Value, item: Value) {
    match list {
        Value::Array(items) => items.push(item),
        _ => *list = Value::Array(vec![item]),
    }
}

/// A graph for [`Model::builder`](crate::Model::builder): listed, a shape, or a file.
///
/// A vertex is known by how it displays. The vertices of a shape are the integers from 0. Faults,
/// such as an unknown vertex, are reported when the model is built.
#[derive(Clone, Debug)]
pub struct Graph(pub(crate) Value);

impl Graph {
    /// These vertices, in order, with no edges yet.
    pub fn new(vertices: impl IntoIterator<Item = impl Display>) -> Self {
        Self(json!({"vertices": names(vertices)}))
    }

    /// Adds an edge of weight 1 to a graph from [`Graph::new`].
    pub fn edge(self, u: impl Display, v: impl Display) -> Self {
        self.weighted_edge(u, v, 1)
    }

    /// Adds an edge to a graph from [`Graph::new`].
    pub fn weighted_edge(
        mut self,
        u: impl Display,
        v: impl Display,
        weight: impl Into<Decimal>,
    ) -> Self {
        push(&mut self.0["edges"], triple(u, v, weight));
        self
    }

    /// The graph in a file of any format that homap reads.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self(json!({"file": path.as_ref().to_string_lossy()}))
    }

    /// A cycle.
    pub fn cycle(order: usize) -> Self {
        Self(json!({"cycle": order}))
    }

    /// A path.
    pub fn path(order: usize) -> Self {
        Self(json!({"path": order}))
    }

    /// The cells of a grid in row-major order, each joined to its neighbours.
    pub fn grid(sides: &[usize]) -> Self {
        Self(json!({"grid": sides}))
    }

    /// All pairs.
    pub fn complete(order: usize) -> Self {
        Self(json!({"complete": order}))
    }

    /// All pairs of positions, weighted by distance.
    pub fn line(order: usize) -> Self {
        Self(json!({"line": order}))
    }

    /// All pairs of the cells of a grid, weighted by Manhattan distance.
    pub fn mesh(sides: &[usize]) -> Self {
        Self(json!({"mesh": sides}))
    }

    /// Gives every vertex of a shape a loop, so that neighbours may share an image.
    pub fn with_loops(mut self) -> Self {
        self.0["loops"] = true.into();
        self
    }
}
