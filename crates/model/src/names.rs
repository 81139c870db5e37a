//! What the user calls each vertex.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

/// The names of a graph's vertices. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Names(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Positions(usize),
    Numbered { first: usize, count: usize },
    Listed(Arc<(Vec<String>, FxHashMap<String, usize>)>),
}

impl Names {
    /// Colours, labels, positions or cells: integers from 0, reported as numbers.
    pub fn positions(count: usize) -> Self {
        Self(Kind::Positions(count))
    }

    /// Consecutive numbers from `first`, reported as text.
    pub fn numbered(first: usize, count: usize) -> Self {
        Self(Kind::Numbered { first, count })
    }

    /// Any names. The error is a name that occurs twice.
    pub fn listed(names: Vec<String>) -> Result<Self, String> {
        let mut index = FxHashMap::default();
        index.reserve(names.len());
        for (vertex, name) in names.iter().enumerate() {
            if index.insert(name.clone(), vertex).is_some() {
                return Err(name.clone());
            }
        }
        Ok(Self(Kind::Listed(Arc::new((names, index)))))
    }

    /// How many vertices there are.
    pub fn len(&self) -> usize {
        match &self.0 {
            Kind::Positions(count) | Kind::Numbered { count, .. } => *count,
            Kind::Listed(listed) => listed.0.len(),
        }
    }

    /// Whether there is no vertex.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether these are [`Names::positions`].
    pub fn are_positions(&self) -> bool {
        matches!(self.0, Kind::Positions(_))
    }

    /// The name of `vertex`.
    pub fn name(&self, vertex: usize) -> Cow<'_, str> {
        match &self.0 {
            Kind::Positions(_) => vertex.to_string().into(),
            Kind::Numbered { first, .. } => (first + vertex).to_string().into(),
            Kind::Listed(listed) => listed.0[vertex].as_str().into(),
        }
    }

    /// The vertex called `name`.
    pub fn find(&self, name: &str) -> Option<usize> {
        let first = match &self.0 {
            Kind::Positions(_) => 0,
            Kind::Numbered { first, .. } => *first,
            Kind::Listed(listed) => return listed.1.get(name).copied(),
        };
        name.parse::<usize>().ok()?.checked_sub(first).filter(|&vertex| vertex < self.len())
    }

    /// All names, in order.
    pub fn iter(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.len()).map(|vertex| self.name(vertex))
    }
}
