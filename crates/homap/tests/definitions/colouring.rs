//! Colourings in which neighbours need only differ.

use serde_json::{Map, Value, json};

use crate::harness::*;

definitions!(coloring, sum_coloring, weighted_coloring, subset_coloring, grundy);

/// A graph, and the colours that its vertices may have.
struct Palette {
    graph: Graph,
    limit: Option<usize>,
    lists: Vec<Option<Vec<usize>>>,
}

impl Palette {
    /// Gives the graph as input, in some cases with `--lists`.
    fn read(case: &mut Case, graph: Graph, limit: Option<usize>) -> Self {
        let graph = graph.read(case);
        let mut lists = vec![None; graph.len()];
        if graph.len() > 0 && case.one_in(3) {
            let mut file = Map::new();
            for u in 0..graph.len() {
                if u == 0 || case.one_in(2) {
                    let colours = 0..limit.unwrap_or(graph.len() + 2);
                    lists[u] = Some(colours.filter(|_| !case.one_in(3)).collect());
                    file.insert(graph.names[u].clone(), json!(lists[u]));
                }
            }
            case.file_option("lists", Value::from(file));
        }
        Self { graph, limit, lists }
    }

    fn define<'a>(&'a self, goal: Goal, value: impl Fn(&[usize]) -> f64 + 'a) -> Definition<'a> {
        let n = self.graph.len();
        let unlimited = Targets::Unlimited { named: n + 3, spare: n };
        let targets = self.limit.map_or(unlimited, Targets::Below);
        Definition::new(&self.graph.names, targets, goal, move |f| {
            require(
                self.graph.edges.iter().all(|edge| f[edge.u] == NONE || f[edge.u] != f[edge.v]),
            )?;
            let listed = |u: usize| self.lists[u].as_ref().is_none_or(|list| list.contains(&f[u]));
            mapped(f).all(listed).then(|| value(f))
        })
    }
}

fn maybe_colours(case: &mut Case) -> Option<usize> {
    let colours = case.within(1..=4);
    case.maybe("colors", colours)
}

fn maybe_prices(case: &mut Case) -> Option<Vec<f64>> {
    let colours = case.within(2..=4);
    let prices = case.numbers(colours, -3..=6);
    case.maybe("color-costs", joined(&prices, ",")).map(|_| prices)
}

fn maybe_strength<'a>(case: &mut Case, definition: Definition<'a>) -> Definition<'a> {
    if case.maybe_flag("strength") { with_strength(definition) } else { definition }
}

fn with_strength(definition: Definition<'_>) -> Definition<'_> {
    definition.then_least(colours_spanned).field("strength", |f| json!(colours_spanned(f) as usize))
}

fn coloring(case: &mut Case) -> Verdict {
    let (graph, limit) = (Graph::either(case, 4), maybe_colours(case));
    let palette = Palette::read(case, graph, limit);
    case.verify(match limit {
        Some(_) => palette.define(Goal::Any, |_| 0.0),
        None => palette.define(Goal::Least, colours_spanned),
    })
}

fn sum_coloring(case: &mut Case) -> Verdict {
    let (graph, prices) = (Graph::either(case, 4), maybe_prices(case));
    let limit = prices.as_ref().map(Vec::len).or_else(|| maybe_colours(case));
    let palette = Palette::read(case, graph, limit);
    let price = |&a: &usize| prices.as_ref().map_or(a as f64 + 1.0, |prices| prices[a]);
    let definition = palette.define(Goal::LeastTotal, |f| f.iter().map(price).sum());
    let definition = maybe_strength(case, definition);
    case.verify(definition)
}

fn weighted_coloring(case: &mut Case) -> Verdict {
    let (graph, limit) =
        (Graph::either(case, 4).maybe_weigh_vertices(case, 0..=6), maybe_colours(case));
    let palette = Palette::read(case, graph, limit);
    let weights = &palette.graph.weights;
    let value = |f: &[usize]| {
        let heaviest = |a| greatest((0..f.len()).filter(|&u| f[u] == a).map(|u| weights[u]));
        (0..f.len()).filter(|&u| !f[..u].contains(&f[u])).map(|u| heaviest(f[u])).sum()
    };
    case.verify(palette.define(Goal::Least, value).countable(limit.is_some()))
}

fn subset_coloring(case: &mut Case) -> Verdict {
    let mut graph = Graph::either(case, 5);
    let (n, mut colours) = (graph.len(), case.within(1..=3));
    let worth: Vec<Vec<f64>>;
    if n > 0 && case.one_in(3) {
        worth = case.matrix(n, colours, -4..=5);
        let line = |u: usize| format!("{} {}", graph.names[u], joined(&worth[u], " "));
        case.file_option("vertex-costs", joined((0..n).map(line), "\n"));
        case.option("colors", colours);
    } else {
        graph = graph.maybe_weigh_vertices(case, -3..=5);
        let prices = maybe_prices(case).unwrap_or_else(|| {
            case.option("colors", colours);
            vec![1.0; colours]
        });
        colours = prices.len();
        let row = |weight: &f64| prices.iter().map(|price| weight * price).collect();
        worth = graph.weights.iter().map(row).collect();
    }
    let palette = Palette::read(case, graph, Some(colours));
    let goal = if case.maybe_flag("minimize") { Goal::LeastTotal } else { Goal::GreatestTotal };
    let definition = palette
        .define(goal, |f| mapped(f).map(|u| worth[u][f[u]]).sum())
        .partial()
        .unordered_field("vertices", 1, |f| json!(in_order(&palette.graph.names, f)));
    case.verify(with_strength(definition))
}

fn grundy(case: &mut Case) -> Verdict {
    let directed = !case.one_in(4);
    let graph = Graph::draw(case, 4, directed).read(case);
    let n = graph.len();
    let targets = Targets::Unlimited { named: n + 1, spare: 1 };
    case.verify(Definition::new(&graph.names, targets, Goal::Any, |f| {
        let least_free = |u| (0..=n).find(|&a| (0..n).all(|v| f[v] != a || !graph.has(u, v)));
        (0..n).all(|u| least_free(u) == Some(f[u])).then_some(0.0)
    }))
}
