//! Readers of graphs.

mod dimacs;
mod edge_list;
mod matrix_market;
mod named;
mod numbered;

use crate::{ErrorKind, Format, Input, RawGraph, Result, Tsplib};

impl RawGraph {
    /// Reads a file that holds exactly one graph.
    pub fn read(input: &Input) -> Result<Self> {
        Self::read_as(input, input.format(&[])?)
    }

    /// Reads exactly one graph in a format that [`Input::format`] gave.
    pub fn read_as(input: &Input, format: Format) -> Result<Self> {
        let graphs = Self::read_all_as(input, format)?;
        <[Self; 1]>::try_from(graphs).map(|[graph]| graph).map_err(|graphs| {
            input.error(format!("expected one graph, but the file holds {}", graphs.len()))
        })
    }

    /// Reads every graph in a file.
    pub fn read_all(input: &Input) -> Result<Vec<Self>> {
        Self::read_all_as(input, input.format(&[])?)
    }

    /// Reads every graph in a format that [`Input::format`] gave.
    pub fn read_all_as(input: &Input, format: Format) -> Result<Vec<Self>> {
        let graph = match format {
            Format::Dimacs => dimacs::read_text(input),
            Format::DimacsBinary => dimacs::read_binary(input),
            Format::Lad => numbered::read_lad(input),
            Format::Cmplib => numbered::read_cmplib(input),
            Format::Cplib => numbered::read_cplib(input),
            Format::MatrixMarket => matrix_market::read(input),
            Format::EdgeList => edge_list::read(input),
            Format::Tsplib => Tsplib::read(input)?.into_graph(input.name()),
            _ => {
                let cause = format!("expected a graph, but the format is {format}; see --format");
                Err(input.error(cause).of(ErrorKind::Format))
            }
        };
        Ok(vec![graph?])
    }
}
