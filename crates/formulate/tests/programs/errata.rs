//! The smallest models on which the paper's general rows, as printed, give a wrong answer.

use std::sync::Arc;

use homap_model::Objective::*;
use homap_model::*;

use crate::support::{assert_both_agree, cycle};

fn graph(order: usize, directed: bool, edges: &[(usize, usize)]) -> Graph {
    Graph::new(order, directed, edges.iter().copied()).unwrap()
}

fn edge() -> Graph {
    graph(2, false, &[(0, 1)])
}

fn into(source: Graph, target: Target) -> Model {
    Model::new(Names::numbered(0, source.order()), source, target)
}

/// `source` into looped targets, at one cost between two of them and another on a loop.
fn costed(
    source: Graph,
    targets: usize,
    objective: Objective,
    [across, looped]: [Cost; 2],
) -> Model {
    let cost = |cell| if cell / targets == cell % targets { looped } else { across };
    let weights = Weights::Matrix((0..targets * targets).map(cost).collect());
    let mut model = into(source, Target { weights, ..Target::complete(targets, true) });
    model.goal = Goal::new(objective);
    model.goal.edge_costs = vec![EdgeCost::product(1); model.source.size()];
    model
}

fn pinned(mut model: Model, images: [usize; 2]) -> Model {
    images.into_iter().enumerate().for_each(|(u, a)| model.lists.set([u], vec![a]));
    model
}

fn optimum(model: &Model) -> Option<Cost> {
    assert_both_agree(model, 0).0
}

#[test]
fn an_edge_cannot_collapse_without_a_loop() {
    for directed in [false, true] {
        assert_eq!(optimum(&into(graph(2, directed, &[(0, 1)]), Target::complete(1, false))), None);
    }
}

#[test]
fn antiparallel_arcs_are_usable() {
    let both_ways = graph(2, true, &[(0, 1), (1, 0)]);
    let target = Target::explicit(Names::positions(2), both_ways.clone());
    assert_eq!(optimum(&into(graph(2, true, &[(0, 1)]), target.clone())), Some(0));
    let mut common = into(both_ways, target);
    (common.kind, common.rule) = (Kind::PartialInjection, EdgeRule::Induced);
    common.goal = Goal { maximize: true, ..Goal::new(Total) };
    common.goal.vertex_costs = VertexCosts::weighted(vec![1; 2]);
    assert_eq!(optimum(&common), Some(2));
}

#[test]
fn an_edge_is_paid_once() {
    for (objective, value) in [(Bottleneck, 1), (Total, 1), (BottleneckSum, 2), (VertexLoad, 1)] {
        assert_eq!(optimum(&costed(edge(), 2, objective, [1, 9])), Some(value));
    }
    for (objective, value) in [(Bottleneck, 1), (Total, 3)] {
        let tour = costed(Graph::merged(3, false, cycle(3)), 3, objective, [1, 1]);
        assert_eq!(optimum(&Model { kind: Kind::Injection, ..tour }), Some(value));
    }
    for objective in [Total, TargetLoad] {
        assert_eq!(optimum(&costed(graph(1, false, &[(0, 0)]), 1, objective, [1, 1])), Some(1));
    }
    let mut penalised = costed(edge(), 2, Penalty, [2, 3]);
    let bans = [2, 3].map(|value| Ban { penalty: Some(value), ..Ban::hard(value, value) }).into();
    penalised.forbidden = vec![Some(Arc::new(BanSet { tested: EdgeCost::product(1), bans }))];
    assert_eq!(optimum(&penalised), Some(2));
}

#[test]
fn negative_costs_are_earned_and_kept() {
    assert_eq!(optimum(&costed(edge(), 2, Total, [0, -1])), Some(-1));
    assert_eq!(optimum(&costed(edge(), 1, Bottleneck, [0, -1])), Some(-1));
    let mut profile = Model { kind: Kind::Bijection, ..costed(edge(), 2, BottleneckSum, [0, 0]) };
    profile.goal.edge_costs[0] = EdgeCost { weight: -1, table: profile.add_table(Table::Earlier) };
    profile.goal.vertex_costs = VertexCosts::priced(2, vec![0, 1]);
    assert_eq!(optimum(&profile), Some(1));
}

#[test]
fn loads_and_cuts_know_which_end_is_where() {
    assert_eq!(optimum(&pinned(costed(edge(), 2, TargetLoad, [1, 1]), [0, 1])), Some(1));
    assert_eq!(optimum(&pinned(costed(edge(), 2, BatchSum, [1, 1]), [0, 1])), Some(2));
    assert_eq!(optimum(&costed(graph(3, false, &[(0, 1), (1, 2)]), 2, BatchSum, [1, 9])), Some(3));
    let mut cut = pinned(costed(edge(), 2, Cut, [0, 0]), [1, 0]);
    let rows = vec![Row::sparse(vec![(1, 1)]), Row::sparse(vec![(0, 1)])];
    cut.goal.vertex_costs = VertexCosts::tabled(rows);
    assert_eq!(optimum(&cut), Some(2));
}
