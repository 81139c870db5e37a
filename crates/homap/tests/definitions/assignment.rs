//! Assignments under costs on single choices, on pairs and on larger groups.

use serde_json::{Map, Value, json};

use crate::harness::*;

definitions!(qap, biqap, q3ap, multi_qap, labeling, task_assignment, orientation);

type Matrix = Vec<Vec<f64>>;

fn products(flows: &Matrix, distances: &Matrix, f: &[usize]) -> Vec<f64> {
    pairs(f.len()).map(|(u, v)| flows[u][v] * distances[f[u]][f[v]]).collect()
}

fn quadratic_cost(flows: &Matrix, distances: &Matrix, costs: &Matrix, f: &[usize]) -> f64 {
    products(flows, distances, f).into_iter().chain((0..f.len()).map(|u| costs[u][f[u]])).sum()
}

/// Gives a weighted graph as input, and its matrix.
fn matrix_as_graph(case: &mut Case, names: &[String], directed: bool) -> Matrix {
    let n = names.len();
    let mut graph = Graph::with_density(case, n, directed, 7).simple().weigh_edges(case, -3..=5);
    graph.names = names.to_vec();
    case.graph(&graph);
    let entry = |u, v| graph.between(u, v).map(|edge| edge.weight).sum();
    (0..n).map(|u| (0..n).map(|v| entry(u, v)).collect()).collect()
}

fn qap(case: &mut Case) -> Verdict {
    let (semi, bottleneck) = (case.maybe_flag("semi"), case.maybe_flag("bottleneck"));
    let (form, n) = (case.below(3), case.size(1, 4));
    let m = if form == 0 { n } else { case.within(if semi { 1 } else { n }..=4) };
    let (mut facilities, mut locations) = (lettered('a', n), lettered('p', m));
    let (mut flows, mut distances) = (case.matrix(n, n, -3..=4), case.matrix(m, m, -2..=5));
    let priced = !bottleneck && form != 2 && case.one_in(2);
    let costs = if priced { case.matrix(n, m, -5..=9) } else { vec![vec![0.0; m]; n] };
    if form == 0 {
        (facilities, locations) = (numbered(1, n), numbered(1, n));
        let linear = if priced { rows(&costs) } else { String::new() };
        case.content(
            "plant.qap",
            format!("{n}\n\n{}\n{}\n{linear}", rows(&flows), rows(&distances)),
        );
    } else if form == 1 {
        let mut file = json!({
            "facilities": facilities, "locations": locations, "flows": flows, "distances": distances,
        });
        if priced {
            file["costs"] = json!(costs);
        }
        case.content("plant.json", file);
    } else {
        let directed = case.one_in(2);
        [flows, distances] =
            [&facilities, &locations].map(|at| matrix_as_graph(case, at, directed));
    }
    let goal = if bottleneck { Goal::Least } else { Goal::LeastTotal };
    case.verify(Definition::new(&facilities, Targets::Named(locations), goal, |f| {
        (semi || is_injective(f)).then(|| match bottleneck {
            true => greatest(products(&flows, &distances, f)),
            false => quadratic_cost(&flows, &distances, &costs, f),
        })
    }))
}

/// The position in a table whose last index changes fastest.
fn cell(indices: impl IntoIterator<Item = (usize, usize)>) -> usize {
    indices.into_iter().fold(0, |cell, (index, side)| cell * side + index)
}

/// A table in which about `filled` entries are not 0.
fn sparse(case: &mut Case, size: usize, filled: usize) -> Vec<f64> {
    (0..size).map(|_| if case.below(size) < filled { case.number(-4..=6) } else { 0.0 }).collect()
}

fn biqap(case: &mut Case) -> Verdict {
    let n = if case.one_in(12) { 4 } else { case.size(1, 3) };
    let (flows, distances) = (sparse(case, n.pow(4), 6), case.numbers(n.pow(4), -2..=5));
    case.content("four.biqap", format!("{n}\n{}", rows(&[flows.clone(), distances.clone()])));
    let names = numbered(1, n);
    case.verify(Definition::new(&names, Targets::Named(names.clone()), Goal::LeastTotal, |f| {
        let all = pairs(n).flat_map(|(i, j)| pairs(n).map(move |(k, l)| [i, j, k, l]));
        let product = |four: [usize; 4]| {
            flows[cell(four.map(|u| (u, n)))] * distances[cell(four.map(|u| (f[u], n)))]
        };
        is_injective(f).then(|| all.map(product).sum())
    }))
}

