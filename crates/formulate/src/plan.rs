//! Which rows a model gets, decided from its structure alone. The estimate and the builder both
//! read this, so that they agree.

use homap_model::{
    Constraint, Cost, Domains, EdgeCost, Goal, Graph, Links, Model, Objective, Table, Tensor, Term,
    Weights,
};

use crate::{Formulation, SIZE_LIMIT};

/// The most variables for which the Adams-Johnson relaxation is worth solving: 12 vertices.
const MOST_ADAMS_JOHNSON: f64 = 9_000.0;
/// The most pair variables that are preferred to positions where they bound better.
const MOST_LOCAL: f64 = 1e6;
/// The longest row of vertices that gets its cubic number of transitivity rows.
pub(crate) const MOST_TRANSITIVE: usize = 60;

/// The pairs of vertices whose only rule is that they may not share an image.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Conflicts {
    /// Edges, preserved in a complete loopless target.
    Edges,
    /// Non-edges, reflected from a target that has loops alone.
    NonEdges,
}

/// Vertices that must fill as many targets, one each, so that their order fixes their images.
pub(crate) struct Permutation {
    pub members: Vec<usize>,
    pub targets: Vec<usize>,
}

/// An edge's cost as a function of the positions of its ends.
#[derive(Clone, Copy)]
pub(crate) enum Positional {
    /// The later position less the earlier, where it is known which is which.
    Span,
    /// The distance on a line or mesh, which the goal wants small.
    Distance,
    /// The earlier position, which the goal wants large.
    Earlier,
}

pub(crate) struct Plan<'a> {
    pub model: &'a Model,
    pub formulation: Formulation,
    pub domains: Domains,
    /// The number of ordered pairs of joined targets.
    pub arcs: f64,
    pub conflicts: Option<Conflicts>,
    /// The source's vertices in order of travel, if it is a cycle that is mapped as a flow.
    pub tour: Option<Vec<usize>>,
    pub adams_johnson: bool,
    pub permutations: Vec<Permutation>,
    /// The permutation that each vertex is in.
    pub permutation_of: Vec<Option<usize>>,
    /// Whether every edge of the tour is stored in the direction of travel.
    oriented: bool,
}

impl<'a> Plan<'a> {
    pub fn new(model: &'a Model, formulation: Formulation) -> Self {
        let targets = model.target.order() as f64;
        let arcs = match &model.target.links {
            Links::Complete { loops } => targets * (targets - f64::from(!loops)),
            Links::Forward => targets * (targets - 1.0) / 2.0,
            Links::Graph(graph) => (0..graph.order()).map(|a| graph.leaving(a).len() as f64).sum(),
        };
        let mut plan = Self {
            model,
            formulation,
            domains: Domains::of(model),
            arcs,
            conflicts: None,
            tour: None,
            adams_johnson: false,
            permutations: Vec::new(),
            permutation_of: vec![None; model.source.order()],
            oriented: false,
        };
        if plan.is_strong() {
            plan.conflicts = conflicts(model);
            plan.choose_tour();
            plan.choose_adams_johnson();
            plan.find_permutations();
        }
        plan
    }

    pub fn is_strong(&self) -> bool {
        self.formulation == Formulation::Strong
    }

    /// The first goal and those of budgets.
    pub fn goals(&self) -> impl Iterator<Item = &'a Goal> + use<'a> {
        let model = self.model;
        std::iter::once(&model.goal).chain(model.all_goals().skip(model.goals().count()))
    }

    /// Whether `goal` can charge anything for `edge` itself.
    pub fn is_charged(&self, goal: &Goal, edge: usize) -> bool {
        match goal.objective {
            Objective::Feasible => false,
            Objective::Penalty => (self.model.bans(edge))
                .is_some_and(|set| set.bans.iter().any(|ban| ban.penalty.is_some())),
            _ => goal.edge_cost(edge).weight != 0,
        }
    }

    pub fn has_hard_bans(&self, edge: usize) -> bool {
        self.model.bans(edge).is_some_and(|set| set.bans.iter().any(|ban| ban.penalty.is_none()))
    }

