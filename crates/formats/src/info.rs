//! A summary of any file.

use std::path::Path;

use crate::{
    Attributes, Celar, Coordinates, Dd, Distances, Format, Input, Qaplib, QaplibSolution, RawGraph,
    Result, RowLayout, Tour, Tsplib, Uai,
};

/// What a file holds. For a file of many graphs the counts are totals.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The format.
    pub format: Format,
    /// The number of graphs or instances.
    pub graphs: usize,
    /// Vertices, or the cities, facilities, links, left points or variables of a table.
    pub vertices: usize,
    /// Edges as stored, repeats and loops included; `None` if the format stores none.
    pub edges: Option<usize>,
    /// Stored edges that are loops.
    pub loops: usize,
    /// Whether any graph is directed, or any matrix is not symmetric.
    pub directed: bool,
    /// The names of the vertex attributes.
    pub vertex_attributes: Vec<String>,
    /// The names of the edge attributes.
    pub edge_attributes: Vec<String>,
    /// Further counts that the format has, such as `factors`.
    pub details: Vec<(&'static str, usize)>,
}

impl Info {
    /// Summarises a file, standard input (`-`) or a CELAR folder.
    pub fn open(path: impl AsRef<Path>, format: Option<Format>) -> Result<Self> {
        let path = path.as_ref();
        if format == Some(Format::Celar) || (format.is_none() && path.is_dir()) {
            let celar = Celar::read(path)?;
            let edges = Some(celar.constraints.len());
            return Ok(Self { edges, ..Self::table(Format::Celar, celar.links.len()) });
        }
        Self::read(&Input::open(path)?.with_format(format))
    }

    /// Summarises an input.
    pub fn read(input: &Input) -> Result<Self> {
        let format = input.format(&[])?;
        let table = |vertices| Self::table(format, vertices);
        Ok(match format {
            Format::Tsplib => {
                let Tsplib { order, directed, distances, fixed_edges, .. } = Tsplib::read(input)?;
                let mut info = match distances {
                    Distances::Edges(graph) => Self::graphs(format, &[*graph]),
                    _ => Self { directed, ..table(order) },
                };
                info.details.extend(
                    [("fixed_edges", fixed_edges.len())].iter().filter(|count| count.1 > 0),
                );
                info
            }
            Format::Tour => table(Tour::read(input)?.nodes.len()),
            Format::Coordinates => table(Coordinates::read(input)?.points.len()),
            Format::QaplibSolution => table(QaplibSolution::read(input)?.permutation.len()),
            Format::RowLayout => table(RowLayout::read(input)?.lengths.len()),
            Format::Qaplib => {
                let Qaplib { flows, distances, linear } = Qaplib::read(input)?;
                let directed = !flows.is_symmetric() || !distances.is_symmetric();
                let details = vec![("matrices", 2 + usize::from(linear.is_some()))];
                Self { directed, details, ..table(flows.order) }
            }
            Format::Dd => {
                let blocks = Dd::read_all(input)?;
                let total = |count: fn(&Dd) -> usize| blocks.iter().map(count).sum();
                let details = vec![
                    ("right_points", total(|block| block.right)),
                    ("assignments", total(|block| block.assignments.len())),
                    ("pairs", total(|block| block.pairs.len())),
                ];
                Self { graphs: blocks.len(), details, ..table(total(|block| block.left)) }
            }
            Format::Uai => {
                let Uai { domains, factors, .. } = Uai::read(input)?;
                let edges = Some(factors.iter().filter(|factor| factor.scope.len() == 2).count());
                let labels = domains.iter().copied().max().unwrap_or(0);
                let details = vec![("factors", factors.len()), ("labels", labels)];
                Self { edges, details, ..table(domains.len()) }
            }
            _ => Self::graphs(format, &RawGraph::read_all_as(input, format)?),
        })
    }

    fn table(format: Format, vertices: usize) -> Self {
        Self {
            format,
            graphs: 1,
            vertices,
            edges: None,
            loops: 0,
            directed: false,
            vertex_attributes: Vec::new(),
            edge_attributes: Vec::new(),
            details: Vec::new(),
        }
    }

    fn graphs(format: Format, graphs: &[RawGraph]) -> Self {
        let edges = || graphs.iter().flat_map(|graph| &graph.edges).map(|edge| edge.ends());
        let names = |attributes: fn(&RawGraph) -> &Attributes| {
            let mut seen = rustc_hash::FxHashSet::default();
            let names = graphs
                .iter()
                .flat_map(|graph| attributes(graph).iter())
                .map(|column| column.name());
            names.filter(|&name| seen.insert(name)).map(str::to_owned).collect()
        };
        Self {
            graphs: graphs.len(),
            edges: Some(edges().count()),
            loops: edges().filter(|(u, v)| u == v).count(),
            directed: graphs.iter().any(|graph| graph.directed),
            vertex_attributes: names(|graph| &graph.vertex_attributes),
            edge_attributes: names(|graph| &graph.edge_attributes),
            details: vec![("distinct_edges", graphs.iter().map(distinct_edges).sum())],
            ..Self::table(format, graphs.iter().map(RawGraph::order).sum())
        }
    }
}

fn distinct_edges(graph: &RawGraph) -> usize {
    let oriented = |(u, v)| if graph.directed || u <= v { (u, v) } else { (v, u) };
    let mut edges: Vec<_> = graph.edges.iter().map(|edge| oriented(edge.ends())).collect();
    edges.sort_unstable();
    edges.dedup();
    edges.len()
}
