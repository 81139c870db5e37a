//! Maximum common edge subgraph.

use homap_model::{EdgeRule, Kind};

use crate::comparison::{self, Comparison};
use crate::wording::when;
use crate::{Group, Instance, Problem, Request, Result};

pub(super) const PROBLEM: Problem = Problem {
    name: "common-edges",
    aliases: &["mces", "common-edge-subgraph", "largest-common-subgraph"],
    group: Group::Comparing,
    summary: "Most edges in a common subgraph, induced or not",
    definition: "Match vertices of A with vertices of B so that the most edges go to edges. Under \
        `--connected` those edges must connect all matched vertices.",
    mapping: "A partial injection from A to B, whose value is the number of edges that go to \
        edges.",
    reads: comparison::READS,
    inputs: comparison::INPUTS,
    options: &[comparison::CONNECTED],
    honours: comparison::HONOURS,
    tolerates: &[],
    value: Some("edges"),
    example: "homap common-edges examples/roads.edges examples/petersen.col",
    build,
};

fn build(request: &Request) -> Result<Instance> {
    let connected = request.has("connected");
    let comparison = Comparison::new(request, Kind::PartialInjection, EdgeRule::Free)?;
    let sought = format!("{}common non-induced subgraph", when(connected, "connected "));
    Ok(comparison.counting_edges(connected)?.instance(&sought))
}
