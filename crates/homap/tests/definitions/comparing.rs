//! Maps between two graphs.

use serde_json::json;

use crate::harness::*;

definitions!(
    isomorphism,
    homomorphism,
    subgraph,
    common_subgraph,
    common_edges,
    subgraph_matching,
    contact_map,
    edit_distance,
    quadratic_matching,
);

/// Two graphs as they are read: with only the labels that are compared.
struct Pair {
    source: Graph,
    target: Graph,
}

/// The labels of the edges from one vertex to another, sorted.
type Bundle = Vec<Option<usize>>;

fn bundle(graph: &Graph, u: usize, v: usize) -> Bundle {
    let mut labels: Bundle = graph.between(u, v).map(|edge| edge.label).collect();
    labels.sort();
    labels
}

/// How many edges of one bundle find partners of their own in the other.
fn shared(one: &Bundle, other: &Bundle) -> usize {
    let count = |bundle: &[Option<usize>], label| bundle.iter().filter(|&&l| l == label).count();
    (0..one.len()).filter(|&i| count(&one[..i], one[i]) < count(other, one[i])).count()
}

fn labelled_graphs(case: &mut Case, most: [usize; 2]) -> [Graph; 2] {
    let directed = case.one_in(3);
    let labels = [Some(0), Some(0), Some(0), Some(1), None];
    let labels = if case.one_in(2) { &labels[..] } else { &[None] };
    most.map(|most| Graph::draw(case, most, directed).label(case, labels))
}

impl Pair {
    fn random(case: &mut Case, most: [usize; 2]) -> Self {
        let graphs = labelled_graphs(case, most);
        Self::read(case, graphs)
    }

    fn read(case: &mut Case, mut graphs: [Graph; 2]) -> Self {
        graphs[1].names = lettered('p', graphs[1].len());
        graphs.iter().for_each(|graph| case.graph(graph));
        let on_vertices = graphs.iter().any(|graph| graph.labels.iter().any(Option::is_some));
        let on_edges = graphs.iter().flat_map(|graph| &graph.edges).any(|e| e.label.is_some());
        let mut compare = |name, present: bool| {
            (present && !case.one_in(3)).then(|| case.option(name, "kind")).is_some()
        };
        let (vertices, edges) =
            (compare("vertex-label", on_vertices), compare("edge-label", on_edges));
        let loopless = case.one_in(2) && case.maybe_flag("ignore-loops");
        let [source, target] = graphs.map(|mut graph| {
            graph.labels.iter_mut().for_each(|label| *label = label.filter(|_| vertices));
            graph.edges.iter_mut().for_each(|edge| edge.label = edge.label.filter(|_| edges));
            if loopless { graph.loopless() } else { graph }
        });
        Self { source, target }
    }

