//! The `sat` engine on any model.

use std::sync::Arc;

use homap_engines::{Engine, Settings, Status};
use homap_model::{Cost, EdgeCost, Model, Names, Objective, Row, Target, VertexCosts};
use homap_testkit::{add_constraints, optimum, random_graph, random_model, seeded};
use rand::Rng;

use crate::support::{assert_proves, solved, using};

#[test]
fn proves_random_models() {
    for seed in 0..4320 {
        let mut model = random_model(seed);
        add_constraints(&mut seeded(seed), &mut model, usize::from(seed % 5 == 0));
        assert_proves(&model, &using(Some(Engine::Sat)), optimum(&model), &format!("seed {seed}"));
    }
}

/// Costs so varied that sums need adders.
fn with_wide_costs(seed: u64) -> Model {
    let (mut model, random) = (random_model(seed), &mut seeded(seed));
    let (order, targets) = (model.source.order(), model.target.order());
    let mut cost = || -> Cost { random.random_range(-(1 << 10)..1 << 12) };
    let rows = (0..order).map(|_| Row::Dense((0..targets).map(|_| cost()).collect()));
    model.goal.vertex_costs = VertexCosts::tabled(rows.collect());
    model.goal.edge_costs.iter_mut().for_each(|edge| edge.weight = cost());
    model
}

#[test]
fn proves_models_with_wide_costs() {
    for seed in 0..1000 {
        let model = with_wide_costs(seed);
        if model.source.size() >= 6 {
            let label = format!("seed {seed}");
            assert_proves(&model, &using(Some(Engine::Sat)), optimum(&model), &label);
        }
    }
}

#[test]
fn decides_either_side_of_the_optimum() {
    for seed in 5000..5648 {
        let model = random_model(seed);
        let best = optimum(&model).filter(|_| model.goal.objective != Objective::Feasible);
        let Some(best) = best else { continue };
        let beyond = best - model.goal.sign();
        for (acceptable, status) in [(best, Status::Feasible), (beyond, Status::Infeasible)] {
            let settings = Settings { acceptable: Some(acceptable), ..using(Some(Engine::Sat)) };
            assert_eq!(solved(&model, &settings, "decision").status, status, "seed {seed}");
        }
    }
}

#[test]
fn refuses_a_formula_that_is_too_large() {
    let source = random_graph(&mut seeded(0), 400, false, 0.5, 0.0);
    let mut model = Model::new(Names::numbered(0, 400), source, Target::line(400, true));
    model.goal.objective = Objective::Cut;
    model.goal.edge_costs = vec![EdgeCost::product(1); model.source.size()];
    let refused = homap_engines::solve(&Arc::new(model), &using(Some(Engine::Sat)), &mut |_| {});
    assert!(refused.is_err_and(|refusal| refusal.0.contains("too large")));
}
