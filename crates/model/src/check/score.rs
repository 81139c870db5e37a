//! The value of a map under each objective and term.

use super::{Active, active_edges, mapped};
use crate::{Anchor, Cost, FORBIDDEN, Goal, Model, Objective, Tensor, Term};

/// The value of `mapping` under `goal`, whether or not it keeps the rules. Images must be targets.
pub fn score(model: &Model, goal: &Goal, mapping: &[Option<usize>]) -> Cost {
    let (order, targets) = (model.source.order(), model.target.order());
    let vertex_cost = |u, a| goal.vertex_costs.get(u, a);
    let edge_cost =
        |active: Active| model.edge_value(goal.edge_cost(active.edge), active.a, active.b);
    let edges = || active_edges(model, mapping);
    // Each edge as seen from an end that it leaves: that end, its image, and the edge's cost.
    let departures = || {
        edges()
            .flat_map(|active| {
                let cost = edge_cost(active);
                let both_ways = !model.source.is_directed() && active.u != active.v;
                [Some((active.u, active.a, cost)), both_ways.then_some((active.v, active.b, cost))]
            })
            .flatten()
    };
    let vertex_loads = || {
        let mut leaving = vec![0; order];
        departures().for_each(|(u, _, cost)| leaving[u] += cost);
        mapped(mapping).map(move |(u, a)| (a, vertex_cost(u, a) + leaving[u]))
    };
    let value = match goal.objective {
        Objective::Feasible => 0,
        Objective::Bottleneck => largest(departures().map(|(u, a, cost)| vertex_cost(u, a) + cost)),
        Objective::Total => {
            mapped(mapping).map(|(u, a)| vertex_cost(u, a)).sum::<Cost>()
                + edges().map(edge_cost).sum::<Cost>()
                + goal.terms.iter().map(|term| term_value(term, mapping)).sum::<Cost>()
        }
        Objective::BottleneckSum => {
            sum_of_maxima(order, departures().map(|(u, a, cost)| (u, vertex_cost(u, a) + cost)))
        }
        Objective::TargetLoad => {
            let mut loads = vec![0; targets];
            mapped(mapping).for_each(|(u, a)| loads[a] += vertex_cost(u, a));
            for active in edges() {
                loads[active.a] += edge_cost(active);
                if active.a != active.b {
                    loads[active.b] += edge_cost(active);
                }
            }
            largest(loads.into_iter())
        }
        Objective::BatchSum => sum_of_maxima(targets, vertex_loads()),
        Objective::VertexLoad => largest(vertex_loads().map(|(_, load)| load)),
        Objective::Cut => {
            let mut changes = vec![0; targets];
            for active @ Active { u, v, a, b, .. } in edges() {
                if a < b || !model.source.is_directed() {
                    let cost = vertex_cost(u, a) + vertex_cost(v, b) + edge_cost(active);
                    changes[a.min(b)] += cost;
                    changes[a.max(b)] -= cost;
                }
            }
            largest(changes.into_iter().scan(0, |cut, change| {
                *cut += change;
                Some(*cut)
            }))
        }
        Objective::Penalty => edges().map(|active| penalty(model, active)).sum(),
    };
    value + goal.constant
}

fn largest(values: impl Iterator<Item = Cost>) -> Cost {
    values.max().unwrap_or(0)
}

fn sum_of_maxima(groups: usize, values: impl Iterator<Item = (usize, Cost)>) -> Cost {
    let mut maxima = vec![None; groups];
    values.for_each(|(group, value)| maxima[group] = maxima[group].max(Some(value)));
    maxima.into_iter().flatten().sum()
}

fn penalty(model: &Model, active: Active) -> Cost {
    let Some(set) = model.bans(active.edge) else { return 0 };
    let value = model.edge_value(set.tested, active.a, active.b);
    set.bans.iter().map(|ban| if ban.covers(value) { ban.penalty.unwrap_or(0) } else { 0 }).sum()
}

/// The entry of `tensor` at the images of `scope`; 0 if one is unmapped.
pub(super) fn entry(tensor: &Tensor, scope: &[usize], mapping: &[Option<usize>]) -> Cost {
    if scope.iter().any(|&u| mapping[u].is_none()) {
        return 0;
    }
    tensor.get(scope.iter().filter_map(|&u| mapping[u]))
}

fn term_value(term: &Term, mapping: &[Option<usize>]) -> Cost {
    let placed = |&(u, v, weight): &(usize, usize, Cost)| Some((mapping[u]?, mapping[v]?, weight));
    match term {
        Term::Factor { scope, weight, tensor } => match entry(tensor, scope, mapping) {
            FORBIDDEN => 0,
            value => weight * value,
        },
        Term::Precedences(pairs) => {
            pairs.iter().filter_map(placed).filter(|(a, b, _)| a < b).map(|(_, _, cost)| cost).sum()
        }
        Term::Crossings(arcs) => crossings(arcs.iter().filter_map(placed).collect()),
        Term::Spacing { lengths, anchor, pairs } => {
            let last = mapped(mapping).map(|(_, a)| a).max().unwrap_or(0);
            let mut starts = vec![0; last + 2];
            mapped(mapping).for_each(|(u, a)| starts[a + 1] += lengths[u]);
            (0..=last).for_each(|a| starts[a + 1] += starts[a]);
            let point = |u: usize| {
                Some(
                    starts[mapping[u]?]
                        + if *anchor == Anchor::Centre { lengths[u] / 2 } else { 0 },
                )
            };
            pairs
                .iter()
                .filter_map(|&(u, v, weight)| Some(weight * (point(u)? - point(v)?).abs()))
                .sum()
        }
    }
}

/// In sorted order, an arc crosses exactly the earlier arcs with a later head. A Fenwick tree over
/// the heads, last first, sums their weights.
fn crossings(mut arcs: Vec<(usize, usize, Cost)>) -> Cost {
    arcs.sort_unstable();
    let last = arcs.iter().map(|arc| arc.1).max().unwrap_or(0);
    let mut tree = vec![0; last + 2];
    let mut total = 0;
    for (_, head, weight) in arcs {
        let mut node = last - head;
        while node > 0 {
            total += weight * tree[node];
            node &= node - 1;
        }
        node = last - head + 1;
        while node < tree.len() {
            tree[node] += weight;
            node += node & node.wrapping_neg();
        }
    }
    total
}
