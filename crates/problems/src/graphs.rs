//! Graphs and their weights, read as the common options say.

use std::borrow::Cow;

use homap_formats::{Format, Input, Parallel, RawGraph, Reading, SimpleGraph};
use homap_model::{Graph, Names, Number};

use crate::costs::is_negative;
use crate::error::usage;
use crate::{Argument, Parameter, Request, Result};

pub(crate) const GRAPH: &[Parameter] = &[Parameter::new("GRAPH", "A graph file")];
/// The attribute that holds weights unless an option names another.
pub(crate) const WEIGHT: &str = "weight";
/// Without direction or loops.
pub(crate) const PLAIN: Reading = Reading { directed: Some(false), ignore_loops: true };

impl Request {
    /// The graph at `index`; `preferred` settles doubt about its format.
    pub(crate) fn graph(&self, index: usize, preferred: &[Format]) -> Result<Cow<'_, RawGraph>> {
        if let Argument::Graph(graph) = &self.inputs[index] {
            return Ok(Cow::Borrowed(graph));
        }
        let (input, format) = self.file(index, preferred)?;
        Ok(Cow::Owned(RawGraph::read_as(&input, format)?))
    }

    /// Direction and loops as the options say; by default the file decides.
    pub(crate) fn reading(&self) -> Reading {
        let stated = self.has("directed") || self.has("undirected");
        let directed = stated.then(|| self.has("directed"));
        Reading { directed, ignore_loops: self.has("ignore-loops") }
    }

    /// Loops as the options say, and no direction.
    pub(crate) fn undirected_reading(&self) -> Reading {
        Reading { directed: Some(false), ..self.reading() }
    }

    /// The attribute that weighs edges, if one is named or the graph has the usual one.
    pub(crate) fn weight_attribute(&self, raw: &RawGraph) -> Result<Option<&str>> {
        let usual = raw.edge_attributes.get(WEIGHT).map(|_| WEIGHT);
        Ok(self.text("edge-weights")?.or(usual))
    }

    /// The weight of each edge, 1 where the file gives none.
    pub(crate) fn edge_weights(
        &self,
        simple: &SimpleGraph,
        parallel: Parallel,
    ) -> Result<Vec<Number>> {
        edge_weights(simple, self.weight_attribute(simple.raw)?, parallel)
    }

    /// The weights that `--vertex-weights` gives, or else those that the graph has.
    pub(crate) fn vertex_weights(&self, raw: &RawGraph) -> Result<Option<Vec<Number>>> {
        let attribute = |name| Ok(Some(raw.vertex_numbers(name, Some(Number::ONE))?));
        let Some(argument) = self.options.get("vertex-weights") else {
            return raw.vertex_attributes.get(WEIGHT).map_or(Ok(None), |_| attribute(WEIGHT));
        };
        match argument.text() {
            Some(name) if raw.vertex_attributes.get(name).is_some() => attribute(name),
            Some(name) if name != "-" && !std::path::Path::new(name).exists() => {
                let known = raw.vertex_attribute(name).err().map(|error| error.to_string());
                let known = known.unwrap_or_default();
                Err(usage(format!("--vertex-weights: there is no file `{name}`, and in {known}")))
            }
            _ => read_vertex_weights(&*argument.open()?, &raw.names).map(Some),
        }
    }

    /// As [`Request::vertex_weights`], but 1 by default and never negative; `what` they measure.
    pub(crate) fn vertex_amounts(&self, raw: &RawGraph, what: &str) -> Result<Vec<Number>> {
        let amounts = self.vertex_weights(raw)?.unwrap_or_else(|| vec![Number::ONE; raw.order()]);
        refuse_negative(&amounts, &raw.names, what)?;
        Ok(amounts)
    }
}

pub(crate) fn refuse_negative(amounts: &[Number], names: &Names, what: &str) -> Result<()> {
    amounts.iter().position(|&amount| is_negative(amount)).map_or(Ok(()), |u| {
        let name = names.name(u);
        Err(usage(format!("the {what} of {name} is {}, and must be at least 0", amounts[u])))
    })
}

