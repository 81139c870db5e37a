//! Sets of vertices, and splits into sets.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::harness::*;

definitions!(clique, independent_set, covering_location, clique_partition, partition);

/// The weight of a set of vertices, those that are mapped, if it `qualifies`.
fn choose(
    case: &mut Case,
    graph: &Graph,
    goal: Goal,
    qualifies: impl Fn(&[usize]) -> bool,
) -> Verdict {
    let value = |f: &[usize]| {
        let set: Vec<_> = mapped(f).collect();
        qualifies(&set).then(|| set.iter().map(|&u| graph.weights[u]).sum())
    };
    let definition = Definition::new(&graph.names, Targets::Below(1), goal, value).partial();
    case.verify(definition.unordered_field("vertices", 1, |f| json!(in_order(&graph.names, f))))
}

fn clique(case: &mut Case) -> Verdict {
    let graph = Graph::either(case, 7).maybe_weigh_vertices(case, -3..=6);
    case.graph(&graph);
    choose(case, &graph, Goal::GreatestTotal, |set| {
        set.iter().all(|&u| set.iter().all(|&v| u == v || graph.joins(u, v)))
    })
}

fn independent_set(case: &mut Case) -> Verdict {
    let graph = Graph::either(case, 7).maybe_weigh_vertices(case, -3..=6).read(case);
    choose(case, &graph, Goal::GreatestTotal, |set| {
        graph.edges.iter().all(|edge| !set.contains(&edge.u) || !set.contains(&edge.v))
    })
}

fn covering_location(case: &mut Case) -> Verdict {
    let graph = Graph::either(case, 6).weigh_edges(case, 1..=5);
    let graph = graph.maybe_weigh_vertices(case, -1..=6).read(case);
    let radius = case.number(1..=6);
    case.option("radius", radius);
    let distances = graph.distances();
    choose(case, &graph, Goal::LeastTotal, |sites| {
        let left =
            |u: usize| sites.iter().map(|&site| radius - distances[site][u]).fold(0.0, f64::max);
        graph.edges.iter().all(|edge| left(edge.u) + left(edge.v) >= edge.weight)
    })
}

fn parts(graph: &Graph, f: &[usize]) -> Value {
    let mut parts = BTreeMap::<_, Vec<_>>::new();
    graph.names.iter().zip(f).for_each(|(name, a)| parts.entry(a).or_default().push(name.clone()));
    parts.into_values().collect()
}

fn clique_partition(case: &mut Case) -> Verdict {
    let graph = Graph::random(case, 4).weigh_edges(case, -5..=5);
    case.graph(&graph);
    let (n, graph) = (graph.len(), graph.loopless());
    let value = |f: &[usize]| {
        require(pairs(n).all(|(u, v)| u >= v || f[u] != f[v] || graph.joins(u, v)))?;
        Some(graph.total(|u, v| f64::from(f[u] == f[v])))
    };
    let targets = Targets::Unlimited { named: n + 2, spare: n };
    let definition = Definition::new(&graph.names, targets, Goal::GreatestTotal, value);
    case.verify(definition.countable(false).unordered_field("parts", 2, |f| parts(&graph, f)))
}

fn partition(case: &mut Case) -> Verdict {
    let mut graph = Graph::random(case, 5).weigh_edges(case, -3..=5);
    case.graph(&graph);
    if graph.len() > 0 && case.one_in(3) {
        graph.weights = case.numbers(graph.len(), 0..=3);
        case.file_option("vertex-weights", joined(&graph.weights, "\n"));
    }
    let [count, most, least] = [1..=3, 2..=5, 1..=2].map(|range| case.within(range));
    let count = case.maybe("parts", count).unwrap_or(2);
    let steps = if graph.weights.iter().any(|weight| weight.fract() > 0.0) { 10.0 } else { 1.0 };
    let even = (graph.weights.iter().sum::<f64>() * steps / count as f64).ceil() / steps;
    let most = case.maybe("max-size", most as f64).unwrap_or(even);
    let least = case.maybe("min-size", least as f64).unwrap_or(0.0);
    let value = |f: &[usize]| {
        let size = |a| (0..f.len()).filter(|&u| f[u] == a).map(|u| graph.weights[u]).sum::<f64>();
        require((0..count).all(|a| (least..=most).contains(&size(a))))?;
        Some(graph.total(|u, v| f64::from(f[u] != f[v])))
    };
    let definition = Definition::new(&graph.names, Targets::Below(count), Goal::LeastTotal, value);
    case.verify(definition.unordered_field("parts", 2, |f| parts(&graph, f)))
}
