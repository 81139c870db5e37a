//! Building a graph whose vertices are known by name.

use std::borrow::Cow;

use homap_model::Names;
use rustc_hash::FxHashMap;

use crate::{Place, RawGraph, Result, limits};

/// A graph whose vertices are numbered as they are first mentioned.
pub(super) struct NamedGraph<'a> {
    /// The edges and attributes so far. Its names are set on finishing.
    pub graph: RawGraph,
    index: FxHashMap<Cow<'a, str>, u32>,
}

impl<'a> NamedGraph<'a> {
    pub fn new(file: &str, directed: bool) -> Self {
        Self {
            graph: RawGraph::new(file, Names::numbered(0, 0), directed),
            index: FxHashMap::default(),
        }
    }

    pub fn order(&self) -> usize {
        self.index.len()
    }

    /// The vertex called `name`, which is added if new.
    #[inline]
    pub fn vertex(&mut self, name: impl Into<Cow<'a, str>>, place: Place) -> Result<usize> {
        let next = self.order() as u32;
        let vertex = *self.index.entry(name.into()).or_insert(next);
        limits::within(self.order(), limits::VERTICES, "vertices", place)?;
        Ok(vertex as usize)
    }

    /// The names, by vertex.
    fn names(&self) -> Vec<&str> {
        let mut names = vec![""; self.order()];
        self.index.iter().for_each(|(name, &vertex)| names[vertex as usize] = name);
        names
    }

    /// The graph, with vertices in order of first mention.
    pub fn finish(mut self) -> RawGraph {
        self.graph.names = listed(self.names().into_iter().map(str::to_owned));
        self.graph
    }

    /// As `finish`, but in numeric order if every name is a whole number. Only for graphs without
    /// vertex attributes.
    pub fn finish_sorted(mut self) -> RawGraph {
        let plain = |name: &str| name == "0" || !name.starts_with(['0', '+']);
        let numbers = self.index.iter().map(|(name, &vertex)| {
            Some((name.parse::<u32>().ok().filter(|_| plain(name))? as usize, vertex))
        });
        let Some(mut numbers) = numbers.collect::<Option<Vec<_>>>() else { return self.finish() };
        numbers.sort_unstable();
        let mut new_index = vec![0; numbers.len()];
        numbers.iter().zip(0..).for_each(|(&(_, old), new)| new_index[old as usize] = new);
        self.graph.renumber(&new_index);
        self.graph.names = match numbers[..] {
            [(first, _), .., (last, _)] if last - first + 1 == numbers.len() => {
                Names::numbered(first, numbers.len())
            }
            _ => listed(numbers.iter().map(|number| number.0.to_string())),
        };
        self.graph
    }
}

fn listed(names: impl Iterator<Item = String>) -> Names {
    Names::listed(names.collect()).expect("the keys of a map are distinct")
}