    /// A problem whose maps keep vertex labels.
    fn define<'a>(
        &'a self,
        goal: Goal,
        value: impl Fn(&[usize]) -> Option<f64> + 'a,
    ) -> Definition<'a> {
        Definition::new(&self.source.names, self.targets(), goal, move |f| {
            require(mapped(f).all(|u| self.source.labels[u] == self.target.labels[f[u]]))?;
            value(f)
        })
    }

    fn targets(&self) -> Targets {
        Targets::Named(self.target.names.clone())
    }

    /// Each pair of mapped vertices once: in both orders only in a digraph.
    fn mapped_pairs(&self, f: &[usize]) -> impl Iterator<Item = (usize, usize)> {
        pairs(f.len())
            .filter(|&(u, v)| f[u] != NONE && f[v] != NONE && (self.source.directed || u <= v))
    }

    fn bundles(&self, f: &[usize], u: usize, v: usize) -> (Bundle, Bundle) {
        (bundle(&self.source, u, v), bundle(&self.target, f[u], f[v]))
    }

    fn all_bundles(&self, f: &[usize], fits: impl Fn(Bundle, Bundle) -> bool) -> bool {
        let mut bundles = self.mapped_pairs(f).map(|(u, v)| self.bundles(f, u, v));
        bundles.all(|(own, image)| fits(own, image))
    }

    fn is_induced(&self, f: &[usize]) -> bool {
        is_injective(f) && self.all_bundles(f, |own, image| own == image)
    }

    fn kept(&self, f: &[usize], u: usize, v: usize) -> usize {
        let (own, image) = self.bundles(f, u, v);
        shared(&own, &image)
    }

    fn common_edges(&self, f: &[usize]) -> f64 {
        self.mapped_pairs(f).map(|(u, v)| self.kept(f, u, v) as f64).sum()
    }

    /// Whether the edges that go to edges connect the mapped vertices.
    fn is_connected(&self, f: &[usize]) -> bool {
        let mut reached: Vec<_> = mapped(f).take(1).collect();
        let linked = |u, v| self.kept(f, u, v) + self.kept(f, v, u) > 0;
        while let Some(next) =
            mapped(f).find(|&v| !reached.contains(&v) && reached.iter().any(|&u| linked(u, v)))
        {
            reached.push(next);
        }
        reached.len() == mapped(f).count()
    }
}

fn isomorphism(case: &mut Case) -> Verdict {
    let [source, mut target] = labelled_graphs(case, [5, 5]);
    let n = source.len();
    if !case.one_in(5) {
        let mut order: Vec<_> = (0..n).collect();
        (0..n).for_each(|u| order.swap(u, case.below(u + 1)));
        target = source.clone();
        (0..n).for_each(|u| target.labels[order[u]] = source.labels[u]);
        target.edges.iter_mut().for_each(|edge| (edge.u, edge.v) = (order[edge.u], order[edge.v]));
        if let Some(edge) = target.edges.first_mut().filter(|_| case.one_in(3)) {
            edge.v = case.below(n);
        }
    }
    let pair = Pair::read(case, [source, target]);
    case.verify(
        pair.define(Goal::Any, |f| (n == pair.target.len() && pair.is_induced(f)).then_some(0.0)),
    )
}

fn homomorphism(case: &mut Case) -> Verdict {
    let pair = Pair::random(case, [4, 4]);
    let fits = |own: Bundle, image: Bundle| own.iter().all(|label| image.contains(label));
    case.verify(pair.define(Goal::Any, |f| pair.all_bundles(f, fits).then_some(0.0)))
}

fn subgraph(case: &mut Case) -> Verdict {
    let pair = Pair::random(case, [4, 6]);
    let induced = case.maybe_flag("induced");
    let fits = |own: Bundle, image: Bundle| shared(&own, &image) == own.len();
    case.verify(pair.define(Goal::Any, |f| {
        require(is_injective(f) && pair.all_bundles(f, fits))?;
        (!induced || pair.is_induced(f)).then_some(0.0)
    }))
}

fn common_subgraph(case: &mut Case) -> Verdict {
    let pair = Pair::random(case, [4, 5]);
    let connected = case.maybe_flag("connected");
    let value = |f: &[usize]| {
        require(pair.is_induced(f) && (!connected || pair.is_connected(f)))?;
        Some(mapped(f).count() as f64)
    };
    case.verify(pair.define(Goal::GreatestTotal, value).partial())
}

fn common_edges(case: &mut Case) -> Verdict {
    let pair = Pair::random(case, [4, 4]);
    let connected = case.maybe_flag("connected");
    let value = |f: &[usize]| {
        (is_injective(f) && (!connected || pair.is_connected(f))).then(|| pair.common_edges(f))
    };
    case.verify(pair.define(Goal::GreatestTotal, value).partial())
}

fn contact_map(case: &mut Case) -> Verdict {
    let pair = Pair::random(case, [4, 5]);
    let value = |f: &[usize]| {
        mapped(f).map(|u| f[u]).is_sorted_by(|a, b| a < b).then(|| pair.common_edges(f))
    };
    case.verify(pair.define(Goal::GreatestTotal, value).partial())
}

