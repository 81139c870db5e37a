//! Graphviz DOT. Subgraphs join the graph around them, and ports are dropped.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dot_tokens::{DotTokens, Token};
use super::keep;
use super::named::NamedGraph;
use crate::{Input, RawGraph, Result, Value, limits};

type Values<'a> = Vec<(Cow<'a, str>, Value)>;

/// What `node [...]` and `edge [...]` have set in the enclosing braces.
#[derive(Clone, Default)]
struct Scope<'a> {
    vertex: Values<'a>,
    edge: Values<'a>,
    depth: usize,
}

struct Reader<'t, 'a> {
    tokens: &'t mut DotTokens<'a>,
    named: NamedGraph<'a>,
    /// The vertices of named subgraphs, which can be opened again.
    subgraphs: FxHashMap<Cow<'a, str>, Vec<usize>>,
}

pub(super) fn read(input: &Input) -> Result<Vec<RawGraph>> {
    let mut tokens = DotTokens::new(input)?;
    let mut graphs = Vec::new();
    while tokens.next != Token::End {
        let strict = tokens.take("strict")?;
        let directed = tokens.take("digraph")?;
        if !directed && !tokens.take("graph")? {
            return Err(tokens.expected("`graph` or `digraph`"));
        }
        tokens.take_name()?;
        let mut named = NamedGraph::new(input.name(), directed);
        named.graph.multigraph = !strict;
        let mut reader = Reader { tokens: &mut tokens, named, subgraphs: FxHashMap::default() };
        reader.block(Scope::default())?;
        keep(&mut graphs, reader.named.finish())?;
        tokens.take(";")?;
    }
    Ok(graphs)
}

impl<'a> Reader<'_, 'a> {
    /// Reads statements in braces, and returns the vertices that they mention.
    fn block(&mut self, mut scope: Scope<'a>) -> Result<Vec<usize>> {
        scope.depth = limits::deeper(scope.depth, self.tokens.place)?;
        self.tokens.require("{")?;
        let mut members = Vec::new();
        while !self.tokens.take("}")? {
            if self.tokens.next == Token::End {
                return Err(self.tokens.expected("`}`"));
            } else if self.tokens.take("node")? {
                self.values(&mut scope.vertex)?;
            } else if self.tokens.take("edge")? {
                self.values(&mut scope.edge)?;
            } else if self.tokens.take("graph")? {
                self.values(&mut Values::new())?;
            } else if !self.tokens.take(";")? && !self.tokens.take(",")? {
                members.extend(self.statement(&scope)?);
            }
        }
        Ok(members)
    }

    /// Reads any lists in square brackets into `values`, where later ones replace earlier ones.
    fn values(&mut self, values: &mut Values<'a>) -> Result<()> {
        while self.tokens.take("[")? {
            while !self.tokens.take("]")? {
                let name = self.tokens.name()?;
                let text = if self.tokens.take("=")? { self.tokens.name()? } else { "true".into() };
                values.retain(|value| value.0 != name);
                if !text.is_empty() {
                    values.push((name, Value::parse(&text)));
                }
                let _ = self.tokens.take(",")? || self.tokens.take(";")?;
            }
        }
        Ok(())
    }

    /// Reads an assignment, vertices or a chain of edges, and returns the vertices mentioned.
    fn statement(&mut self, scope: &Scope<'a>) -> Result<Vec<usize>> {
        let first = self.tokens.take_name()?;
        if first.is_some() && self.tokens.take("=")? {
            return self.tokens.name().map(|_| Vec::new());
        }
        let mut groups = vec![self.group(first, scope)?];
        let [link, other] = if self.named.graph.directed { ["->", "--"] } else { ["--", "->"] };
        let mut lines = Vec::new();
        while self.tokens.next == Token::Mark(link) {
            lines.push(self.tokens.place.line);
            self.tokens.require(link)?;
            let first = self.tokens.take_name()?;
            groups.push(self.group(first, scope)?);
        }
        if self.tokens.next == Token::Mark(other) {
            return Err(self.tokens.expected(&format!("`{link}` in this kind of graph")));
        }
        let mut values = if lines.is_empty() { Values::new() } else { scope.edge.clone() };
        self.values(&mut values)?;
        let graph = &mut self.named.graph;
        for (pair, &line) in groups.windows(2).zip(&lines) {
            let size = graph.edges.len() + pair[0].len() * pair[1].len();
            limits::within(size, limits::EDGES, "edges", graph.place(line))?;
            for ends in pair[0].iter().flat_map(|&u| pair[1].iter().map(move |&v| (u, v))) {
                let edge = graph.push_edge(ends, None, line)?;
                values.iter().try_for_each(|(name, value)| {
                    graph.set_edge_value(name, edge, value.clone())
                })?;
            }
        }
        if lines.is_empty() {
            groups[0].iter().try_for_each(|&vertex| self.set(vertex, &values))?;
        }
        Ok(groups.concat())
    }

    fn set(&mut self, vertex: usize, values: &Values) -> Result<()> {
        let graph = &mut self.named.graph;
        values
            .iter()
            .try_for_each(|(name, value)| graph.set_vertex_value(name, vertex, value.clone()))
    }

    /// Reads vertices separated by commas if `first` is one, and else a subgraph.
    fn group(&mut self, mut first: Option<Cow<'a, str>>, scope: &Scope<'a>) -> Result<Vec<usize>> {
        if first.is_none() {
            return self.subgraph(scope);
        }
        let mut vertices = Vec::new();
        while let Some(name) = first {
            let known = self.named.order();
            let vertex = self.named.vertex(name, self.tokens.place)?;
            if vertex == known {
                self.set(vertex, &scope.vertex)?;
            }
            vertices.push(vertex);
            while self.tokens.take(":")? {
                self.tokens.name()?;
            }
            first = if self.tokens.take(",")? { self.tokens.take_name()? } else { None };
        }
        Ok(vertices)
    }

    fn subgraph(&mut self, scope: &Scope<'a>) -> Result<Vec<usize>> {
        let name = match self.tokens.take("subgraph")? {
            true => self.tokens.take_name()?,
            false if self.tokens.next == Token::Mark("{") => None,
            false => return Err(self.tokens.expected("a vertex")),
        };
        let mut members =
            name.as_ref().and_then(|name| self.subgraphs.remove(name)).unwrap_or_default();
        members.extend(self.block(scope.clone())?);
        let mut seen = FxHashSet::default();
        members.retain(|&vertex| seen.insert(vertex));
        if let Some(name) = name {
            self.subgraphs.insert(name, members.clone());
        }
        Ok(members)
    }
}
