//! An upper bound on the non-zeros of a program, by counting each family of rows without making it.
//!
//! Pairs of images that the builder must look at count even if they yield no entry, so that the
//! bound limits its time as well. Floating point keeps the products from overflowing.

use homap_model::{Constraint, Goal, Links, Objective, Term, Weights};

use crate::cliques::cover_size;
use crate::plan::{Conflicts, MOST_TRANSITIVE, Plan, factor_scope};

pub(crate) fn nonzeros(plan: &Plan) -> u64 {
    let model = plan.model;
    let size = Size {
        plan,
        order: model.source.order() as f64,
        targets: model.target.order() as f64,
        assignments: plan.domains.pairs() as f64,
        widest: (0..model.source.order()).map(|u| plan.domains.images(u).len()).max().unwrap_or(0)
            as f64,
    };
    let further = model.further_goals.iter().flat_map(|goal| &goal.terms);
    let factors = further.filter(|term| matches!(term, Term::Factor { .. }));
    let total = size.base()
        + size.rules()
        + plan.goals().map(|goal| size.goal(goal)).sum::<f64>()
        + factors.map(|term| size.term(term)).sum::<f64>()
        + model.constraints.iter().map(|constraint| size.constraint(constraint)).sum::<f64>();
    total as u64
}

struct Size<'a> {
    plan: &'a Plan<'a>,
    order: f64,
    targets: f64,
    assignments: f64,
    /// The most images that a vertex has.
    widest: f64,
}

