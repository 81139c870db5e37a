//! A summary of a file.

use std::path::Path;

use homap_formats::{Format, Info};
use serde_json::json;

use crate::{Error, Result};

/// What a file holds. For a file of many graphs the counts are totals.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileInfo {
    /// The name of the format, as the option `format` takes it.
    pub format: &'static str,
    /// The number of graphs or instances.
    pub graphs: usize,
    /// Vertices, or the cities, facilities or variables of a table.
    pub vertices: usize,
    /// Edges as stored, repeats and loops included; `None` if the format stores none.
    pub edges: Option<usize>,
    /// Stored edges that are loops.
    pub loops: usize,
    /// Whether a graph is directed, or a matrix is not symmetric.
    pub directed: bool,
    /// The names of the vertex attributes.
    pub vertex_attributes: Vec<String>,
    /// The names of the edge attributes.
    pub edge_attributes: Vec<String>,
    /// Further counts that the format has, such as `factors`.
    pub details: Vec<(&'static str, usize)>,
}

impl FileInfo {
    /// Summarises a file, or standard input for `-`. The format is detected unless it is named.
    pub fn read(path: impl AsRef<Path>, format: Option<&str>) -> Result<Self> {
        let format = format.map(str::parse::<Format>).transpose().map_err(Error::usage)?;
        let info = Info::open(path, format).map_err(Error::reading)?;
        Ok(Self {
            format: info.format.name(),
            graphs: info.graphs,
            vertices: info.vertices,
            edges: info.edges,
            loops: info.loops,
            directed: info.directed,
            vertex_attributes: info.vertex_attributes,
            edge_attributes: info.edge_attributes,
            details: info.details,
        })
    }

    /// The summary as one line of JSON, as the command prints it.
    pub fn to_json(&self) -> String {
        let mut fields = json!({
            "format": self.format,
            "graphs": self.graphs,
            "vertices": self.vertices,
            "edges": self.edges,
            "loops": self.loops,
            "directed": self.directed,
            "attributes": {"vertex": self.vertex_attributes, "edge": self.edge_attributes},
        });
        self.details.iter().for_each(|&(name, count)| fields[name] = count.into());
        fields.to_string()
    }
}
