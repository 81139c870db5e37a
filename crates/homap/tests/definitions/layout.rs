//! Vertices along a line, in a grid or in layers.

use serde_json::{Value, json};

use crate::harness::*;

definitions!(
    bandwidth,
    linear_arrangement,
    profile,
    cutwidth,
    interval_completion,
    mesh_embedding,
    storage_time,
    row_layout,
    crossing,
    golomb,
);

/// A problem whose answers are the orders of `names`.
fn orders<'a>(
    names: &'a [String],
    goal: Goal,
    value: impl Fn(&[usize]) -> Option<f64> + 'a,
) -> Definition<'a> {
    let score = move |f: &[usize]| require(is_injective(f)).and_then(|()| value(f));
    Definition::new(names, Targets::Below(names.len()), goal, score)
        .field("order", |f| json!(in_order(names, f)))
}

/// A digraph that mostly has no directed cycle.
fn precedences(case: &mut Case) -> Graph {
    let mut graph = Graph::random(case, 4);
    graph.directed = true;
    graph
}

/// Gives the graph as input, and as it is read: its weights count only under `--edge-weights`.
fn weighted_on_request(case: &mut Case, graph: Graph) -> Graph {
    let mut graph = graph.weigh_edges(case, -2..=4);
    case.graph(&graph);
    if graph.edges.is_empty() || case.maybe("edge-weights", "weight").is_none() {
        graph.edges.iter_mut().for_each(|edge| edge.weight = 1.0);
    }
    graph.loopless()
}

fn goes_forward(graph: &Graph, f: &[usize]) -> bool {
    graph.edges.iter().all(|edge| f[edge.u] < f[edge.v])
}

/// Bandwidth and linear arrangement, which differ in how they `combine` the costs of the edges.
fn stretch(case: &mut Case, graph: &Graph, goal: Goal, combine: fn(Vec<f64>) -> f64) -> Verdict {
    let directed = graph.directed && !case.one_in(4);
    if directed {
        case.flag("directed");
    }
    let dimension = case.within(1..=3);
    let dimension = case.maybe("dimension", dimension).unwrap_or(1);
    let value = |f: &[usize]| {
        require(!directed || goes_forward(graph, f))?;
        let length = |edge: &Edge| f[edge.u].abs_diff(f[edge.v]) as f64;
        let cost = |edge: &Edge| edge.weight * length(edge).powf(1.0 / dimension as f64);
        Some(combine(graph.edges.iter().map(cost).collect()))
    };
    case.verify(orders(&graph.names, goal, value).rounded(dimension > 1))
}

fn bandwidth(case: &mut Case) -> Verdict {
    let graph = if case.one_in(3) { precedences(case) } else { Graph::random(case, 5) };
    let graph = weighted_on_request(case, graph);
    stretch(case, &graph, Goal::Least, greatest)
}

fn linear_arrangement(case: &mut Case) -> Verdict {
    let graph = if case.one_in(3) { precedences(case) } else { Graph::random(case, 4) };
    let graph = if case.one_in(3) { graph } else { graph.weigh_edges(case, -3..=5) };
    case.graph(&graph);
    stretch(case, &graph.loopless(), Goal::LeastTotal, |costs| costs.iter().sum())
}

/// The earliest position of u and its neighbours.
fn reach(graph: &Graph, f: &[usize], u: usize) -> usize {
    (0..f.len()).filter(|&v| graph.joins(u, v)).map(|v| f[v]).fold(f[u], usize::min)
}

fn profile(case: &mut Case) -> Verdict {
    let graph = Graph::either(case, 4).weigh_edges(case, -2..=4);
    case.graph(&graph);
    let value = |f: &[usize]| Some((0..f.len()).map(|u| (f[u] - reach(&graph, f, u)) as f64).sum());
    case.verify(orders(&graph.names, Goal::Least, value))
}

fn cutwidth(case: &mut Case) -> Verdict {
    let graph = if case.one_in(4) { precedences(case) } else { Graph::random(case, 4) };
    let graph = weighted_on_request(case, graph);
    // The gap after the last position is empty, so no value is below 0.
    let cut = |f: &[usize], gap| graph.total(|u, v| f64::from((f[u] <= gap) != (f[v] <= gap)));
    let value = |f: &[usize]| Some(greatest((0..f.len()).map(|gap| cut(f, gap))));
    case.verify(orders(&graph.names, Goal::Least, value))
}