fn q3ap(case: &mut Case) -> Verdict {
    let n = case.size(1, 3);
    let costs = sparse(case, n.pow(6), 50);
    case.content("two.q3ap", format!("{n}\n{}\n", joined(&costs, " ")));
    let names: Vec<_> =
        ["f", "g"].iter().flat_map(|map| (1..=n).map(move |u| format!("{map}{u}"))).collect();
    let value = |both: &[usize]| {
        let (f, g) = both.split_at(n);
        let cost =
            |(u, v): (usize, usize)| costs[cell([u, f[u], g[u], v, f[v], g[v]].map(|i| (i, n)))];
        (is_injective(f) && is_injective(g)).then(|| pairs(n).map(cost).sum())
    };
    let from_one = |half: &[usize]| half.iter().map(|a| a + 1).collect::<Value>();
    let definition =
        Definition::new(&names, Targets::Named(numbered(1, n)), Goal::LeastTotal, value);
    case.verify(definition.field("f", |f| from_one(&f[..n])).field("g", |f| from_one(&f[n..])))
}

fn multi_qap(case: &mut Case) -> Verdict {
    let (n, as_json) = (case.size(1, 3), case.one_in(2));
    let m = if as_json { case.within(n..=3) } else { n };
    let flows = [(); 2].map(|()| case.matrix(n, n, -3..=5));
    let (distances, mut costs) = (case.matrix(m, m, -2..=5), vec![vec![0.0; m]; n]);
    let (facilities, locations) = (numbered(1, n), numbered(1, m));
    if as_json {
        costs = case.matrix(n, m, -2..=3);
        case.content("flows.json", json!({"flows": flows, "distances": distances, "costs": costs}));
    } else {
        let matrices = [&distances, &flows[0], &flows[1]].map(|matrix| rows(matrix)).join("\n");
        case.content("flows.dat", format!("facilities = {n} objectives = 2\n{matrices}"));
    }
    let cost = |which: usize, f: &[usize]| quadratic_cost(&flows[which], &distances, &costs, f);
    let first = |f: &[usize]| is_injective(f).then(|| cost(0, f));
    let definition =
        Definition::new(&facilities, Targets::Named(locations), Goal::LeastTotal, first);
    case.verify(definition.traded_against(|f| cost(1, f)))
}

/// Vertices that pay for their images, and edges that pay for the images of their ends.
struct Workload {
    graph: Graph,
    /// `None` where a vertex may not go.
    costs: Vec<Vec<Option<f64>>>,
    /// `None` where an edge may not go.
    distances: Vec<Vec<Option<f64>>>,
}

impl Workload {
    fn random(case: &mut Case, distances: Vec<Vec<Option<f64>>>) -> Self {
        let n = case.size(1, 4);
        let graph = Graph::with_density(case, n, false, 6).loopless().weigh_edges(case, -2..=3);
        let mut cost = |_| (!case.one_in(6)).then(|| case.number(-4..=8));
        let costs = (0..n).map(|_| (0..distances.len()).map(&mut cost).collect()).collect();
        Self { graph, costs, distances }
    }

    /// The costs of the vertices and the list of the edges, as files have them.
    fn json(&self) -> (Map<String, Value>, Value) {
        let names = &self.graph.names;
        let edge = |edge: &Edge| json!([names[edge.u], names[edge.v], edge.weight]);
        let costs = names.iter().cloned().zip(self.costs.iter().map(|row| json!(row)));
        (costs.collect(), self.graph.edges.iter().map(edge).collect())
    }

    /// What the chosen vertices pay, with every edge that has an end among them.
    fn load(&self, f: &[usize], chosen: impl Fn(usize) -> bool) -> Option<f64> {
        let own = (0..f.len()).filter(|&u| chosen(u)).map(|u| self.costs[u][f[u]]);
        let edges = self.graph.edges.iter().filter(|edge| chosen(edge.u) || chosen(edge.v));
        own.chain(edges.map(|edge| Some(edge.weight * self.distances[f[edge.u]][f[edge.v]]?))).sum()
    }

    fn verify(&self, case: &mut Case, targets: Targets, objectives: &[&str]) -> Verdict {
        let objective = case.pick(objectives);
        if objective != "total" || case.one_in(2) {
            case.option("objective", objective);
        }
        let goal = if objective == "total" { Goal::LeastTotal } else { Goal::Least };
        case.verify(Definition::new(&self.graph.names, targets, goal, |f| {
            let total = self.load(f, |_| true)?;
            let alone = |u| self.load(f, |v| v == u);
            let dearest = |a| greatest((0..f.len()).filter(|&u| f[u] == a).filter_map(alone));
            let images = 0..self.distances.len();
            Some(match objective {
                "total" => total,
                "load" => greatest(images.filter_map(|a| self.load(f, |u| f[u] == a))),
                _ => images.map(dearest).sum(),
            })
        }))
    }
}

fn labeling(case: &mut Case) -> Verdict {
    if case.one_in(2) {
        return markov_field(case);
    }
    let labels = case.size(1, 3);
    let mut file = json!({"labels": labels});
    let mut targets = Targets::Below(labels);
    if case.one_in(2) {
        file["labels"] = json!(lettered('p', labels));
        targets = Targets::Named(lettered('p', labels));
    }
    let mut distances = case.symmetric(labels, -2..=4);
    if case.one_in(3) {
        pairs(labels).for_each(|(a, b)| distances[a][b] = f64::from(a != b));
    } else {
        file["distances"] = json!(distances);
    }
    let distances = distances.into_iter().map(|row| row.into_iter().map(Some).collect());
    let workload = Workload::random(case, distances.collect());
    let (costs, edges) = workload.json();
    (file["costs"], file["edges"]) = (costs.into(), edges);
    case.content("pixels.json", file);
    workload.verify(case, targets, &["total", "load"])
}

