//! The bottleneck travelling salesman problem.

use homap_model::Objective;

use crate::ReadingOption::{Directed, EdgeWeights, Format, IgnoreLoops, Undirected};
use crate::{Group, Problem, tours};

pub(super) const PROBLEM: Problem = Problem {
    name: "bottleneck-tsp",
    aliases: &["btsp"],
    group: Group::Tours,
    summary: "Tour whose longest edge is shortest",
    definition: "Find a simple cycle through exactly K cities, all by default, whose heaviest edge \
        is lightest. A cycle has at least 3 cities, or 2 in a digraph.",
    mapping: "An injection of the cycle on K positions into the input, whose value is its dearest \
        edge. The result and side constraints use the inverse map, from a city to its position \
        from 0. `tour` lists the cities in order.",
    reads: tours::READS,
    inputs: tours::INPUTS,
    options: tours::OPTIONS,
    honours: &[Format, Directed, Undirected, EdgeWeights],
    tolerates: &[IgnoreLoops],
    value: Some("longest edge"),
    example: "homap bottleneck-tsp examples/cities.tsp",
    build: |request| tours::build(request, Objective::Bottleneck),
};
