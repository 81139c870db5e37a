//! Profile minimisation.

use crate::ReadingOption::{Format, IgnoreLoops, Undirected};
use crate::{Group, Problem, graphs, layouts};

pub(super) const PROBLEM: Problem = Problem {
    name: "profile",
    aliases: &["envelope", "profile-minimization", "profile-minimisation"],
    group: Group::Layout,
    summary: "Order the rows of a sparse matrix for the smallest envelope",
    definition: "Put the vertices at positions 0 to n-1 so that the sum over the vertices of the \
        distance back to the earliest neighbour, 0 if none is earlier, is least.",
    mapping: "A bijection onto a line, whose value sums the dearest edge at each vertex. `order` \
        lists the vertices by position.",
    reads: "Any graph. Direction, weights, loops and parallel edges are ignored.",
    inputs: graphs::GRAPH,
    options: &[],
    honours: &[Format],
    tolerates: &[Undirected, IgnoreLoops],
    value: Some("profile"),
    example: "homap profile examples/petersen.col",
    build: |request| Ok(layouts::ordering(layouts::by_profile(request)?, "order of the vertices")),
};
