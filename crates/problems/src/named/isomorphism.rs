//! Graph isomorphism.

use homap_model::{EdgeRule, Kind};

use crate::comparison::{self, Comparison, Fit};
use crate::{Group, Instance, Problem, Request, Result};

pub(super) const PROBLEM: Problem = Problem {
    name: "isomorphism",
    aliases: &["graph-isomorphism", "iso"],
    group: Group::Comparing,
    summary: "Are two graphs the same but for names?",
    definition: "Find a bijection between the vertices under which the edges correspond exactly.",
    mapping: "A bijection from A to B that preserves edges and non-edges.",
    reads: comparison::READS,
    inputs: comparison::INPUTS,
    options: &[],
    honours: comparison::HONOURS,
    tolerates: &[],
    value: None,
    example: "homap isomorphism examples/pentagon.edges examples/pentagram.edges",
    build,
};

fn build(request: &Request) -> Result<Instance> {
    let comparison = Comparison::new(request, Kind::Bijection, EdgeRule::Induced)?;
    Ok(comparison.requiring(Fit::Equal).instance("isomorphism"))
}
