//! Cycles and paths of a given length.

use homap_model::Objective;

use crate::ReadingOption::{Directed, Format, IgnoreLoops, Undirected};
use crate::{Group, Problem, graphs, tours};

pub(super) const PROBLEM: Problem = Problem {
    name: "cycle",
    aliases: &["hamiltonian-cycle", "hamiltonian", "hcp"],
    group: Group::Tours,
    summary: "Is there a cycle through all vertices, or through K of them?",
    definition: "Find a simple cycle through exactly K vertices, all by default. A cycle has at \
        least 3 vertices, or 2 in a digraph.",
    mapping: "An injection of the cycle on K positions into the input that sends edges to edges. \
        The result and side constraints use the inverse map, from a city to its position from 0. \
        `tour` lists the cities in order.",
    reads: "Any graph, such as a TSPLIB HCP file or an adjacency matrix. Loops and weights are \
        ignored.",
    inputs: graphs::GRAPH,
    options: tours::OPTIONS,
    honours: &[Format, Directed, Undirected],
    tolerates: &[IgnoreLoops],
    value: None,
    example: "homap cycle examples/petersen.col --k 9",
    build: |request| tours::build(request, Objective::Feasible),
};
