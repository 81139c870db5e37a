//! The travelling salesman problem.

use homap_model::Objective;

use crate::ReadingOption::{Directed, EdgeWeights, Format, IgnoreLoops, Undirected};
use crate::{Group, Problem, tours};

pub(super) const PROBLEM: Problem = Problem {
    name: "tsp",
    aliases: &["travelling-salesman", "traveling-salesman", "atsp", "k-tsp"],
    group: Group::Tours,
    summary: "Shortest tour through all cities, or through K of them",
    definition: "Find a simple cycle through exactly K cities, all by default, whose edges weigh \
        least in total. A cycle has at least 3 cities, or 2 in a digraph. Weights may have either \
        sign and need not be a metric.",
    mapping: "An injection of the cycle on K positions into the input that sends edges to edges. \
        The result and side constraints use the inverse map, from a city to its position from 0. \
        `tour` lists the cities in order.",
    reads: tours::READS,
    inputs: tours::INPUTS,
    options: tours::OPTIONS,
    honours: &[Format, Directed, Undirected, EdgeWeights],
    tolerates: &[IgnoreLoops],
    value: Some("length"),
    example: "homap tsp examples/cities.tsp",
    build: |request| tours::build(request, Objective::Total),
};
