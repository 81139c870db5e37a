//! Maximum common induced subgraph.

use homap_model::{Constraint, EdgeRule, Kind};

use crate::comparison::{self, Comparison, Fit};
use crate::wording::when;
use crate::{Group, Instance, Problem, Request, Result};

pub(super) const PROBLEM: Problem = Problem {
    name: "common-subgraph",
    aliases: &["mcs", "mcis", "maximum-common-subgraph"],
    group: Group::Comparing,
    summary: "Most vertices in a common induced subgraph",
    definition: "Find the largest sets of vertices of A and of B that induce isomorphic \
        subgraphs.",
    mapping: "A partial injection from A to B that preserves edges and non-edges, with the most \
        vertices mapped.",
    reads: comparison::READS,
    inputs: comparison::INPUTS,
    options: &[comparison::CONNECTED],
    honours: comparison::HONOURS,
    tolerates: &[],
    value: Some("vertices"),
    example: "homap common-subgraph examples/roads.edges examples/petersen.col --connected",
    build,
};

fn build(request: &Request) -> Result<Instance> {
    let comparison = Comparison::new(request, Kind::PartialInjection, EdgeRule::Induced)?;
    let mut comparison = comparison.requiring(Fit::Equal).counting_vertices();
    let connected = request.has("connected");
    if connected {
        comparison.model.constraints.push(Constraint::Connected { through: Vec::new() });
    }
    Ok(comparison.instance(&format!("{}common induced subgraph", when(connected, "connected "))))
}
