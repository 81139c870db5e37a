//! The graph that is mapped into: explicit, or a shape that takes no memory.

use std::sync::Arc;

use crate::{Cost, Graph, Names, Points};

/// The target graph. Its vertices are ordered by index. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Target {
    /// What the vertices are called; this also fixes their number.
    pub names: Names,
    /// Which pairs are edges.
    pub links: Links,
    /// What each edge weighs.
    pub weights: Weights,
}

/// The edges of a target.
#[derive(Clone, Debug)]
pub enum Links {
    /// Every pair of distinct vertices, both ways.
    Complete {
        /// Whether each vertex also has a loop.
        loops: bool,
    },
    /// An arc from each vertex to every later one; for directed models only.
    Forward,
    /// The edges of a graph.
    Graph(Graph),
}

/// The weights of a target's edges.
#[derive(Clone, Debug)]
pub enum Weights {
    /// Each edge weighs 1.
    Unit,
    /// The difference of the two indices.
    Line,
    /// Manhattan distance between the row-major cells of a grid with these sides.
    Mesh(Vec<usize>),
    /// Distance between points.
    Points(Arc<Points>),
    /// A full matrix, by rows; symmetric unless the model is directed.
    Matrix(Arc<[Cost]>),
    /// One weight for each edge of [`Links::Graph`].
    PerEdge(Arc<[Cost]>),
}

impl Target {
    /// The complete graph on `order` colours or labels.
    pub fn complete(order: usize, loops: bool) -> Self {
        Self {
            names: Names::positions(order),
            links: Links::Complete { loops },
            weights: Weights::Unit,
        }
    }

    /// All pairs of `order` positions, weighted by distance.
    pub fn line(order: usize, loops: bool) -> Self {
        Self { weights: Weights::Line, ..Self::complete(order, loops) }
    }

    /// An explicit graph whose edges weigh 1.
    pub fn explicit(names: Names, graph: Graph) -> Self {
        Self { names, links: Links::Graph(graph), weights: Weights::Unit }
    }

    /// The number of vertices.
    #[inline]
    pub fn order(&self) -> usize {
        self.names.len()
    }

    /// Whether an edge leads from `a` to `b`.
    #[inline]
    pub fn has_edge(&self, a: usize, b: usize) -> bool {
        match &self.links {
            Links::Complete { loops } => a != b || *loops,
            Links::Forward => a < b,
            Links::Graph(graph) => graph.has_edge(a, b),
        }
    }

    /// The weight of the edge from `a` to `b`. Where there is no edge it has no meaning.
    #[inline]
    pub fn weight(&self, a: usize, b: usize) -> Cost {
        match (&self.weights, &self.links) {
            (Weights::Unit, _) => 1,
            (Weights::Line, _) => a.abs_diff(b) as Cost,
            (Weights::Mesh(sides), _) => mesh_distance(sides, a, b),
            (Weights::Points(points), _) => points.distance(a, b),
            (Weights::Matrix(matrix), _) => matrix[a * self.order() + b],
            (Weights::PerEdge(weights), Links::Graph(graph)) => {
                graph.edge_between(a, b).map_or(0, |edge| weights[edge])
            }
            (Weights::PerEdge(_), _) => 0,
        }
    }

    /// Values that no weight goes below or above.
    pub fn weight_range(&self) -> (Cost, Cost) {
        match &self.weights {
            Weights::Unit => (1, 1),
            Weights::Line => (0, self.order().saturating_sub(1) as Cost),
            Weights::Mesh(sides) => {
                (0, sides.iter().map(|side| side.saturating_sub(1) as Cost).sum())
            }
            Weights::Points(points) => (0, points.greatest_distance() as Cost),
            Weights::Matrix(values) | Weights::PerEdge(values) => {
                crate::cost::range(values.iter().copied())
            }
        }
    }
}

fn mesh_distance(sides: &[usize], mut a: usize, mut b: usize) -> Cost {
    let mut distance = 0;
    for side in sides.iter().rev() {
        distance += (a % side).abs_diff(b % side);
        (a, b) = (a / side, b / side);
    }
    distance as Cost
}
