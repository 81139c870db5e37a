//! Graph homomorphism.

use homap_model::{EdgeRule, Kind};

use crate::comparison::{self, Comparison, Fit};
use crate::{Group, Instance, Problem, Request, Result};

pub(super) const PROBLEM: Problem = Problem {
    name: "homomorphism",
    aliases: &["graph-homomorphism", "hom"],
    group: Group::Comparing,
    summary: "Map one graph into another so that edges go to edges",
    definition: "Find a function from A to B that sends every edge to an edge. Vertices may share \
        an image, adjacent ones only if it has a loop, and parallel edges may go to one edge.",
    mapping: "A function from A to B that preserves edges.",
    reads: comparison::READS,
    inputs: comparison::INPUTS,
    options: &[],
    honours: comparison::HONOURS,
    tolerates: &[],
    value: None,
    example: "homap homomorphism examples/pentagon.edges examples/roads.edges",
    build,
};

fn build(request: &Request) -> Result<Instance> {
    let comparison = Comparison::new(request, Kind::Function, EdgeRule::Preserve)?;
    Ok(comparison.requiring(Fit::Collapsed).instance("homomorphism"))
}
