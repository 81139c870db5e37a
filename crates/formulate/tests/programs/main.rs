//! Both formulations against brute force, and their files against HiGHS's readers.

mod devices;
mod errata;
mod files;
mod sizes;
mod support;

use homap_model::{Goal, Objective};
use homap_testkit::{add_constraints, random_goal, random_model, random_term, seeded};
use support::assert_both_agree;

#[test]
fn random_models_have_their_optimum() {
    for seed in 0..1_512 {
        assert_both_agree(&random_model(seed), seed);
    }
}

#[test]
fn constraints_and_terms_combine() {
    for seed in 10_000..10_600 {
        let (mut model, random) = (random_model(seed), &mut seeded(seed));
        let (order, targets) = (model.source.order(), model.target.order());
        if order == 0 || order * targets > 16 || model.goal.objective == Objective::Penalty {
            continue;
        }
        let terms = vec![random_term(random, order, targets)];
        let goal = Goal { terms, ..random_goal(random, &mut model, Objective::Total) };
        if seed % 5 == 0 {
            model.further_goals.push(goal)
        } else {
            model.goal = goal
        }
        add_constraints(random, &mut model, 1);
        assert_both_agree(&model, seed);
    }
}
