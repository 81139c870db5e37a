//! Colourings in which the difference between two colours matters.

use crate::harness::*;

definitions!(t_coloring, distance_labeling, bandwidth_coloring, frequency);

/// The colours for a graph in which no difference of `gap` or more is ever forbidden.
fn spectrum(graph: &Graph, gap: usize) -> Targets {
    Targets::Unlimited { named: 8, spare: graph.len() * gap.max(1) }
}

fn difference(f: &[usize], edge: &Edge) -> usize {
    f[edge.u].abs_diff(f[edge.v])
}

/// The brute force is dear at four vertices, so most graphs have fewer.
fn small_graph(case: &mut Case) -> Graph {
    let most = if case.one_in(3) { 4 } else { 3 };
    Graph::either(case, most)
}

fn t_coloring(case: &mut Case) -> Verdict {
    let graph = small_graph(case).read(case);
    let banned: &[usize] = case.pick(&[&[0][..], &[0, 1], &[0, 2], &[0, 1, 3], &[0, 2, 3]]);
    case.option("separations", joined(banned, ","));
    let value = |f: &[usize]| {
        require(graph.edges.iter().all(|edge| !banned.contains(&difference(f, edge))))?;
        Some(f.iter().max().zip(f.iter().min()).map_or(0, |(high, low)| high - low) as f64)
    };
    let targets = spectrum(&graph, banned[banned.len() - 1] + 1);
    case.verify(Definition::new(&graph.names, targets, Goal::Least, value).countable(false))
}

fn distance_labeling(case: &mut Case) -> Verdict {
    let graph = small_graph(case).read(case);
    let mut gaps: &[usize] = &[2, 1];
    if case.one_in(2) {
        gaps = case.pick(&[&[1, 1][..], &[3, 2], &[3, 1], &[2, 2], &[2, 1, 1], &[2]]);
        case.option("gaps", joined(gaps, ","));
    }
    let distances = graph.distances();
    let loopless = graph.edges.iter().all(|edge| edge.u != edge.v);
    let value = |f: &[usize]| {
        let gap = |u: usize, v: usize| gaps.get(distances[u][v] as usize - 1).map_or(0, |&gap| gap);
        require(
            loopless && pairs(f.len()).all(|(u, v)| u >= v || f[u].abs_diff(f[v]) >= gap(u, v)),
        )?;
        Some(greatest(f.iter().map(|&a| a as f64)))
    };
    case.verify(Definition::new(&graph.names, spectrum(&graph, gaps[0]), Goal::Least, value))
}

fn bandwidth_coloring(case: &mut Case) -> Verdict {
    let graph = small_graph(case).weigh_edges(case, 0..=3).read(case);
    case.verify(Definition::new(&graph.names, spectrum(&graph, 3), Goal::Least, |f| {
        let apart = graph.edges.iter().all(|edge| difference(f, edge) as f64 >= edge.weight);
        apart.then(|| colours_spanned(f))
    }))
}

/// The prices of the rules that a map breaks; `None` for a rule that has none.
type Broken = Vec<Option<f64>>;

fn frequency(case: &mut Case) -> Verdict {
    if case.one_in(2) { channels(case) } else { radio_links(case) }
}

/// Verifies one of the three objectives. `broken` refuses a map that leaves a domain.
fn assign_frequencies(
    case: &mut Case,
    links: &[String],
    frequencies: &[usize],
    default: &str,
    broken: impl Fn(&[usize]) -> Option<Broken>,
) -> Verdict {
    let objective = case.pick(&["interference", "interference", "order", "largest"]);
    let objective = if case.options_used().contains(&"penalties") { default } else { objective };
    if objective != default || case.one_in(2) {
        case.option("objective", objective);
    }
    let targets = Targets::Named(frequencies.iter().map(usize::to_string).collect());
    case.verify(Definition::new(links, targets, Goal::Least, |f| {
        let broken = broken(f)?;
        match objective {
            "interference" => broken.into_iter().sum(),
            _ if !broken.is_empty() => None,
            "order" => Some((0..frequencies.len()).filter(|a| f.contains(a)).count() as f64),
            _ => Some(greatest(f.iter().map(|&a| frequencies[a] as f64))),
        }
    }))
}

