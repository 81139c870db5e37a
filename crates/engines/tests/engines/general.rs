//! The general search, the general annealer and the portfolio on models of every form.

use std::sync::Arc;

use homap_engines::{Engine, Settings, Status};
use homap_model::{
    Constraint, Cost, EdgeCost, Goal, Graph, Kind, Model, ModelError, Names, Objective, Ranking,
    Target, VertexCosts, score,
};
use homap_testkit::{feasible_maps, optimum, random_goal, random_graph, random_model, seeded};
use rand::seq::IndexedRandom;

use crate::support::{assert_proves, assert_sound, solved, using};

#[test]
fn search_proves_what_brute_force_finds() {
    for seed in 0..8_000 {
        let model = random_model(seed);
        assert_proves(
            &model,
            &using(Some(Engine::Search)),
            optimum(&model),
            &format!("seed {seed}"),
        );
    }
}

#[test]
fn the_portfolio_proves_what_brute_force_finds_on_one_thread_or_three() {
    for seed in 10_000..13_000 {
        let model = random_model(seed);
        let settings = Settings { threads: 1 + 2 * (seed as usize / 216 % 2), seed, ..using(None) };
        assert_proves(&model, &settings, optimum(&model), &format!("seed {seed}"));
    }
}

#[test]
fn local_search_is_sound_and_nearly_always_optimal() {
    let seeds = 20_000..22_160;
    let missed = seeds.filter(|&seed| {
        let model = random_model(seed);
        !assert_sound(&model, &using(Some(Engine::Local)), optimum(&model), &format!("seed {seed}"))
    });
    let missed: Vec<_> = missed.collect();
    assert!(missed.len() <= 10, "missed the optimum on {missed:?}");
}

#[test]
fn a_decision_is_yes_at_the_optimum_and_no_beyond_it() {
    for seed in 30_000..31_500 {
        let model = random_model(seed);
        let Some(best) = optimum(&model).filter(|_| model.goal.objective != Objective::Feasible)
        else {
            continue;
        };
        let decide = |value| {
            solved(
                &model,
                &Settings { acceptable: Some(value), ..using(None) },
                &format!("seed {seed}"),
            )
        };
        let yes = decide(best);
        assert_eq!((yes.status, yes.value), (Status::Feasible, Some(best)), "seed {seed}");
        assert_eq!(decide(best - model.goal.sign()).status, Status::Infeasible, "seed {seed}");
    }
}

#[test]
fn several_goals_give_the_lexicographic_optimum_and_the_whole_front() {
    for seed in 40_000..40_900 {
        let (mut model, random) = (random_model(seed), &mut seeded(seed));
        if model.goal.objective == Objective::Feasible {
            continue;
        }
        for _ in 0..1 + seed % 2 {
            let objective = *Objective::ALL[1..8].choose(random).unwrap();
            let goal = random_goal(random, &mut model, objective);
            model.further_goals.push(goal);
        }
        let goals: Vec<_> = model.goals().cloned().collect();
        let shared = Arc::new(model.clone());
        let signed = |mapping: &Vec<_>| {
            goals
                .iter()
                .map(|goal| goal.sign() * score(&shared, goal, mapping))
                .collect::<Vec<Cost>>()
        };
        let mut vectors: Vec<_> = feasible_maps(&model).iter().map(|map| signed(&map.0)).collect();
        vectors.sort();
        vectors.dedup();
        let outcome = solved(&model, &using(None), &format!("seed {seed}"));
        assert_eq!(outcome.mapping.as_ref().map(signed).as_ref(), vectors.first(), "seed {seed}");

        model.ranking = Ranking::Pareto;
        let beaten = |vector: &Vec<Cost>| {
            vectors
                .iter()
                .any(|other| other != vector && other.iter().zip(vector).all(|(x, y)| x <= y))
        };
        let front: Vec<_> = vectors.iter().filter(|vector| !beaten(vector)).cloned().collect();
        let outcome = solved(&model, &using(None), &format!("seed {seed}"));
        assert_eq!(
            outcome.front.iter().map(|point| signed(&point.1)).collect::<Vec<_>>(),
            front,
            "seed {seed}"
        );
        assert_eq!(
            outcome.status,
            if front.is_empty() { Status::Infeasible } else { Status::Optimal }
        );
    }
}

#[test]
fn batches_whose_bounds_could_overflow_are_refused() {
    let mut model = Model::new(
        Names::positions(2),
        Graph::merged(2, false, [(0, 1)]),
        Target::complete(100, false),
    );
    let weighing = |weight: Cost| Goal {
        vertex_costs: VertexCosts::weighted(vec![weight, 1]),
        ..Goal::new(Objective::BatchSum)
    };
    model.goal = weighing(-100_000_000_000_000_000);
    assert_eq!(model.validate(), Err(ModelError::Overflow));
    model.goal = weighing(-10_000_000_000_000_000);
    assert_proves(
        &model,
        &using(Some(Engine::Sat)),
        Some(1 - 10_000_000_000_000_000),
        "heavy batch",
    );
}

#[test]
fn two_vertices_pinned_to_one_late_position_are_refuted() {
    let source = random_graph(&mut seeded(1), 40, false, 0.1, 0.0);
    let mut model = Model::new(Names::positions(40), source, Target::line(40, false));
    model.kind = Kind::Bijection;
    model.goal = Goal {
        edge_costs: vec![EdgeCost::product(1); model.source.size()],
        ..Goal::new(Objective::Total)
    };
    model.constraints = vec![Constraint::Pin(0, 38), Constraint::Pin(1, 38)];
    assert_proves(&model, &using(None), None, "clashing pins");
}