impl Size<'_> {
    fn images(&self, u: usize) -> f64 {
        self.plan.domains.images(u).len() as f64
    }

    /// For `edge`: its pairs of images, the joined ones, and the images of its two ends.
    fn pairs(&self, edge: usize) -> [f64; 3] {
        let (u, v) = self.plan.model.source.ends(edge);
        let all = if u == v { self.images(u) } else { self.images(u) * self.images(v) };
        [all, all.min(self.plan.arcs), self.images(u) + self.images(v)]
    }

    fn over_edges(&self, size: impl Fn(usize) -> f64) -> f64 {
        (0..self.plan.model.source.size()).map(size).sum()
    }

    /// The mapping kind, and the devices that belong to the whole model.
    fn base(&self) -> f64 {
        let plan = self.plan;
        let mut size = self.assignments * if plan.model.kind.is_total() { 2.0 } else { 3.0 };
        size += self.order + self.targets;
        if plan.tour.is_some() {
            size += 7.0 * plan.arcs + 5.0 * (self.assignments + self.order);
        }
        if plan.adams_johnson {
            size += 2.0 * self.assignments * (self.assignments + self.order + self.targets);
        }
        for permutation in &plan.permutations {
            let members = permutation.members.len();
            let triples = if members > MOST_TRANSITIVE { 0 } else { members.pow(3) };
            size += 2.0 * (members as f64).powi(2) + triples as f64;
        }
        size
    }

    fn non_edges(&self) -> f64 {
        let source = &self.plan.model.source;
        let pairs = self.order * (self.order - 1.0) / if source.is_directed() { 1.0 } else { 2.0 };
        pairs - source.edges().filter(|(u, v)| u != v).count() as f64
    }

    /// The entries of one set of clique rows, and the number of cliques times that of targets.
    fn cliques(&self) -> f64 {
        let conflicts = match self.plan.conflicts {
            None => return 0.0,
            Some(Conflicts::Edges) => self.plan.model.source.size() as f64,
            Some(Conflicts::NonEdges) => self.non_edges(),
        };
        (cover_size(self.order, conflicts) + conflicts + self.order) * self.targets.max(1.0)
    }

    fn rules(&self) -> f64 {
        let (plan, model) = (self.plan, self.plan.model);
        let edges = self.over_edges(|edge| {
            let [all, joined, ends] = self.pairs(edge);
            let support = 2.0 * (if model.rule.preserves() { joined } else { all } + ends);
            match (&model.target.links, plan.is_strong()) {
                (_, true) if plan.has_hard_bans(edge) => support,
                (_, false) if plan.has_hard_bans(edge) => 2.0 * all,
                _ if !model.rule.preserves() || plan.tour.is_some() => 0.0,
                (Links::Complete { .. }, true) => 0.0,
                (Links::Complete { .. }, false) => ends,
                (Links::Forward, true) => self.chain(2),
                (Links::Graph(_), true) => support,
                (_, false) => 2.0 * all,
            }
        });
        let mut reflection = 0.0;
        if model.rule.reflects() && plan.arcs > 0.0 && plan.conflicts != Some(Conflicts::NonEdges) {
            let joined = plan.arcs.min(self.widest.powi(2));
            let each =
                joined + if plan.is_strong() { self.widest } else { joined.max(self.widest) };
            reflection = self.non_edges() * each.max(1.0);
        }
        edges + reflection + self.cliques()
    }

    /// The pair variables of `edge` with their rows, and `uses` further entries for each.
    fn placements(&self, edge: usize, uses: f64) -> f64 {
        let [_, joined, ends] = self.pairs(edge);
        let held = match (self.plan.is_strong(), self.plan.is_always_active(edge)) {
            _ if self.plan.adams_johnson => 0.0,
            (false, _) => 7.0,
            (true, true) => 2.0,
            (true, false) => 4.0,
        };
        joined * (held + uses) + 2.0 * ends + 2.0
    }

    fn goal(&self, goal: &Goal) -> f64 {
        let plan = self.plan;
        let terms: f64 = goal.terms.iter().map(|term| self.term(term)).sum();
        if plan.tour_cost(goal).is_some() {
            return terms + 2.0 * plan.arcs + self.assignments + self.targets + 1.0;
        }
        let axes = match &plan.model.target.weights {
            Weights::Mesh(sides) => sides.len() as f64,
            _ => 1.0,
        };
        let charged = |edge: usize, uses: f64| match plan.positional(goal, edge) {
            _ if !plan.is_charged(goal, edge) => 0.0,
            Some(_) => (axes + 1.0) * (self.pairs(edge)[2] + 8.0 * uses + 2.0),
            None => self.placements(edge, uses),
        };
        let priced = !goal.vertex_costs.is_zero();
        terms
            + match goal.objective {
                Objective::Feasible => 0.0,
                Objective::Total | Objective::Penalty => {
                    self.assignments + self.over_edges(|edge| charged(edge, 1.0))
                }
                Objective::Bottleneck | Objective::BottleneckSum => {
                    let each = |edge| match plan.is_always_active(edge) {
                        true => charged(edge, 2.0) + self.pairs(edge)[2] + 2.0,
                        false => self.placements(edge, 4.0) + 2.0,
                    };
                    self.order + self.over_edges(each)
                }
                Objective::TargetLoad | Objective::BatchSum | Objective::VertexLoad => {
                    let own = 3.0 * (self.assignments + self.order + self.targets) + 2.0;
                    own + self.cliques() + self.over_edges(|edge| charged(edge, 2.0))
                }
                Objective::Cut => {
                    let uses = if plan.is_strong() { 2.0 } else { self.targets };
                    let read = |edge| priced || plan.is_charged(goal, edge);
                    let each = |edge| if read(edge) { self.placements(edge, uses) } else { 0.0 };
                    4.0 * self.targets + self.over_edges(each)
                }
            }
    }

    fn term(&self, term: &Term) -> f64 {
        match term {
            Term::Factor { scope, tensor, .. } => {
                let members = factor_scope(scope, tensor);
                let tuples: f64 =
                    members.iter().map(|&(u, end)| self.images(u).min(end as f64)).product();
                let arity = members.len() as f64;
                tuples * (3.0 * arity + 2.0) + arity * (2.0 * self.widest + 1.0)
            }
            Term::Precedences(pairs) => {
                pairs.len() as f64 + self.comparisons(term.scope(), pairs.len() as f64)
            }
            Term::Crossings(arcs) => {
                let ordered_pairs = (arcs.len() as f64).powi(2);
                let sides: [Vec<usize>; 2] = [
                    arcs.iter().map(|arc| arc.0).collect(),
                    arcs.iter().map(|arc| arc.1).collect(),
                ];
                let fixed = |&u: &usize| self.images(u) <= 1.0 && !self.plan.domains.is_optional(u);
                let one_sided = sides.iter().any(|side| side.iter().all(fixed));
                let orders: f64 =
                    sides.into_iter().map(|side| self.comparisons(side, ordered_pairs)).sum();
                orders + ordered_pairs * if one_sided { 1.0 } else { 8.0 }
            }
            Term::Spacing { pairs, .. } if self.plan.is_one_short_row() => {
                pairs.len() as f64 * 7.0 * self.order
            }
            Term::Spacing { lengths, pairs, .. } => {
                let compared = self.order * self.order.min(2.0 * pairs.len() as f64);
                let orders = self.comparisons((0..lengths.len()).collect(), compared);
                orders + compared + 15.0 * pairs.len() as f64
            }
        }
    }

    /// The rows that define the order of at most so many ordered `pairs` of `vertices`. There are
    /// none if each two are in one permutation or have their order settled by their domains.
    fn comparisons(&self, mut vertices: Vec<usize>, pairs: f64) -> f64 {
        let plan = self.plan;
        vertices.sort_unstable();
        vertices.dedup();
        let block = |&u: &usize| {
            let images = match plan.permutation_of[u] {
                Some(index) => &plan.permutations[index].targets,
                None => plan.domains.images(u),
            };
            Some((*images.first()?, *images.last()?, plan.permutation_of[u].ok_or(u)))
        };
        let mut blocks: Vec<_> = vertices.iter().filter_map(block).collect();
        blocks.sort_unstable();
        blocks.dedup();
        let settled = |pair: &[(usize, usize, _)]| {
            pair[0].1 < pair[1].0 || (pair[0].0 == pair[1].1 && pair[0].0 == pair[0].1)
        };
        if blocks.windows(2).all(settled) && !vertices.iter().any(|&u| plan.domains.is_optional(u))
        {
            return 0.0;
        }
        let count = vertices.len() as f64;
        pairs.min(count * count) * (6.0 * self.widest + 2.0) + 3.0 * count * self.widest
    }

    fn chain(&self, length: usize) -> f64 {
        length as f64 * (6.0 * self.targets + 1.0)
    }

    fn constraint(&self, constraint: &Constraint) -> f64 {
        match constraint {
            Constraint::Pin(..) | Constraint::Forbid(..) => 0.0,
            // Its goal is counted with the others.
            Constraint::Budget { .. } => 1.0,
            &Constraint::Same(u, v) | &Constraint::Different(u, v) => {
                3.0 * (self.images(u) + self.images(v))
            }
            Constraint::Before(..) => self.chain(2),
            Constraint::Increasing(vertices) => self.chain(vertices.len()),
            Constraint::AllDifferent(vertices) => {
                self.targets + vertices.iter().map(|&u| self.images(u)).sum::<f64>()
            }
            Constraint::Linear(linear) => 2.0 * linear.terms.len() as f64,
            Constraint::Capacity(_) => 2.0 * self.assignments + self.targets,
            Constraint::Connected { through } => {
                let gate = |edge| match through.is_empty() && self.plan.is_binding(edge) {
                    true => 0.0,
                    false => self.placements(edge, 2.0),
                };
                3.0 * self.order + self.over_edges(|edge| 10.0 + gate(edge))
            }
            Constraint::DistinctDifferences(pairs) => {
                let each =
                    |&(u, _): &(usize, usize)| self.targets * (4.0 * self.images(u) + 2.0) + 2.0;
                self.targets + pairs.iter().map(each).sum::<f64>()
            }
        }
    }
}