fn interval_completion(case: &mut Case) -> Verdict {
    let most = if case.one_in(4) { 5 } else { 4 };
    let graph = Graph::either(case, most);
    case.graph(&graph);
    let added = |f: &[usize]| -> Vec<Value> {
        let meet = |&(u, v): &(usize, usize)| f[u] < f[v] && reach(&graph, f, v) <= f[u];
        let new = pairs(f.len()).filter(meet).filter(|&(u, v)| !graph.joins(u, v));
        new.map(|(u, v)| json!([graph.names[u], graph.names[v]])).collect()
    };
    let definition = orders(&graph.names, Goal::Least, |f| Some(added(f).len() as f64));
    case.verify(definition.unordered_field("added_edges", 2, |f| added(f).into()))
}

/// The definition above speaks of orders. These graphs are the smallest that are not interval
/// graphs, for a chordless cycle or for three vertices of which none lies between the others.
#[test]
fn interval_completion_mends_holes_and_asteroidal_triples() {
    for (edges, fewest) in [
        ("a-b b-c c-d d-a", 1),
        ("a-b b-c c-d d-e e-a", 2),
        ("a-b b-c c-a a-x b-y c-z", 1),
        ("o-a o-b o-c a-x b-y c-z", 1),
    ] {
        known::has_optimum(&known::request("interval-completion", &[edges]), fewest);
    }
}

fn mesh_embedding(case: &mut Case) -> Verdict {
    let shape: &[usize] = case.pick(&[&[4][..], &[2, 2], &[2, 3], &[3, 2], &[2, 1, 2]]);
    let cells = shape.iter().product();
    let graph = Graph::random(case, if cells > 4 { 3 } else { 4 }).weigh_edges(case, -3..=5);
    case.graph(&graph);
    case.option("shape", joined(shape, "x"));
    let distance = |mut a: usize, mut b: usize| {
        let mut steps = 0;
        for side in shape.iter().rev() {
            steps += (a % side).abs_diff(b % side);
            (a, b) = (a / side, b / side);
        }
        steps as f64
    };
    case.verify(Definition::new(&graph.names, Targets::Below(cells), Goal::LeastTotal, |f| {
        is_injective(f).then(|| graph.total(|u, v| distance(f[u], f[v])))
    }))
}

/// Where u starts, with the vertices side by side and `clearance` between neighbours.
fn start(lengths: &[f64], clearance: f64, f: &[usize], u: usize) -> f64 {
    (0..f.len()).filter(|&v| f[v] < f[u]).map(|v| lengths[v] + clearance).sum()
}

fn storage_time(case: &mut Case) -> Verdict {
    let graph = precedences(case).weigh_edges(case, -3..=5).maybe_weigh_vertices(case, 1..=4);
    case.graph(&graph);
    let graph = graph.loopless();
    case.verify(orders(&graph.names, Goal::LeastTotal, |f| {
        let start = |u| start(&graph.weights, 0.0, f, u);
        goes_forward(&graph, f).then(|| graph.total(|u, v| start(v) - start(u)))
    }))
}

fn row_layout(case: &mut Case) -> Verdict {
    let mut graph = Graph::random(case, 4).weigh_edges(case, -3..=5);
    let n = graph.len();
    if n > 1 && case.one_in(2) {
        graph = graph.loopless().weigh_vertices(case, 1..=5);
        graph.names = numbered(1, n);
        let weight = |u, v| graph.between(u, v).fold(0.0, |sum, edge| sum + edge.weight);
        let matrix: Vec<Vec<_>> = (0..n).map(|u| (0..n).map(|v| weight(u, v)).collect()).collect();
        case.content(
            "row.srflp",
            format!("{n}\n{}\n{}", joined(&graph.weights, " "), rows(&matrix)),
        );
    } else {
        graph = graph.maybe_weigh_vertices(case, 1..=5);
        case.graph(&graph);
    }
    let clearance = case.number(0..=3);
    let clearance = case.maybe("clearance", clearance).unwrap_or(0.0);
    case.verify(orders(&graph.names, Goal::LeastTotal, |f| {
        let centre = |u| start(&graph.weights, clearance, f, u) + graph.weights[u] / 2.0;
        Some(graph.total(|u, v| (centre(u) - centre(v)).abs()))
    }))
}