fn subgraph_matching(case: &mut Case) -> Verdict {
    let pair = Pair::random(case, [4, 3]);
    let Pair { source, target } = &pair;
    let value = |sets: &[usize]| {
        let all = (0..source.len()).flat_map(|u| (0..target.len()).map(move |a| (u, a)));
        let members: Vec<_> = all.filter(|&(u, a)| sets[u] >> a & 1 == 1).collect();
        for &(u, a) in &members {
            require(source.labels[u] == target.labels[a])?;
            require(members.iter().all(|&(v, b)| bundle(source, u, v) == bundle(target, a, b)))?;
        }
        Some(members.len() as f64)
    };
    let definition = Definition::new(&source.names, pair.targets(), Goal::GreatestTotal, value);
    case.verify(definition.relation())
}

/// A vertex or an edge: its label and its number.
type Item = (Option<usize>, f64);

/// The costs of editing vertices, or edges.
struct Edits {
    delete: Box<dyn Fn(Item) -> f64>,
    insert: Box<dyn Fn(Item) -> f64>,
    substitute: Box<dyn Fn(Item, Item) -> f64>,
}

impl Edits {
    fn from_options(case: &mut Case, names: [&'static str; 2]) -> Self {
        let [indel, sub] = names.map(|name| {
            let cost = case.number(0..=5);
            case.maybe(name, cost).unwrap_or(1.0)
        });
        Self {
            delete: Box::new(move |_| indel),
            insert: Box::new(move |_| indel),
            substitute: Box::new(move |old, new| if old.0 == new.0 { 0.0 } else { sub }),
        }
    }

    /// Costs by label and by number, and their entry in a file of costs.
    fn from_tables(case: &mut Case) -> (Self, serde_json::Value) {
        let [special, usual, factor, sub, listed, slope] = [(); 6].map(|()| case.number(0..=4));
        let entry = json!({
            "label": "kind",
            "delete": {"labels": {"k1": special}, "otherwise": usual},
            "insert": {"attribute": "weight", "factor": factor},
            "sub": sub,
            "table": [["k0", "k1", listed]],
            "distance": {"attributes": ["weight"], "factor": slope},
        });
        let edits = Self {
            delete: Box::new(move |old| if old.0 == Some(1) { special } else { usual }),
            insert: Box::new(move |new| factor * new.1),
            substitute: Box::new(move |old, new| match (old.0, new.0) {
                (one, other) if one == other => slope * (old.1 - new.1).abs(),
                (Some(0), Some(1)) | (Some(1), Some(0)) => listed,
                _ => sub,
            }),
        };
        (edits, entry)
    }

    /// The cheapest way to turn `old` into `new`.
    fn cheapest(&self, old: &[Item], new: &[Item]) -> f64 {
        let Some((&first, old)) = old.split_first() else {
            return new.iter().map(|&item| (self.insert)(item)).sum();
        };
        let substituted = (0..new.len()).map(|i| {
            (self.substitute)(first, new[i])
                + self.cheapest(old, &[&new[..i], &new[i + 1..]].concat())
        });
        substituted.fold((self.delete)(first) + self.cheapest(old, new), f64::min)
    }
}

fn edit_distance(case: &mut Case) -> Verdict {
    let (pair, vertices, edges);
    if case.seed > 2 && case.one_in(3) {
        let directed = case.one_in(3);
        let [source, target] = ['a', 'p'].map(|letter| {
            let graph = Graph::draw(case, 3, directed).label(case, &[Some(0), Some(1), Some(2)]);
            let mut graph = graph.weigh_edges(case, 0..=3).weigh_vertices(case, 0..=3);
            graph.names = lettered(letter, graph.len());
            case.graph(&graph);
            graph
        });
        let (vertex, edge) = (Edits::from_tables(case), Edits::from_tables(case));
        case.file_option("costs", json!({"vertex": vertex.1, "edge": edge.1}));
        (pair, vertices, edges) = (Pair { source, target }, vertex.0, edge.0);
    } else {
        pair = Pair::random(case, [4, 4]);
        vertices = Edits::from_options(case, ["vertex-indel", "vertex-sub"]);
        edges = Edits::from_options(case, ["edge-indel", "edge-sub"]);
    }
    let Pair { source, target } = &pair;
    let vertex = |graph: &Graph, u: usize| (graph.labels[u], graph.weights[u]);
    let item = |edge: &Edge| (edge.label, edge.weight);
    let value = |f: &[usize]| {
        require(is_injective(f))?;
        let mut cost = 0.0;
        for (u, &a) in f.iter().enumerate() {
            cost += match a {
                NONE => (vertices.delete)(vertex(source, u)),
                _ => (vertices.substitute)(vertex(source, u), vertex(target, a)),
            };
        }
        let is_new = |a: &usize| !f.contains(a);
        let new_vertices = (0..target.len()).filter(is_new);
        cost += new_vertices.map(|a| (vertices.insert)(vertex(target, a))).sum::<f64>();
        let lost = source.edges.iter().filter(|edge| f[edge.u] == NONE || f[edge.v] == NONE);
        cost += lost.map(|edge| (edges.delete)(item(edge))).sum::<f64>();
        let gained = target.edges.iter().filter(|edge| is_new(&edge.u) || is_new(&edge.v));
        cost += gained.map(|edge| (edges.insert)(item(edge))).sum::<f64>();
        for (u, v) in pair.mapped_pairs(f) {
            let old: Vec<_> = source.between(u, v).map(item).collect();
            let new: Vec<_> = target.between(f[u], f[v]).map(item).collect();
            cost += edges.cheapest(&old, &new);
        }
        Some(cost)
    };
    case.verify(Definition::new(&source.names, pair.targets(), Goal::LeastTotal, value).partial())
}

fn quadratic_matching(case: &mut Case) -> Verdict {
    let (left, right) = (case.size(1, 4), case.size(1, 4));
    let all = (0..left).flat_map(|u| (0..right).map(move |a| (u, a)));
    let allowed: Vec<_> = all.filter(|_| !case.one_in(3)).collect();
    let costs: Vec<_> = allowed.iter().map(|_| case.number(0..=8) - 6.0).collect();
    let linked: Vec<_> = pairs(allowed.len()).filter(|(i, j)| i != j && case.one_in(5)).collect();
    let joint = case.numbers(linked.len(), -4..=5);
    let mut text = format!("p {left} {right} {} {}\n", allowed.len(), linked.len());
    text.extend(
        allowed.iter().enumerate().map(|(i, (u, a))| format!("a {i} {u} {a} {}\n", costs[i])),
    );
    text.extend(linked.iter().zip(&joint).map(|((i, j), cost)| format!("e {i} {j} {cost}\n")));
    if case.maybe("block", "0 2").is_some() {
        text = format!("gm 0 1\np 1 1 1 0\na 0 0 0 -99\n\ngm 0 2\n{text}");
    }
    case.content("points.dd", text);
    let value = |f: &[usize]| {
        require(is_injective(f) && mapped(f).all(|u| allowed.contains(&(u, f[u]))))?;
        let chosen = |i: usize| f[allowed[i].0] == allowed[i].1;
        let single: f64 = (0..allowed.len()).filter(|&i| chosen(i)).map(|i| costs[i]).sum();
        let both = linked.iter().zip(&joint).filter(|((i, j), _)| chosen(*i) && chosen(*j));
        Some(single + both.map(|(_, cost)| cost).sum::<f64>())
    };
    let targets = Targets::Named(numbered(0, right));
    case.verify(Definition::new(&numbered(0, left), targets, Goal::LeastTotal, value).partial())
}