    /// Whether `edge` is active whenever both of its ends are mapped.
    pub fn is_binding(&self, edge: usize) -> bool {
        let (u, v) = self.model.source.ends(edge);
        let apart = u != v && self.model.kind.is_injective();
        self.model.rule.preserves()
            || matches!(self.model.target.links, Links::Complete { loops } if loops || apart)
    }

    pub fn is_always_active(&self, edge: usize) -> bool {
        let (u, v) = self.model.source.ends(edge);
        self.is_binding(edge) && !self.domains.is_optional(u) && !self.domains.is_optional(v)
    }

    /// How positions give the cost of `edge`, if they should.
    pub fn positional(&self, goal: &Goal, edge: usize) -> Option<Positional> {
        let model = self.model;
        let ((u, v), cost) = (model.source.ends(edge), goal.edge_cost(edge));
        // Without injectivity, the pair variables of a total bound it well.
        let preferred = match goal.objective {
            Objective::Total => {
                model.kind.is_injective() || self.arcs * model.source.size() as f64 > MOST_LOCAL
            }
            Objective::Bottleneck | Objective::BottleneckSum | Objective::VertexLoad => true,
            _ => return None,
        };
        if !self.is_strong() || self.adams_johnson || u == v || !self.is_always_active(edge) {
            return None;
        }
        let (weight, target) = (cost.weight * goal.sign(), &model.target);
        match (&model.tables[cost.table], &target.weights, &target.links) {
            (Table::Weight, Weights::Line, Links::Forward) => Some(Positional::Span),
            (Table::Weight, Weights::Line | Weights::Mesh(_), _) if preferred && weight > 0 => {
                Some(Positional::Distance)
            }
            (Table::Earlier, ..) if preferred && weight < 0 => Some(Positional::Earlier),
            _ => None,
        }
    }

    /// The cost that all edges share, if `goal` can be read off the arcs of the tour.
    pub fn tour_cost(&self, goal: &Goal) -> Option<EdgeCost> {
        self.tour.as_ref()?;
        let cost = *goal.edge_costs.first().filter(|cost| cost.weight != 0)?;
        let readable = goal.objective == Objective::Total
            || (goal.objective == Objective::Bottleneck && goal.vertex_costs.is_zero());
        // Only an undirected cycle can be stored against its direction, and there only these two
        // tables can tell the ends of an edge apart.
        let lopsided =
            matches!(self.model.tables[cost.table], Table::Dense { .. } | Table::Sparse(_));
        let shared = goal.edge_costs.iter().all(|&other| other == cost);
        (readable && shared && (self.oriented || !lopsided)).then_some(cost)
    }

    /// Whether all vertices form one permutation, short enough for a variable per three of them.
    pub fn is_one_short_row(&self) -> bool {
        let order = self.model.source.order();
        order <= MOST_TRANSITIVE && self.permutations.iter().any(|row| row.members.len() == order)
    }

    fn choose_tour(&mut self) {
        let model = self.model;
        if !(model.kind.is_total() && model.kind.is_injective() && model.rule.preserves()) {
            return;
        }
        let Some((tour, oriented)) = cycle(&model.source) else { return };
        (self.tour, self.oriented) = (Some(tour), oriented);
        let charged = |goal| (0..model.source.size()).any(|edge| self.is_charged(goal, edge));
        let useful = if self.goals().any(charged) {
            self.goals().any(|goal| self.tour_cost(goal).is_some())
        } else {
            matches!(model.target.links, Links::Graph(_))
        };
        if !useful {
            self.tour = None;
        }
    }

    fn choose_adams_johnson(&mut self) {
        let model = self.model;
        let ordered_pairs = |count: usize| count as f64 * (count as f64 - 1.0);
        let size = ordered_pairs(model.source.order()) * ordered_pairs(model.target.order()) / 2.0;
        self.adams_johnson = self.tour.is_none()
            && model.kind.is_total()
            && model.kind.is_injective()
            && model.goal.objective == Objective::Total
            && model.goal.has_edge_costs()
            && (1.0..=MOST_ADAMS_JOHNSON).contains(&size);
    }

