//! Subgraph isomorphism.

use homap_model::{EdgeRule, Kind};

use crate::comparison::{self, Comparison, Fit};
use crate::{Group, Instance, Parameter, Problem, Request, Result, Setting};

pub(super) const PROBLEM: Problem = Problem {
    name: "subgraph",
    aliases: &["subgraph-isomorphism", "sip", "monomorphism"],
    group: Group::Comparing,
    summary: "Find a copy of a pattern in a target graph",
    definition: "Give the vertices of the pattern distinct images in the target so that edges go \
        to edges, and parallel edges to at least as many. Under `--induced` the images have no \
        other edge or loop between them.",
    mapping: "An injection from the pattern to the target that preserves edges, and under \
        `--induced` also non-edges.",
    reads: comparison::READS,
    inputs: &[
        Parameter::new("PATTERN", "The graph to look for"),
        Parameter::new("TARGET", "The graph to look in"),
    ],
    options: &[Setting::flag("induced", "Non-edges must go to non-edges too")],
    honours: comparison::HONOURS,
    tolerates: &[],
    value: None,
    example: "homap subgraph examples/pentagon.edges examples/petersen.col --induced",
    build,
};

fn build(request: &Request) -> Result<Instance> {
    let (rule, fit, meaning) = if request.has("induced") {
        (EdgeRule::Induced, Fit::Equal, "induced")
    } else {
        (EdgeRule::Preserve, Fit::Within, "non-induced")
    };
    let comparison = Comparison::new(request, Kind::Injection, rule)?.requiring(fit);
    Ok(comparison.instance(&format!("{meaning} copy of the pattern in the target")))
}
