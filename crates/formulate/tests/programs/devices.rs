//! Models shaped so that each device of the strong program is used, and others that just miss it.

use std::collections::BTreeMap;
use std::sync::Arc;

use homap_model::*;
use homap_testkit::{Random, add_constraints, random_goal, random_graph, random_term, seeded};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::support::{assert_both_agree, cycle};

/// Checks `count` models, of which some get a constraint or list that may spoil their structure,
/// and asserts that each of `families` turns up in several feasible ones.
fn exercise(count: u64, families: &[&str], generate: impl Fn(&mut Random) -> Model) {
    let mut uses = BTreeMap::new();
    for seed in 0..count {
        let random = &mut seeded(seed);
        let mut model = generate(random);
        match random.random_range(0..10) {
            0..3 => add_constraints(random, &mut model, 1),
            3 => model.lists.set([0], (1..model.target.order()).collect()),
            _ => {}
        }
        if let (Some(_), used) = assert_both_agree(&model, seed) {
            used.into_iter().for_each(|family| *uses.entry(family).or_insert(0) += 1);
        }
    }
    for family in families {
        assert!(uses.get(*family).is_some_and(|&uses| uses >= 3), "{family} in {uses:?}");
    }
}

fn pick<T: Clone>(random: &mut Random, choices: &[T]) -> T {
    choices.choose(random).unwrap().clone()
}

fn numbers(random: &mut Random, count: usize, least: Cost) -> Vec<Cost> {
    (0..count).map(|_| random.random_range(least..=6)).collect()
}

fn model_of(source: Graph, target: Target, kind: Kind) -> Model {
    Model { kind, ..Model::new(Names::numbered(0, source.order()), source, target) }
}

/// Moves the goal into a budget, as the decision version does.
fn limit_goal(random: &mut Random, model: &mut Model) {
    let goal = Arc::new(std::mem::take(&mut model.goal));
    model.constraints.push(Constraint::Budget { goal, limit: random.random_range(1..12) });
}

#[test]
fn tours() {
    exercise(150, &["CARRY", "STEP", "TURN", "turn", "NONE"], |random| {
        let (length, targets) =
            pick(random, &[(3, 3), (3, 4), (3, 4), (3, 4), (4, 4), (4, 4), (5, 5)]);
        let (directed, shuffled) = (random.random_bool(0.3), random.random_bool(0.3));
        let mut order: Vec<usize> = (0..length).collect();
        order.shuffle(random);
        let edges = cycle(length).map(|(u, v)| {
            if !directed && shuffled && random.random() {
                (order[v], order[u])
            } else {
                (order[u], order[v])
            }
        });
        let source = Graph::new(length, directed, edges).unwrap();
        let roads = random_graph(random, targets, directed, 0.85, 0.2);
        let least = pick(random, &[0, -6]);
        let weights = Weights::PerEdge(numbers(random, roads.size(), least).into());
        let target = Target { weights, ..Target::explicit(Names::positions(targets), roads) };
        let mut model = model_of(source, target, Kind::Injection);
        model.rule = pick(random, &[EdgeRule::Preserve, EdgeRule::Preserve, EdgeRule::Induced]);
        let values = numbers(random, targets * targets, least).into();
        let lopsided = model.add_table(Table::Dense { columns: targets, values });
        let objective =
            pick(random, &[Objective::Total, Objective::Bottleneck, Objective::Feasible]);
        model.goal = match random.random_bool(0.2) {
            true => random_goal(random, &mut model, objective),
            false => Goal::new(objective),
        };
        model.goal.maximize = objective == Objective::Total && random.random_bool(0.3);
        model.goal.edge_costs =
            vec![EdgeCost { weight: 1, table: pick(random, &[0, 0, lopsided]) }; length];
        match random.random_range(0..8) {
            0 => limit_goal(random, &mut model),
            1 => {
                let set = BanSet { tested: EdgeCost::product(1), bans: vec![Ban::hard(0, 2)] };
                model.forbidden = vec![None; length];
                model.forbidden[1] = Some(Arc::new(set));
            }
            _ => {}
        }
        model
    });
}

#[test]
fn layouts() {
    exercise(120, &["DIST", "FIRST", "CUT", "CHAIN1", "RLT", "reverse"], |random| {
        let (order, directed) = (random.random_range(2..=4), random.random_bool(0.25));
        let mut source = random_graph(random, order, directed, 0.6, 0.0);
        let mut target = Target::line(4, random.random_bool(0.3));
        match random.random_range(0..4) {
            0 => target.weights = Weights::Mesh(vec![2, 2]),
            1 | 2 if directed => {
                target.links = Links::Forward;
                source = Graph::merged(order, true, source.edges().filter(|(u, v)| u > v));
            }
            _ => {}
        }
        let mut model = model_of(
            source,
            target,
            pick(random, &[Kind::Injection, Kind::Injection, Kind::Function]),
        );
        model.goal = Goal::new(pick(random, &Objective::ALL[1..8]));
        let weights = numbers(random, model.source.size(), -1);
        model.goal.edge_costs = weights.into_iter().map(EdgeCost::product).collect();
        if random.random_bool(0.25) {
            let earlier = EdgeCost { weight: -1, table: model.add_table(Table::Earlier) };
            model.goal.edge_costs.fill(earlier);
            model.goal.vertex_costs = VertexCosts::priced(order, (0..4).collect());
        }
        if random.random_bool(0.25) {
            model.goal.objective = Objective::Total;
            limit_goal(random, &mut model);
        }
        model
    });
}

