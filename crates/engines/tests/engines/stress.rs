//! Every engine on the same models, and solves that are cut short.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use homap_engines::{Engine, Settings, Status};
use homap_formulate::Formulation;
use homap_model::{EdgeCost, Goal, Kind, Model, Names, Objective, Target, Weights};
use homap_testkit::{optimum, random_graph, random_model, seeded};
use rand::Rng;

use crate::support::{assert_proves, assert_sound, solved, using};

/// `HOMAP_SOAK=FIRST..END` runs other seeds, and any number of them.
#[test]
fn all_engines_agree_with_brute_force() {
    let range = std::env::var("HOMAP_SOAK").unwrap_or_else(|_| "100000..100216".into());
    let (first, end) = range.split_once("..").expect("HOMAP_SOAK is FIRST..END");
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        let (model, label) = (random_model(seed), format!("seed {seed}"));
        let best = optimum(&model);
        for engine in [None, Some(Engine::Search), Some(Engine::Sat), Some(Engine::Ip)] {
            assert_proves(&model, &Settings { seed, ..using(engine) }, best, &label);
        }
        assert_proves(
            &model,
            &Settings { formulation: Formulation::Natural, ..using(Some(Engine::Ip)) },
            best,
            &label,
        );
        assert_sound(&model, &Settings { seed, ..using(Some(Engine::Local)) }, best, &label);
    }
}

/// Models that take some milliseconds to prove, of several structures.
fn lasting_model(seed: u64) -> Model {
    let random = &mut seeded(seed);
    let (order, targets, objective) = [
        (10, 10, Objective::Total),
        (16, 16, Objective::Bottleneck),
        (16, 16, Objective::Total),
        (14, 4, Objective::Total),
        (10, 3, Objective::TargetLoad),
        (10, 3, Objective::BottleneckSum),
    ][seed as usize % 6];
    let mut target = Target::line(targets, true);
    if order != 16 {
        let drawn: Vec<i64> = (0..targets * targets).map(|_| random.random_range(1..20)).collect();
        let entry = |a: usize, b: usize| drawn[a.min(b) * targets + a.max(b)];
        target.weights = Weights::Matrix(
            (0..targets * targets).map(|cell| entry(cell / targets, cell % targets)).collect(),
        );
    }
    let mut model =
        Model::new(Names::positions(order), random_graph(random, order, false, 0.4, 0.0), target);
    model.kind = if order == targets { Kind::Bijection } else { Kind::Function };
    let edge_costs =
        (0..model.source.size()).map(|_| EdgeCost::product(random.random_range(1..4))).collect();
    model.goal = Goal { edge_costs, ..Goal::new(objective) };
    model
}

/// What is asserted holds wherever the stop falls, so the clock decides nothing.
#[test]
fn a_stop_at_any_moment_leaves_a_true_status_and_bound() {
    for seed in 0..18 {
        let (model, label) = (lasting_model(seed), format!("seed {seed}"));
        let began = Instant::now();
        let whole = solved(&model, &using(None), &label);
        assert_eq!(whole.status, Status::Optimal, "{label}");
        let (lasted, random) = (began.elapsed().min(Duration::from_millis(40)), &mut seeded(seed));
        for round in 0..6 {
            let moment = lasted.mul_f64(random.random::<f64>().powi(2));
            let mut settings = Settings { threads: 1 + round % 2, ..using(None) };
            if round < 4 {
                settings.deadline = Some(Instant::now() + moment);
            } else {
                let interrupt = Arc::clone(&settings.interrupt);
                std::thread::spawn(move || {
                    std::thread::sleep(moment);
                    interrupt.store(true, Ordering::Relaxed);
                });
            }
            assert_sound(&model, &settings, whole.value, &label);
        }
    }
}
