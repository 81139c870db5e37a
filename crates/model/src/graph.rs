//! A graph or digraph with loops but no parallel edges.

use std::sync::Arc;

/// The structure of a graph on the vertices `0..order`. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Graph {
    order: usize,
    directed: bool,
    edges: Arc<[(u32, u32)]>,
    leaving: Arc<Adjacency>,
    entering: Arc<Adjacency>,
}

/// The far end of an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Neighbour {
    vertex: u32,
    edge: u32,
}

impl Neighbour {
    /// The vertex at the far end.
    #[inline]
    pub fn vertex(self) -> usize {
        self.vertex as usize
    }

    /// The index of the edge that leads there.
    #[inline]
    pub fn edge(self) -> usize {
        self.edge as usize
    }
}

/// Two edges, by index, that join the same vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("edges {0} and {1} join the same vertices")]
pub struct ParallelEdge(pub usize, pub usize);

#[derive(Debug)]
struct Adjacency {
    starts: Vec<usize>,
    neighbours: Vec<Neighbour>,
}

impl Adjacency {
    fn new(order: usize, arcs: impl Iterator<Item = (u32, Neighbour)> + Clone) -> Self {
        let mut starts = vec![0; order + 1];
        arcs.clone().for_each(|(vertex, _)| starts[vertex as usize + 1] += 1);
        (0..order).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
        let mut next = starts.clone();
        let mut neighbours = vec![Neighbour::default(); starts[order]];
        for (vertex, neighbour) in arcs {
            neighbours[next[vertex as usize]] = neighbour;
            next[vertex as usize] += 1;
        }
        starts.windows(2).for_each(|range| neighbours[range[0]..range[1]].sort_unstable());
        Self { starts, neighbours }
    }

    #[inline]
    fn of(&self, vertex: usize) -> &[Neighbour] {
        &self.neighbours[self.starts[vertex]..self.starts[vertex + 1]]
    }
}

impl Graph {
    /// Builds a graph whose edges keep their order and orientation. Ends must be below `order`.
    pub fn new(
        order: usize,
        directed: bool,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, ParallelEdge> {
        let edges: Arc<[_]> = edges.into_iter().map(|(u, v)| (u as u32, v as u32)).collect();
        let forward =
            edges.iter().zip(0..).map(|(&(u, vertex), edge)| (u, Neighbour { vertex, edge }));
        let backward =
            edges.iter().zip(0..).map(|(&(vertex, v), edge)| (v, Neighbour { vertex, edge }));
        let (leaving, entering) = if directed {
            (Arc::new(Adjacency::new(order, forward)), Arc::new(Adjacency::new(order, backward)))
        } else {
            let both = forward.chain(backward.filter(|(v, far)| *v != far.vertex));
            let adjacency = Arc::new(Adjacency::new(order, both));
            (adjacency.clone(), adjacency)
        };
        let mut pairs = (0..order).flat_map(|vertex| leaving.of(vertex).windows(2));
        match pairs.find(|pair| pair[0].vertex == pair[1].vertex) {
            Some(pair) => Err(ParallelEdge(pair[0].edge(), pair[1].edge())),
            None => Ok(Self { order, directed, edges, leaving, entering }),
        }
    }

    /// Builds a graph from edges that may repeat. They come out sorted, each once.
    pub fn merged(
        order: usize,
        directed: bool,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Self {
        let oriented = |(u, v)| if directed || u <= v { (u, v) } else { (v, u) };
        let mut edges: Vec<_> = edges.into_iter().map(oriented).collect();
        edges.sort_unstable();
        edges.dedup();
        Self::new(order, directed, edges).expect("repeats were merged")
    }

    /// The graph with no edge.
    pub fn edgeless(order: usize, directed: bool) -> Self {
        Self::merged(order, directed, [])
    }

    /// The number of vertices.
    #[inline]
    pub fn order(&self) -> usize {
        self.order
    }

    /// The number of edges.
    #[inline]
    pub fn size(&self) -> usize {
        self.edges.len()
    }

    /// Whether edges are arcs.
    #[inline]
    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// The ends of `edge`, in their stored order.
    #[inline]
    pub fn ends(&self, edge: usize) -> (usize, usize) {
        let (u, v) = self.edges[edge];
        (u as usize, v as usize)
    }

    /// The ends of every edge, in order.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone + '_ {
        self.edges.iter().map(|&(u, v)| (u as usize, v as usize))
    }

    /// The sorted neighbours of `vertex`, a loop once; in a digraph, along the arcs that leave it.
    #[inline]
    pub fn leaving(&self, vertex: usize) -> &[Neighbour] {
        self.leaving.of(vertex)
    }

    /// As [`Graph::leaving`], but against the direction of arcs.
    #[inline]
    pub fn entering(&self, vertex: usize) -> &[Neighbour] {
        self.entering.of(vertex)
    }

    /// Every edge with an end on `vertex`, once each, whatever its direction.
    pub fn incident(&self, vertex: usize) -> impl Iterator<Item = Neighbour> + Clone + '_ {
        let entering = if self.directed { self.entering(vertex) } else { &[] };
        self.leaving(vertex)
            .iter()
            .chain(entering.iter().filter(move |far| far.vertex() != vertex))
            .copied()
    }

    /// The edge from `u` to `v`, stored either way round if the graph is undirected.
    #[inline]
    pub fn edge_between(&self, u: usize, v: usize) -> Option<usize> {
        let near = self.leaving(u);
        near.binary_search_by_key(&v, |far| far.vertex()).ok().map(|at| near[at].edge())
    }

    /// Whether an edge leads from `u` to `v`.
    #[inline]
    pub fn has_edge(&self, u: usize, v: usize) -> bool {
        self.edge_between(u, v).is_some()
    }

    /// The vertices of each component, ignoring direction, in breadth-first order.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.order];
        let mut components = Vec::new();
        for root in 0..self.order {
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            let mut members = vec![root];
            let mut next = 0;
            while let Some(&vertex) = members.get(next) {
                let near = self.incident(vertex).map(Neighbour::vertex);
                members.extend(near.filter(|&far| !std::mem::replace(&mut seen[far], true)));
                next += 1;
            }
            components.push(members);
        }
        components
    }
}