fn crossing(case: &mut Case) -> Verdict {
    let sizes: &[usize] = case.pick(&[&[3, 3][..], &[2, 3], &[2, 2, 2], &[2, 3, 2], &[1, 3, 2]]);
    let places = sizes.iter().enumerate().flat_map(|(at, &size)| (0..size).map(move |i| (at, i)));
    let (layer, place): (Vec<_>, Vec<_>) = places.unzip();
    let n = layer.len();
    let mut graph = Graph::with_density(case, n, false, 6);
    graph.edges.retain(|edge| layer[edge.u].abs_diff(layer[edge.v]) == 1);
    let upwards = |edge: &Edge| (edge.u.min(edge.v), edge.u.max(edge.v));
    let members = |at| (0..n).filter(|&u| layer[u] == at).collect::<Vec<_>>();
    let mut fixed = Vec::new();
    if sizes.len() == 2 && case.one_in(2) {
        graph = graph.simple();
        graph.names = numbered(1, n);
        let lines = graph.edges.iter().map(upwards).map(|(u, v)| format!("{} {}\n", u + 1, v + 1));
        let header = format!("p ocr {} {}\n", joined(sizes, " "), graph.edges.len());
        case.content("layers.gr", header + &joined(lines, ""));
        fixed.push(0);
    } else {
        graph = weighted_on_request(case, graph);
        let line = |at| joined(members(at).into_iter().map(|u| &graph.names[u]), " ");
        case.file_option("layers", joined((0..sizes.len()).map(line), "\n"));
    }
    if case.one_in(2) {
        fixed = (0..sizes.len()).filter(|_| case.one_in(3)).collect();
        case.option("fixed", if fixed.is_empty() { "none".into() } else { joined(&fixed, ",") });
    }
    let value = |f: &[usize]| {
        require((0..n).all(|u| f[u] < sizes[layer[u]]))?;
        require((0..n).all(|u| f[u] == place[u] || !fixed.contains(&layer[u])))?;
        require(pairs(n).all(|(u, v)| u == v || layer[u] != layer[v] || f[u] != f[v]))?;
        let cost = |(i, j): (usize, usize)| {
            let (one, other) = (&graph.edges[i], &graph.edges[j]);
            let ((u, p), (v, q)) = (upwards(one), upwards(other));
            let cross = layer[u] == layer[v] && f[u] < f[v] && f[p] > f[q];
            if cross { one.weight * other.weight } else { 0.0 }
        };
        Some(pairs(graph.edges.len()).map(cost).sum())
    };
    let layers = |f: &[usize]| -> Value {
        let only =
            |at| (0..n).map(|u| if layer[u] == at { f[u] } else { NONE }).collect::<Vec<_>>();
        (0..sizes.len()).map(|at| in_order(&graph.names, &only(at))).collect()
    };
    let widest = Targets::Below(*sizes.iter().max().unwrap());
    let mut definition = Definition::new(&graph.names, widest, Goal::LeastTotal, value);
    definition.implied.extend((0..n).filter(|&u| fixed.contains(&layer[u])).map(|u| (u, place[u])));
    case.verify(definition.field("layers", layers))
}

fn golomb(case: &mut Case) -> Verdict {
    let n = if case.one_in(8) { 4 } else { case.size(1, 3) };
    case.input(n);
    let value = |f: &[usize]| {
        require(f[0] == 0 && f.is_sorted_by(|a, b| a < b))?;
        let gaps: Vec<_> = pairs(n).filter(|(u, v)| u < v).map(|(u, v)| f[v] - f[u]).collect();
        is_injective(&gaps).then_some(f[n - 1] as f64)
    };
    let targets = Targets::Unlimited { named: 2 * n + 1, spare: 3 * n };
    let definition = Definition::new(&numbered(0, n), targets, Goal::Least, value);
    case.verify(definition.field("marks", |f| json!(f)))
}
