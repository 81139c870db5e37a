//! Builds a program: the assignment variables here, and each family of rows in its own file.
//!
//! Every goal is either minimised or limited from above, once its sign is applied. So an expression
//! need only be *at least* the value that it stands for, with equality within reach. That is why
//! most auxiliary variables get rows on one side only.

mod constraints;
mod goals;
mod order;
mod positions;
mod products;
mod rules;
mod terms;
mod tour;

use homap_model::{Cost, Domains, Model};
use rustc_hash::FxHashMap;

use crate::names::Part::{self, Source, Target};
use crate::plan::Plan;
use crate::sum::{Column, Sum};
use crate::symmetry::Symmetry;
use crate::{Program, Sense, Variable, VariableKind};

/// A family, and what tells its members apart.
type Name<'a> = (&'static str, &'a [Part]);

struct Builder<'a> {
    plan: &'a Plan<'a>,
    model: &'a Model,
    /// The plan's domains, less what symmetry breaking excludes.
    domains: &'a Domains,
    /// Sets of vertices of which no two share an image; empty unless the plan has conflicts.
    cliques: &'a [Vec<usize>],
    program: Program,
    /// The first assignment variable of each vertex.
    first: Vec<usize>,
    mapped: FxHashMap<usize, Column>,
    /// By vertex, stride and side.
    coordinates: FxHashMap<[usize; 3], Column>,
    products: products::Products,
    orders: order::Orders,
    /// The tail, head and variable of each arc that the tour can use.
    arcs: Vec<(usize, usize, Column)>,
    /// Whether a goal's rows already keep the cliques apart.
    cliques_written: bool,
}

pub(crate) fn program(plan: &Plan) -> Program {
    let model = plan.model;
    let cliques = rules::conflict_cliques(plan);
    let symmetry = Symmetry::find(plan, cliques.first().map_or(&[], Vec::as_slice));
    let mut domains = plan.domains.clone();
    symmetry.restrict(&mut domains, model.target.order());
    let program = Program {
        variables: Vec::new(),
        constant: 0,
        rows: Vec::new(),
        entries: Vec::new(),
        variable_labels: Default::default(),
        row_labels: Default::default(),
        domains: domains.clone(),
        symmetry,
        formulation: plan.formulation,
        degenerate: plan.adams_johnson,
        maximize: model.goal.maximize,
        scale: model.scale,
        sources: model.names.clone(),
        targets: model.target.names.clone(),
    };
    let mut builder = Builder {
        plan,
        model,
        domains: &domains,
        cliques: &cliques,
        program,
        first: Vec::new(),
        mapped: Default::default(),
        coordinates: Default::default(),
        products: Default::default(),
        orders: Default::default(),
        arcs: Vec::new(),
        cliques_written: false,
    };
    builder.assignments();
    builder.tour();
    builder.adams_johnson();
    let objective = builder.goal(&model.goal);
    builder.program.constant = objective.constant;
    for (variable, cost) in objective.terms {
        builder.program.variables[variable].cost += cost;
    }
    builder.forbid_in_further_goals();
    builder.constraints();
    // Last, because the variables made so far may already enforce some of the rules.
    builder.rules();
    builder.program
}

impl<'a> Builder<'a> {
    fn assignments(&mut self) {
        let kind = self.model.kind;
        for u in self.vertices() {
            self.first.push(self.program.variables.len());
            for &a in self.domains.images(u) {
                self.binary(("x", &[Source(u), Target(a)]));
            }
        }
        for u in self.vertices() {
            let sense = if self.domains.is_optional(u) { Sense::AtMost } else { Sense::Equal };
            self.row(("IMAGE", &[Source(u)]), self.weighted(u, |_| 1), sense, 1);
        }
        if kind.is_injective() {
            let sense = if kind.is_surjective() { Sense::Equal } else { Sense::AtMost };
            for (a, users) in self.by_target(self.vertices(), |_, _| 1).into_iter().enumerate() {
                self.row(("PREIMAGE", &[Target(a)]), users, sense, 1);
            }
        }
    }

    fn vertices(&self) -> std::ops::Range<usize> {
        0..self.model.source.order()
    }