fn markov_field(case: &mut Case) -> Verdict {
    let (n, energies) = (case.size(1, 4), case.maybe_flag("energies"));
    let sides: Vec<_> = (0..n).map(|_| case.within(1..=3)).collect();
    let mut factors = Vec::new();
    for _ in 0..case.within(1..=5) {
        let mut scope: Vec<_> = (0..n).collect();
        (0..n).for_each(|u| scope.swap(u, case.below(u + 1)));
        scope.truncate(case.within(1..=3));
        let size = scope.iter().map(|&u| sides[u]).product();
        factors.push((scope, case.numbers(size, if energies { -4..=6 } else { 0..=6 })));
    }
    let mut text = format!("MARKOV\n{n}\n{}\n{}\n", joined(&sides, " "), factors.len());
    text.extend(
        factors.iter().map(|(scope, _)| format!("{} {}\n", scope.len(), joined(scope, " "))),
    );
    text.extend(
        factors.iter().map(|(_, table)| format!("{}\n{}\n", table.len(), joined(table, " "))),
    );
    case.content("field.uai", text);
    let value = |f: &[usize]| {
        require((0..n).all(|u| f[u] < sides[u]))?;
        let entries = factors
            .iter()
            .map(|(scope, table)| table[cell(scope.iter().map(|&u| (f[u], sides[u])))]);
        entries
            .map(|entry| if energies { Some(entry) } else { (entry > 0.0).then(|| -entry.ln()) })
            .sum()
    };
    let labels = Targets::Below(*sides.iter().max().unwrap());
    case.verify(
        Definition::new(&numbered(0, n), labels, Goal::LeastTotal, value).rounded(!energies),
    )
}

fn task_assignment(case: &mut Case) -> Verdict {
    let count = case.size(1, 3);
    let processors = lettered('p', count);
    let network = Graph::with_density(case, count, false, 7).loopless().simple();
    let network = network.weigh_edges(case, -2..=4);
    let link =
        |a, b| if a == b { Some(0.0) } else { network.between(a, b).next().map(|e| e.weight) };
    let distances = (0..count).map(|a| (0..count).map(|b| link(a, b)).collect());
    let workload = Workload::random(case, distances.collect());
    let (tasks, communication) = workload.json();
    let links = network.edges.iter().map(|e| json!([processors[e.u], processors[e.v], e.weight]));
    let file = json!({
        "processors": processors, "tasks": tasks, "communication": communication,
        "links": links.collect::<Value>(),
    });
    case.content("tasks.json", file);
    workload.verify(case, Targets::Named(processors), &["total", "load", "batch"])
}

fn orientation(case: &mut Case) -> Verdict {
    let mut graph = Graph::either(case, 4);
    if graph.directed {
        graph = graph.simple();
    }
    graph.edges.truncate(6);
    graph.weights.fill(0.0);
    let graph = graph.weigh_edges(case, -2..=5).maybe_weigh_vertices(case, -2..=4).read(case);
    // Each edge once, with what it weighs when it leaves its second end.
    let (mut edges, mut names) = (Vec::<(Edge, f64)>::new(), Vec::new());
    for &edge in &graph.edges {
        let twins =
            |other: &Edge| [(edge.u, edge.v), (edge.v, edge.u)].contains(&(other.u, other.v));
        let earlier = edges.iter().filter(|other| twins(&other.0)).count();
        if let Some(opposite) = edges.iter_mut().find(|other| graph.directed && twins(&other.0)) {
            opposite.1 = edge.weight;
            continue;
        }
        let suffix = if earlier > 0 { format!("#{}", earlier + 1) } else { String::new() };
        let first = graph.edges.iter().find(|other| twins(other)).unwrap();
        names.push(format!("{}-{}{suffix}", graph.names[first.u], graph.names[first.v]));
        edges.push((edge, edge.weight));
    }
    let value = |tails: &[usize]| {
        let mut loads = graph.weights.clone();
        for (&(edge, turned), &tail) in edges.iter().zip(tails) {
            require(tail == edge.u || tail == edge.v)?;
            loads[tail] += if tail == edge.u { edge.weight } else { turned };
        }
        Some(greatest(loads))
    };
    let arcs = |tails: &[usize]| -> Value {
        let ends = edges.iter().zip(tails).map(|((edge, _), &tail)| [tail, edge.u + edge.v - tail]);
        ends.map(|ends| json!(ends.map(|u| &graph.names[u]))).collect()
    };
    let definition =
        Definition::new(&names, Targets::Named(graph.names.clone()), Goal::Least, value);
    case.verify(definition.unordered_field("arcs", 1, arcs))
}
