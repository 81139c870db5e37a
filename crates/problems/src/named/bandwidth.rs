//! Bandwidth.

use homap_model::Objective;

use crate::ReadingOption::{Directed, EdgeWeights, Format, IgnoreLoops, Undirected};
use crate::{Group, Problem, graphs, layouts};

pub(super) const PROBLEM: Problem = Problem {
    name: "bandwidth",
    aliases: &["bandwidth-minimization", "bandwidth-minimisation"],
    group: Group::Layout,
    summary: "Order the vertices so that the longest edge is shortest",
    definition: "Put the vertices at positions 0 to n-1 so that the greatest distance between the \
        ends of an edge is least. Under `--directed` every arc must also go forward. Under \
        `--edge-weights` each distance is multiplied by its edge's weight.",
    mapping: "A bijection onto a line, whose value is its dearest edge. `order` lists the vertices \
        by position.",
    reads: "Any graph, such as a Matrix Market or CMPLIB file. Loops are ignored, and so are \
        direction and weights unless an option asks for them.",
    inputs: graphs::GRAPH,
    options: &[layouts::DIMENSION],
    honours: &[Format, Directed, EdgeWeights],
    tolerates: &[Undirected, IgnoreLoops],
    value: Some("bandwidth"),
    example: "homap bandwidth examples/petersen.col",
    build: |request| layouts::by_length(request, Objective::Bottleneck),
};