    /// Each image of `u`, with its variable.
    fn choices(&self, u: usize) -> impl Iterator<Item = (usize, Column)> + use<'a> {
        self.domains.images(u).iter().copied().zip((self.first[u]..).map(Column))
    }

    /// Where `a` stands among the images of `u`.
    fn slot(&self, u: usize, a: usize) -> Option<usize> {
        if self.domains.is_full(u) {
            Some(a)
        } else {
            self.domains.images(u).binary_search(&a).ok()
        }
    }

    /// 1 if `u` goes to `a`.
    fn x(&self, u: usize, a: usize) -> Sum {
        self.slot(u, a).map_or_else(Sum::default, |slot| Column(self.first[u] + slot).into())
    }

    /// The weight of the image of `u`, or 0 if it has none.
    fn weighted(&self, u: usize, weight: impl Fn(usize) -> Cost) -> Sum {
        let mut sum = Sum::default();
        self.choices(u).for_each(|(a, x)| sum.push(x, weight(a)));
        sum
    }

    /// For each target, the weight of those of `vertices` that go to it.
    fn by_target(
        &self,
        vertices: impl IntoIterator<Item = usize>,
        weight: impl Fn(usize, usize) -> Cost,
    ) -> Vec<Sum> {
        let mut sums = vec![Sum::default(); self.model.target.order()];
        for u in vertices {
            self.choices(u).for_each(|(a, x)| sums[a].push(x, weight(u, a)));
        }
        sums
    }

    /// 1 if `u` is mapped, as a constant or one variable.
    fn mapped(&mut self, u: usize) -> Sum {
        if !self.domains.is_optional(u) {
            return 1.into();
        }
        if !self.mapped.contains_key(&u) {
            let mapped = self.continuous(("m", &[Source(u)]), 0, 1);
            self.equal(("MAPPED", &[Source(u)]), mapped, self.weighted(u, |_| 1));
            self.mapped.insert(u, mapped);
        }
        self.mapped[&u].into()
    }

    fn variable(&mut self, name: Name, kind: VariableKind, lower: Cost, upper: Cost) -> Column {
        self.program.variable_labels.push(name.0, name.1);
        self.program.variables.push(Variable { kind, lower, upper, cost: 0 });
        Column(self.program.variables.len() - 1)
    }

    fn binary(&mut self, name: Name) -> Column {
        self.variable(name, VariableKind::Binary, 0, 1)
    }

    fn continuous(&mut self, name: Name, lower: Cost, upper: Cost) -> Column {
        self.variable(name, VariableKind::Continuous, lower, upper)
    }

    fn at_most(&mut self, name: Name, left: impl Into<Sum>, right: impl Into<Sum>) {
        self.row(name, left, Sense::AtMost, right);
    }

    fn at_least(&mut self, name: Name, left: impl Into<Sum>, right: impl Into<Sum>) {
        self.row(name, left, Sense::AtLeast, right);
    }

    fn equal(&mut self, name: Name, left: impl Into<Sum>, right: impl Into<Sum>) {
        self.row(name, left, Sense::Equal, right);
    }

    /// Adds a row, unless the bounds of its variables imply it. A row that they make impossible
    /// becomes `0 >= 1`, so that no limit is far larger than its row.
    fn row(&mut self, name: Name, left: impl Into<Sum>, sense: Sense, right: impl Into<Sum>) {
        let mut sum = left.into() - right;
        sum.merge();
        let (mut least, mut greatest) = (i128::from(sum.constant), i128::from(sum.constant));
        for &(variable, coefficient) in &sum.terms {
            let Variable { lower, upper, .. } = self.program.variables[variable];
            let [low, high] = [lower, upper].map(|end| i128::from(end) * i128::from(coefficient));
            least += low.min(high);
            greatest += low.max(high);
        }
        let (capped, floored) = (sense != Sense::AtLeast, sense != Sense::AtMost);
        if (!capped || greatest <= 0) && (!floored || least >= 0) {
            return;
        }
        let program = &mut self.program;
        program.row_labels.push(name.0, name.1);
        if (capped && least > 0) || (floored && greatest < 0) {
            program.rows.push((program.entries.len(), Sense::AtLeast, 1));
        } else {
            program.entries.extend(sum.terms);
            program.rows.push((program.entries.len(), sense, -sum.constant));
        }
    }
}