    fn find_permutations(&mut self) {
        let model = self.model;
        let mut terms = self.goals().flat_map(|goal| &goal.terms);
        let reads_order = terms.any(|term| !matches!(term, Term::Factor { .. }));
        if !reads_order || self.domains.pairs() as u64 > SIZE_LIMIT {
            return;
        }
        let mut candidates = if model.kind.is_injective() { self.rivals() } else { Vec::new() };
        candidates.extend(model.constraints.iter().filter_map(|constraint| match constraint {
            Constraint::AllDifferent(vertices) => Some(vertices.clone()),
            _ => None,
        }));
        for mut members in candidates {
            members.sort_unstable();
            members.dedup();
            let mut used = vec![false; model.target.order()];
            members.iter().flat_map(|&u| self.domains.images(u)).for_each(|&a| used[a] = true);
            let targets: Vec<usize> = (0..used.len()).filter(|&a| used[a]).collect();
            let free =
                |&u: &usize| !self.domains.is_optional(u) && self.permutation_of[u].is_none();
            if members.len() == targets.len() && members.iter().all(free) {
                members
                    .iter()
                    .for_each(|&u| self.permutation_of[u] = Some(self.permutations.len()));
                self.permutations.push(Permutation { members, targets });
            }
        }
    }

    /// The groups of two or more vertices that compete for targets, directly or through others.
    fn rivals(&self) -> Vec<Vec<usize>> {
        let order = self.model.source.order();
        let mut first_claim = vec![None; self.model.target.order()];
        let mut links = Vec::new();
        for u in 0..order {
            for &a in self.domains.images(u) {
                let link = (*first_claim[a].get_or_insert(u), u);
                if links.last() != Some(&link) {
                    links.push(link);
                }
            }
        }
        let mut groups = Graph::merged(order, false, links).components();
        groups.retain(|group| group.len() > 1);
        groups
    }
}

/// The price of each target, if `goal` is the price of the last target used and prices never fall
/// or go below 0. Counting colours is the usual case.
pub(crate) fn levels(model: &Model, goal: &Goal) -> Option<Vec<Cost>> {
    let costs = &goal.vertex_costs;
    let uniform = costs.rows.is_empty() && costs.weights.windows(2).all(|pair| pair[0] == pair[1]);
    if goal.objective != Objective::VertexLoad || goal.has_edge_costs() || !uniform {
        return None;
    }
    let prices: Vec<Cost> = (0..model.target.order()).map(|a| costs.get(0, a)).collect();
    (prices.is_sorted() && prices.first().is_some_and(|&first| first >= 0)).then_some(prices)
}

/// The distinct vertices of a factor in order, each with the end of the images that it covers.
pub(crate) fn factor_scope(scope: &[usize], tensor: &Tensor) -> Vec<(usize, usize)> {
    let mut members: Vec<_> = scope.iter().copied().zip(tensor.sides.iter().copied()).collect();
    members.sort_unstable();
    members.dedup_by_key(|member| member.0);
    members
}

fn conflicts(model: &Model) -> Option<Conflicts> {
    let target = &model.target;
    let loops_alone = match &target.links {
        Links::Graph(graph) => graph.size() == graph.order() && graph.edges().all(|(a, b)| a == b),
        _ => target.order() == 1 && target.has_edge(0, 0),
    };
    if model.kind.is_injective() {
        None
    } else if model.rule.preserves() && matches!(target.links, Links::Complete { loops: false }) {
        Some(Conflicts::Edges)
    } else {
        (model.rule.reflects() && loops_alone).then_some(Conflicts::NonEdges)
    }
}

/// The vertices of a graph that is one cycle of three or more, in the direction of its first edge,
/// and whether every edge is stored in that direction.
fn cycle(graph: &Graph) -> Option<(Vec<usize>, bool)> {
    let (order, degree) = (graph.order(), if graph.is_directed() { 1 } else { 2 });
    let regular = |u| graph.leaving(u).len() == degree && graph.entering(u).len() == degree;
    if order < 3 || !(0..order).all(|u| regular(u) && !graph.has_edge(u, u)) {
        return None;
    }
    let (first, mut current) = graph.ends(0);
    let (mut tour, mut edge, mut oriented) = (vec![first], 0, true);
    while current != first {
        tour.push(current);
        let next = graph.leaving(current).iter().find(|far| far.edge() != edge)?;
        oriented &= graph.ends(next.edge()).0 == current;
        (current, edge) = (next.vertex(), next.edge());
    }
    (tour.len() == order).then_some((tour, oriented))
}
