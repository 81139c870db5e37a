//! Minimum linear arrangement.

use homap_model::Objective;

use crate::ReadingOption::{Directed, EdgeWeights, Format, IgnoreLoops, Undirected};
use crate::{Group, Problem, graphs, layouts};

pub(super) const PROBLEM: Problem = Problem {
    name: "linear-arrangement",
    aliases: &["minla", "minimum-linear-arrangement", "mla"],
    group: Group::Layout,
    summary: "Order the vertices so that the total edge length is least",
    definition: "Put the vertices at positions 0 to n-1 so that the sum over the edges of weight \
        times distance is least. Under `--directed` every arc must also go forward.",
    mapping: "A bijection onto a line, whose value is the total cost of its edges. `order` lists \
        the vertices by position.",
    reads: "Any graph. Edges weigh 1 unless they have a `weight`, and parallel edges add up. Loops \
        are ignored, and so is direction unless `--directed` is given.",
    inputs: graphs::GRAPH,
    options: &[layouts::DIMENSION],
    honours: &[Format, Directed, EdgeWeights],
    tolerates: &[Undirected, IgnoreLoops],
    value: Some("total length"),
    example: "homap linear-arrangement examples/roads.edges",
    build: |request| layouts::by_length(request, Objective::Total),
};
