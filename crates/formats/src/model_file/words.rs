//! What files call each choice. Where a choice has two names, the first is written.

use homap_model::{Anchor, EdgeRule, Kind, Metric, Objective, Ranking};

/// `None` stands for a relation.
pub(super) const MAPPINGS: &[(&str, Option<Kind>)] = &[
    ("function", Some(Kind::Function)),
    ("injection", Some(Kind::Injection)),
    ("bijection", Some(Kind::Bijection)),
    ("partial-function", Some(Kind::PartialFunction)),
    ("partial-injection", Some(Kind::PartialInjection)),
    ("selection", Some(Kind::Selection)),
    ("relation", None),
];

pub(super) const RULES: &[(&str, EdgeRule)] = &[
    ("preserve", EdgeRule::Preserve),
    ("reflect", EdgeRule::Reflect),
    ("induced", EdgeRule::Induced),
    ("free", EdgeRule::Free),
];

pub(super) const OBJECTIVES: &[(&str, Objective)] = &[
    ("feasible", Objective::Feasible),
    ("P1", Objective::Bottleneck),
    ("P2", Objective::Total),
    ("P3", Objective::BottleneckSum),
    ("P4", Objective::TargetLoad),
    ("P5", Objective::BatchSum),
    ("P6", Objective::VertexLoad),
    ("P7", Objective::Cut),
    ("penalty", Objective::Penalty),
    ("bottleneck", Objective::Bottleneck),
    ("total", Objective::Total),
    ("bottleneck-sum", Objective::BottleneckSum),
    ("target-load", Objective::TargetLoad),
    ("batch-sum", Objective::BatchSum),
    ("vertex-load", Objective::VertexLoad),
    ("cut", Objective::Cut),
];

pub(super) const RANKINGS: &[(&str, Ranking)] =
    &[("lexicographic", Ranking::Lexicographic), ("pareto", Ranking::Pareto)];

pub(super) const ANCHORS: &[(&str, Anchor)] =
    &[("center", Anchor::Centre), ("centre", Anchor::Centre), ("start", Anchor::Start)];

/// Each metric, and whether its distances are whole numbers as in TSPLIB.
pub(super) const METRICS: &[(&str, (Metric, bool))] = &[
    ("euclidean", (Metric::Euclidean, false)),
    ("manhattan", (Metric::Manhattan, false)),
    ("maximum", (Metric::Maximum, false)),
    ("tsplib-euclidean", (Metric::Euclidean, true)),
    ("tsplib-ceiling", (Metric::Ceiling, true)),
    ("tsplib-manhattan", (Metric::Manhattan, true)),
    ("tsplib-maximum", (Metric::Maximum, true)),
    ("tsplib-att", (Metric::PseudoEuclidean, true)),
    ("tsplib-geo", (Metric::Geographic, true)),
    ("tsplib-xray1", (Metric::Crystal, true)),
    ("tsplib-xray2", (Metric::CrystalScaled, true)),
];

/// The first name of `choice`.
pub(super) fn word<T: PartialEq>(words: &[(&'static str, T)], choice: T) -> &'static str {
    words.iter().find(|word| word.1 == choice).expect("every choice has a name").0
}