/// The weight of each edge under `attribute`; without one, each stored edge weighs 1.
pub(crate) fn edge_weights(
    simple: &SimpleGraph,
    attribute: Option<&str>,
    parallel: Parallel,
) -> Result<Vec<Number>> {
    match attribute {
        Some(name) if !simple.raw.edges.is_empty() => Ok(simple.weights(name, parallel)?),
        _ => {
            let copies =
                |edge| if parallel == Parallel::Sum { simple.multiplicity(edge) } else { 1 };
            Ok((0..simple.graph.size()).map(|edge| Number::integer(copies(edge) as i64)).collect())
        }
    }
}

/// The value of `attribute` on each of the parallel edges that `edge` stands for.
pub(crate) fn parallel_numbers(
    simple: &SimpleGraph,
    attribute: Option<&str>,
    edge: usize,
    default: Number,
) -> Result<Vec<Number>> {
    let Some(name) = attribute else { return Ok(vec![default; simple.multiplicity(edge)]) };
    // This refuses repeats that are one edge said twice but disagree.
    let copies = simple.labels(name, edge)?.len();
    let column = simple.raw.edge_attribute(name)?;
    let number = |stored| Ok(simple.raw.edge_number(column, stored, Some(default))?);
    simple.stored(edge).take(copies).map(number).collect()
}

/// One number per vertex: in order, or each after its vertex's name.
fn read_vertex_weights(input: &Input, names: &Names) -> Result<Vec<Number>> {
    let mut lines: Vec<_> = input.lines()?.uncommented().collect();
    let is_number = |word: &str| input.place(0).number(word, "").is_ok();
    let is_heading = |line: &homap_formats::Line| {
        line.numbers().all(|word| !is_number(word) && names.find(word).is_none())
    };
    if lines.first().is_some_and(is_heading) {
        lines.remove(0);
    }
    let words = || lines.iter().flat_map(|line| line.numbers().map(|word| (line.place, word)));
    let in_pairs = lines.iter().all(|line| line.numbers().count() == 2);
    let named = (in_pairs && (lines.len() > 1 || names.len() != 2))
        || lines.iter().all(|line| line.numbers().count() >= 2)
            && words().next().is_some_and(|(_, word)| !is_number(word));
    if !named {
        let weights = words().map(|(place, word)| place.number(word, "a weight"));
        let weights = weights.collect::<homap_formats::Result<Vec<_>>>()?;
        if weights.len() != names.len() {
            let (found, order) = (weights.len(), names.len());
            return Err(input
                .error(format!("there are {found} weights for {order} vertices"))
                .into());
        }
        return Ok(weights);
    }
    let mut weights = vec![None; names.len()];
    let separates = |letter: char| letter.is_whitespace() || letter == ',' || letter == ';';
    for line in &lines {
        let text = line.text.split(" #").next().unwrap_or("").trim_end_matches(separates);
        let (name, weight) = text.rsplit_once(separates).unwrap_or((text, ""));
        let u = line.place.vertex(names, name.trim_end_matches(separates).trim_matches('"'))?;
        if weights[u].replace(line.place.number(weight, "a weight")?).is_some() {
            return Err(line.place.error(format!("{} has a weight already", names.name(u))).into());
        }
    }
    let lacking = |u| input.error(format!("there is no weight for {}", names.name(u))).into();
    weights.into_iter().enumerate().map(|(u, weight)| weight.ok_or_else(|| lacking(u))).collect()
}

/// The first vertex with a loop.
pub(crate) fn looped_vertex(graph: &Graph) -> Option<usize> {
    graph.edges().find(|(u, v)| u == v).map(|edge| edge.0)
}

/// `graph`, which has no loop, with one on each vertex after its own edges.
pub(crate) fn with_loops(graph: &Graph) -> Graph {
    let edges = graph.edges().chain((0..graph.order()).map(|u| (u, u)));
    Graph::new(graph.order(), graph.is_directed(), edges).expect("the graph had no loop")
}
