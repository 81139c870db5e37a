//! The bound that the ranges of the costs give.

use homap_model::{Cost, Domains, Kind, Model, Objective, Term};

/// A value that no map goes below; `Cost::MAX` if counting alone shows that there is no map.
pub(super) fn floor(model: &Model, domains: &Domains) -> Cost {
    let (order, targets, goal) = (model.source.order(), model.target.order(), &model.goal);
    let required = (0..order).filter(|&u| !domains.is_optional(u));
    let crowded = model.kind.is_injective() && required.clone().count() > targets;
    let short = matches!(model.kind, Kind::Bijection | Kind::Selection) && order < targets;
    if crowded || short || required.clone().any(|u| domains.images(u).is_empty()) {
        return Cost::MAX;
    }
    let sign = goal.sign();
    let least_product =
        |weight: Cost, (low, high): (Cost, Cost)| (sign * weight * low).min(sign * weight * high);
    let ranges: Vec<_> = model.tables.iter().map(|table| table.range(&model.target)).collect();
    let costs = &goal.vertex_costs;
    let prices =
        (*costs.prices.iter().min().unwrap_or(&1), *costs.prices.iter().max().unwrap_or(&1));
    let vertex = |u: usize| {
        let row = costs.rows.get(u).and_then(|row| row.entries().map(|entry| sign * entry.1).min());
        costs.weights.get(u).map_or(0, |&weight| least_product(weight, prices))
            + row.unwrap_or(0).min(0)
    };
    // Every objective is made of sums and maxima of costs, so none is below the sum of the negative
    // ones, each taken as often as it can occur.
    let edges: Cost = goal
        .edge_costs
        .iter()
        .map(|cost| least_product(cost.weight, ranges[cost.table]).min(0))
        .sum();
    let vertices: Cost = (0..order).map(|u| vertex(u).min(0)).sum();
    let parts = match goal.objective {
        Objective::Feasible | Objective::Cut => 0,
        Objective::Penalty => {
            let bans = model.forbidden.iter().flatten().flat_map(|set| &set.bans);
            bans.filter_map(|ban| ban.penalty).map(|penalty| penalty.min(0)).sum()
        }
        Objective::Total if goal.terms.iter().any(|term| can_gain(term, sign)) => return Cost::MIN,
        Objective::Total => edges + vertices + required.map(|u| vertex(u).max(0)).sum::<Cost>(),
        Objective::VertexLoad => {
            required.map(|u| vertex(u) + edges).fold(vertices + edges, Cost::max)
        }
        _ => 2 * edges + vertices,
    };
    parts + sign * goal.constant
}

/// Whether `term` may lower the value.
fn can_gain(term: &Term, sign: Cost) -> bool {
    match term {
        Term::Factor { .. } => true,
        Term::Crossings(arcs) => sign < 0 || arcs.iter().any(|arc| arc.2 < 0),
        Term::Precedences(pairs) | Term::Spacing { pairs, .. } => {
            pairs.iter().any(|pair| sign * pair.2 < 0)
        }
    }
}