fn channels(case: &mut Case) -> Verdict {
    let graph = Graph::random(case, 4).weigh_edges(case, 0..=2);
    let mut penalties = vec![1.0; graph.edges.len()];
    let mut file = graph.json();
    if !penalties.is_empty() && case.one_in(2) {
        let attribute = case.maybe("penalties", "fine").unwrap_or("penalty");
        penalties = case.numbers(penalties.len(), 0..=5);
        (0..penalties.len()).for_each(|i| file["edges"][i][attribute] = penalties[i].into());
    }
    case.content("links.json", file);
    let channels = case.within(1..=5);
    case.option("channels", channels);
    let frequencies: Vec<_> = (0..channels).collect();
    assign_frequencies(case, &graph.names, &frequencies, "interference", |f| {
        let edges = graph.edges.iter().zip(&penalties);
        let near = edges.filter(|(edge, _)| difference(f, edge) as f64 <= edge.weight);
        Some(near.map(|(_, &penalty)| Some(penalty)).collect())
    })
}

fn radio_links(case: &mut Case) -> Verdict {
    const FREQUENCIES: [usize; 5] = [10, 12, 14, 18, 20];
    const DOMAINS: [&[usize]; 3] = [&FREQUENCIES, &[10, 14, 20], &[12, 14, 18]];
    // By class: the prices of breaking a constraint, and of moving a preset link.
    const BREAKING: [Option<f64>; 3] = [None, Some(7.0), Some(2.0)];
    const MOVING: [Option<f64>; 3] = [None, Some(5.0), Some(1.0)];
    let n = case.size(2, 4);
    let links: Vec<_> = (0..n).map(|u| (3 * u + 1).to_string()).collect();
    let domains: Vec<_> = (0..n).map(|u| if u == 0 { 0 } else { case.below(3) }).collect();
    let mut preset = |&d: &usize| case.one_in(4).then(|| (case.pick(DOMAINS[d]), case.below(3)));
    let presets: Vec<_> = domains.iter().map(&mut preset).collect();
    let mut rules = Vec::new();
    for (u, v) in pairs(n).filter(|(u, v)| u != v) {
        if rules.is_empty() || case.one_in(3) {
            rules.push((u, v, case.pick(&['>', '>', '=']), case.pick(&[0, 2, 4]), case.below(3)));
        }
    }
    let domain = |d: usize| format!("{d} {} {}\n", DOMAINS[d].len(), joined(DOMAINS[d], " "));
    let link = |u: usize| {
        let preset = presets[u].map(|(frequency, class)| format!(" {frequency} {class}"));
        format!("{} {}{}\n", links[u], domains[u], preset.unwrap_or_default())
    };
    let lines = rules.iter().map(|&(u, v, operator, gap, class)| {
        format!("{} {} C {operator} {gap} {class}\n", links[u], links[v])
    });
    case.write("dom.txt", joined((0..3).map(domain), ""));
    case.write("var.txt", joined((0..n).map(link), ""));
    case.write("ctr.txt", joined(lines, ""));
    let costs = case.write("cst.txt", "a1 = 7\na2 = 2\nb1 = 5\nb2 = 1\n");
    case.input(costs.parent().unwrap().display());
    let priced = rules.iter().any(|rule| rule.4 > 0) || presets.iter().flatten().any(|p| p.1 > 0);
    let default = if priced { "interference" } else { "order" };
    assign_frequencies(case, &links, &FREQUENCIES, default, |f| {
        let frequency = |u: usize| FREQUENCIES[f[u]];
        require((0..n).all(|u| DOMAINS[domains[u]].contains(&frequency(u))))?;
        let moved = (0..n).filter_map(|u| presets[u].filter(|preset| preset.0 != frequency(u)));
        let broken = rules.iter().filter(|&&(u, v, operator, gap, _)| {
            let apart = frequency(u).abs_diff(frequency(v));
            if operator == '>' { apart <= gap } else { apart != gap }
        });
        let prices = moved.map(|preset| MOVING[preset.1]);
        Some(prices.chain(broken.map(|rule| BREAKING[rule.4])).collect())
    })
}
