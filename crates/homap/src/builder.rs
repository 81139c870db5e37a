//! Builds a model in code. It spells out a model file, so that the two cannot differ in meaning.

use std::fmt::Display;

use serde_json::{Value, json};

use crate::graph::{names, push, triple};
use crate::{Decimal, Graph, Model, Result};

/// Which maps are candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MappingKind {
    /// Every source vertex has one image.
    Function,
    /// A function in which no image is shared.
    Injection,
    /// An injection that uses every target.
    Bijection,
    /// Source vertices may stay unmapped.
    PartialFunction,
    /// A partial function in which no image is shared.
    PartialInjection,
    /// A partial injection that uses every target.
    Selection,
    /// A vertex has any number of images.
    Relation,
}

/// How edges must correspond.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EdgeRule {
    /// Edges go to edges.
    Preserve,
    /// Only edges go to edges.
    Reflect,
    /// Both.
    Induced,
    /// Neither.
    Free,
}

/// How the costs c of vertices and d of edges combine into a value to minimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Any map will do.
    Feasible,
    /// P1: the largest c + d over the vertices and their edges.
    Bottleneck,
    /// P2: the sum of all c and d.
    Total,
    /// P3: the sum over the vertices of the largest c + d over their edges.
    BottleneckSum,
    /// P4: the largest load of a target: the c of its vertices and the d of the edges that touch it.
    TargetLoad,
    /// P5: the sum over the targets of the largest vertex load on each.
    BatchSum,
    /// P6: the largest vertex load: its c plus the d of its edges.
    VertexLoad,
    /// P7: the heaviest cut between consecutive targets.
    Cut,
    /// The sum of the penalties of forbidden values.
    Penalty,
}

/// A [`Model`] in the making; see [`Model::builder`].
///
/// It begins as any undirected function that sends edges to edges. For terms, shared tables and
/// several goals, use [`Model::from_json`].
#[derive(Clone, Debug)]
pub struct ModelBuilder(Value);

impl ModelBuilder {
    pub(crate) fn new(source: Graph, target: Graph) -> Self {
        Self(json!({})).with("source", source.0).with("target", target.0)
    }

    fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.0[key] = value.into();
        self
    }

    /// Makes the edges of both graphs arcs.
    pub fn directed(self) -> Self {
        self.with("directed", true)
    }

    /// Sets which maps are candidates.
    pub fn mapping(self, kind: MappingKind) -> Self {
        let word = match kind {
            MappingKind::Function => "function",
            MappingKind::Injection => "injection",
            MappingKind::Bijection => "bijection",
            MappingKind::PartialFunction => "partial-function",
            MappingKind::PartialInjection => "partial-injection",
            MappingKind::Selection => "selection",
            MappingKind::Relation => "relation",
        };
        self.with("mapping", word)
    }

    /// Sets how edges must correspond.
    pub fn edge_rule(self, rule: EdgeRule) -> Self {
        let word = match rule {
            EdgeRule::Preserve => "preserve",
            EdgeRule::Reflect => "reflect",
            EdgeRule::Induced => "induced",
            EdgeRule::Free => "free",
        };
        self.with("edge_rule", word)
    }

    /// Sets the objective.
    pub fn objective(self, objective: Objective) -> Self {
        let word = match objective {
            Objective::Feasible => "feasible",
            Objective::Bottleneck => "bottleneck",
            Objective::Total => "total",
            Objective::BottleneckSum => "bottleneck-sum",
            Objective::TargetLoad => "target-load",
            Objective::BatchSum => "batch-sum",
            Objective::VertexLoad => "vertex-load",
            Objective::Cut => "cut",
            Objective::Penalty => "penalty",
        };
        self.with("objective", word)
    }

    /// Maximises the objective, which must be [`Objective::Total`].
    pub fn maximize(self) -> Self {
        self.with("maximize", true)
    }

    /// Allows `vertex` only these images.
    pub fn list(
        mut self,
        vertex: impl Display,
        images: impl IntoIterator<Item = impl Display>,
    ) -> Self {
        self.0["lists"][vertex.to_string()] = names(images);
        self
    }

    /// Sets the cost c of mapping `vertex` to `image`, which is otherwise 0.
    pub fn vertex_cost(
        mut self,
        vertex: impl Display,
        image: impl Display,
        cost: impl Into<Decimal>,
    ) -> Self {
        self.0["vertex_costs"][vertex.to_string()][image.to_string()] = cost.into().json();
        self
    }

    /// Sets the cost d of the edge from `u` to `v`, which is otherwise its weight times that of its
    /// image. Each entry has the image of `u`, that of `v`, and the cost; other pairs cost 0.
    pub fn edge_costs<A: Display, C: Into<Decimal>>(
        mut self,
        u: impl Display,
        v: impl Display,
        costs: impl IntoIterator<Item = (A, A, C)>,
    ) -> Self {
        let costs: Value = costs.into_iter().map(|(a, b, cost)| triple(a, b, cost)).collect();
        let entry = json!({"edge": [u.to_string(), v.to_string()], "costs": costs});
        push(&mut self.0["edge_costs"], entry);
        self
    }

    /// Forbids values of d to the edge from `u` to `v`. One with a penalty is legal at that price
    /// under [`Objective::Penalty`].
    pub fn forbidden<C: Into<Decimal>>(
        mut self,
        u: impl Display,
        v: impl Display,
        values: impl IntoIterator<Item = (C, Option<C>)>,
    ) -> Self {
        let spell = |number: C| number.into().json();
        let (values, penalties): (Vec<_>, Vec<_>) =
            values.into_iter().map(|(value, penalty)| (spell(value), penalty.map(spell))).unzip();
        let edge = [u.to_string(), v.to_string()];
        let entry = json!({"edge": edge, "values": values, "penalties": penalties});
        push(&mut self.0["forbidden"], entry);
        self
    }

    /// The model, or the first fault in what was given.
    pub fn build(&self) -> Result<Model> {
        Model::from_text("", self.0.to_string())
    }
}