#[test]
fn colourings_and_partitions() {
    exercise(250, &["CLIQUE", "LEVEL", "LOCAL", "JOINT", "UPPER", "ACTIVE", "rename"], |random| {
        let (order, targets) = (random.random_range(2..=5), random.random_range(1..=3));
        let (directed, reflects) = (random.random_bool(0.2), random.random_bool(0.35));
        let source = random_graph(random, order, directed, 0.6, if reflects { 1.0 } else { 0.0 });
        let loops = Graph::merged(targets, directed, (0..targets).map(|a| (a, a)));
        let target = match reflects {
            true => Target::explicit(Names::positions(targets), loops),
            false => Target::complete(targets, false),
        };
        let mut model =
            model_of(source, target, pick(random, &[Kind::Function, Kind::PartialFunction]));
        model.rule = if reflects { EdgeRule::Reflect } else { EdgeRule::Preserve };
        let objectives = [Objective::VertexLoad, Objective::BatchSum, Objective::Total];
        model.goal = Goal::new(pick(random, &objectives));
        let least = pick(random, &[0, 0, -3]);
        model.goal.vertex_costs = match random.random_range(0..4) {
            0 | 1 => VertexCosts::priced(order, (1..=targets as Cost).collect()),
            2 => VertexCosts::weighted(numbers(random, order, least)),
            _ => VertexCosts::priced(order, numbers(random, targets, least)),
        };
        if random.random_bool(0.35) {
            let weights = numbers(random, model.source.size(), -6);
            model.goal.edge_costs = weights.into_iter().map(EdgeCost::product).collect();
        }
        model.goal.maximize = model.goal.objective == Objective::Total && random.random();
        model
    });
}

#[test]
fn orders() {
    exercise(150, &["RANK", "ORDER", "XOR1", "GAP", "NOGAP", "side", "AHEAD", "z"], |random| {
        let kind = pick(
            random,
            &[Kind::Bijection, Kind::Bijection, Kind::Function, Kind::PartialInjection],
        );
        let mut model = model_of(Graph::edgeless(4, false), Target::complete(4, true), kind);
        if random.random_bool(0.4) {
            let places = pick(random, &[[[0, 1], [2, 3]], [[0, 2], [1, 3]], [[0, 1], [0, 1]]]);
            for (layer, places) in [[0, 1], [2, 3]].into_iter().zip(places) {
                model.lists.set(layer, places.into());
                model.constraints.push(Constraint::AllDifferent(layer.into()));
            }
        }
        model.goal = Goal { maximize: random.random(), ..Goal::new(Objective::Total) };
        let arcs =
            [(0, 2), (0, 3), (1, 2), (1, 3)].map(|(u, p)| (u, p, random.random_range(-1..3)));
        model.goal.terms.push(match random.random_bool(0.2) {
            true => Term::Crossings(arcs.into()),
            false => random_term(random, 4, 3),
        });
        if random.random_bool(0.2) {
            model.constraints.push(Constraint::Before(1, 0));
        }
        model
    });
}

#[test]
fn sparse_targets() {
    exercise(60, &["SUPPORT", "REFL", "MAPPED"], |random| {
        let directed = random.random();
        let source = random_graph(random, 3, directed, 0.5, 0.0);
        let target =
            Target::explicit(Names::positions(7), random_graph(random, 7, directed, 0.25, 0.1));
        let mut model =
            model_of(source, target, pick(random, &[Kind::Injection, Kind::PartialFunction]));
        model.rule = pick(random, &[EdgeRule::Preserve, EdgeRule::Induced]);
        model.goal = Goal { maximize: true, ..Goal::new(Objective::Total) };
        model.goal.vertex_costs = VertexCosts::priced(3, numbers(random, 7, 0));
        model
    });
}

#[test]
fn a_profile_is_not_mirrored() {
    let star = Graph::merged(4, false, [(0, 1), (0, 2), (0, 3)]);
    let mut model = model_of(star, Target::line(4, false), Kind::Bijection);
    let earlier = EdgeCost { weight: -1, table: model.add_table(Table::Earlier) };
    model.goal = Goal::new(Objective::BottleneckSum);
    model.goal.edge_costs = vec![earlier; 3];
    model.goal.vertex_costs = VertexCosts::priced(4, (0..4).collect());
    assert_eq!(assert_both_agree(&model, 0).0, Some(3));
}
