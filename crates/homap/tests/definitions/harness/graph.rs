//! Tiny random graphs with loops, arcs, parallel edges, weights and labels.

use std::ops::RangeInclusive;

use serde_json::{Value, json};

use super::{Case, joined, lettered, pairs};

#[derive(Clone, Copy)]
pub struct Edge {
    pub u: usize,
    pub v: usize,
    pub weight: f64,
    pub label: Option<usize>,
}

#[derive(Clone)]
pub struct Graph {
    pub names: Vec<String>,
    pub directed: bool,
    pub edges: Vec<Edge>,
    pub weights: Vec<f64>,
    pub labels: Vec<Option<usize>>,
    weighted_edges: bool,
    weighted_vertices: bool,
}

impl Graph {
    /// An undirected graph of at most `most` vertices.
    pub fn random(case: &mut Case, most: usize) -> Self {
        Self::draw(case, most, false)
    }

    /// A graph or a digraph.
    pub fn either(case: &mut Case, most: usize) -> Self {
        let directed = case.one_in(3);
        Self::draw(case, most, directed)
    }

    pub fn draw(case: &mut Case, most: usize, directed: bool) -> Self {
        let n = case.size(0, most);
        let tenths = case.pick(&[3, 5, 7, 9]);
        Self::with_density(case, n, directed, tenths)
    }

    pub fn with_density(case: &mut Case, n: usize, directed: bool, tenths: usize) -> Self {
        let (loops, parallel) = (case.one_in(4), case.one_in(4));
        let mut edges = Vec::new();
        for (u, v) in pairs(n).filter(|(u, v)| directed || u <= v) {
            let present = if u == v { loops && case.one_in(3) } else { case.below(10) < tenths };
            let copies = if parallel && case.one_in(3) { 2 } else { 1 };
            for _ in 0..usize::from(present) * copies {
                let (u, v) = if directed || case.one_in(2) { (u, v) } else { (v, u) };
                edges.push(Edge { u, v, weight: 1.0, label: None });
            }
        }
        Self {
            names: lettered('a', n),
            directed,
            edges,
            weights: vec![1.0; n],
            labels: vec![None; n],
            weighted_edges: false,
            weighted_vertices: false,
        }
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn weigh_edges(mut self, case: &mut Case, range: RangeInclusive<i32>) -> Self {
        self.edges.iter_mut().for_each(|edge| edge.weight = case.number(range.clone()));
        Self { weighted_edges: true, ..self }
    }

    pub fn weigh_vertices(self, case: &mut Case, range: RangeInclusive<i32>) -> Self {
        Self { weights: case.numbers(self.len(), range), weighted_vertices: true, ..self }
    }

    /// Weighs the vertices in most cases, by an attribute or by a file.
    pub fn maybe_weigh_vertices(self, case: &mut Case, range: RangeInclusive<i32>) -> Self {
        if self.len() == 0 || case.one_in(4) {
            return self;
        }
        let graph = self.weigh_vertices(case, range);
        if case.one_in(2) {
            return graph;
        }
        case.file_option("vertex-weights", joined(&graph.weights, "\n"));
        Self { weighted_vertices: false, ..graph }
    }

    /// Gives each vertex and edge one of `labels`. The first of each has the first.
    pub fn label(mut self, case: &mut Case, labels: &[Option<usize>]) -> Self {
        let mut draw = |index| if index == 0 { labels[0] } else { case.pick(labels) };
        self.labels = (0..self.len()).map(&mut draw).collect();
        self.edges.iter_mut().enumerate().for_each(|(index, edge)| edge.label = draw(index));
        self
    }

    /// Keeps the first of any parallel edges.
    pub fn simple(mut self) -> Self {
        for edge in std::mem::take(&mut self.edges) {
            if !self.has(edge.u, edge.v) {
                self.edges.push(edge);
            }
        }
        self
    }

    pub fn loopless(mut self) -> Self {
        self.edges.retain(|edge| edge.u != edge.v);
        self
    }

    /// Makes the graph the case's next input, and gives it as read, perhaps under `--ignore-loops`.
    pub fn read(self, case: &mut Case) -> Self {
        case.graph(&self);
        if case.maybe_flag("ignore-loops") { self.loopless() } else { self }
    }

    /// The edges from u to v.
    pub fn between(&self, u: usize, v: usize) -> impl Iterator<Item = &Edge> {
        let joins = move |edge: &&Edge| {
            (edge.u, edge.v) == (u, v) || !self.directed && (edge.u, edge.v) == (v, u)
        };
        self.edges.iter().filter(joins)
    }

    pub fn has(&self, u: usize, v: usize) -> bool {
        self.between(u, v).next().is_some()
    }

    /// Whether an edge joins u and v, direction aside.
    pub fn joins(&self, u: usize, v: usize) -> bool {
        self.has(u, v) || self.has(v, u)
    }

    /// The sum over the edges of weight times `cost` of their ends.
    pub fn total(&self, cost: impl Fn(usize, usize) -> f64) -> f64 {
        self.edges.iter().map(|edge| edge.weight * cost(edge.u, edge.v)).sum()
    }

    /// The lengths of shortest paths, direction aside.
    pub fn distances(&self) -> Vec<Vec<f64>> {
        let n = self.len();
        let mut distances = vec![vec![f64::INFINITY; n]; n];
        for from in 0..n {
            let row = &mut distances[from];
            row[from] = 0.0;
            for &Edge { u, v, weight, .. } in (0..n).flat_map(|_| &self.edges) {
                row[u] = row[u].min(row[v] + weight);
                row[v] = row[v].min(row[u] + weight);
            }
        }
        distances
    }

    /// The name and text of a file: an edge list if that can hold the graph, else node-link JSON.
    pub fn file(&self) -> (&'static str, String) {
        let parallel = self.clone().simple().edges.len() < self.edges.len();
        let attributes = self.weighted_vertices || self.labels.iter().any(Option::is_some);
        if self.directed || parallel || attributes || self.len() == 0 {
            return ("graph.json", self.json().to_string());
        }
        let lines = self.edges.iter().map(|&Edge { u, v, weight, .. }| {
            let weight = if self.weighted_edges { format!(" {weight}") } else { String::new() };
            format!("{} {}{weight}", self.names[u], self.names[v])
        });
        ("graph.edges", joined(self.names.iter().cloned().chain(lines), "\n"))
    }

    pub fn json(&self) -> Value {
        let dress = |mut item: Value, weight: Option<f64>, label: Option<usize>| {
            weight.inspect(|&weight| item["weight"] = weight.into());
            label.inspect(|label| item["kind"] = format!("k{label}").into());
            item
        };
        let node = |u: usize| {
            let weight = self.weighted_vertices.then_some(self.weights[u]);
            dress(json!({"id": self.names[u]}), weight, self.labels[u])
        };
        let link = |edge: &Edge| {
            let ends = json!({"source": self.names[edge.u], "target": self.names[edge.v]});
            dress(ends, self.weighted_edges.then_some(edge.weight), edge.label)
        };
        json!({
            "directed": self.directed,
            "multigraph": true,
            "nodes": (0..self.len()).map(node).collect::<Value>(),
            "edges": self.edges.iter().map(link).collect::<Value>(),
        })
    }
}
