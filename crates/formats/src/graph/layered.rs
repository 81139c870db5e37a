//! PACE challenge graphs and Stallmann's layered graphs.

use homap_model::Names;
use rustc_hash::FxHashSet;

use super::named::NamedGraph;
use super::numbered::read_edges;
use crate::{Input, RawGraph, Result, limits};

fn set_place(
    graph: &mut RawGraph,
    vertex: usize,
    layer: usize,
    position: usize,
    fixed: bool,
) -> Result<()> {
    let values = [("layer", layer), ("position", position), ("fixed", usize::from(fixed))];
    values
        .into_iter()
        .try_for_each(|(name, value)| graph.set_vertex_value(name, vertex, value.into()))
}

pub(super) fn read_pace(input: &Input) -> Result<RawGraph> {
    let mut lines = input.lines()?.filter(|line| !line.is_dimacs_comment());
    let header = lines.next().ok_or_else(|| input.error("there is no `p` line"))?;
    let mut tokens = header.tokens();
    if tokens.next() != Some("p") {
        return Err(header.place.expected("a `p` line", header.text));
    }
    let layered = tokens.word("the kind of problem")? == "ocr";
    let fixed = if layered { tokens.order()? } else { 0 };
    let order = fixed + tokens.order()?;
    let size = tokens.natural("the number of edges")?;
    if layered {
        limits::within(order, limits::LAYERED_VERTICES, "vertices", header.place)?;
    }
    if layered && tokens.optional_number("the cutwidth")?.is_some() {
        // The order that attains the cutwidth is only a hint to solvers.
        for line in lines.by_ref().take(order) {
            let mut tokens = line.tokens();
            tokens.index("a vertex", 1, order)?;
            tokens.finish()?;
        }
    }
    tokens.finish()?;
    let mut graph = RawGraph::new(input.name(), Names::numbered(1, order), false);
    read_edges(&mut graph, lines)?;
    header.place.promised(size, graph.edges.len(), "edges")?;
    if !layered {
        return Ok(graph);
    }
    let within_layer = |(u, v)| (u < fixed) == (v < fixed);
    if let Some(edge) = graph.edges.iter().position(|edge| within_layer(edge.ends())) {
        return Err(graph.edge_error(edge, "an edge must join the fixed layer to the free one"));
    }
    for vertex in 0..order {
        let free = vertex.checked_sub(fixed);
        set_place(
            &mut graph,
            vertex,
            usize::from(free.is_some()),
            free.unwrap_or(vertex),
            free.is_none(),
        )?;
    }
    Ok(graph)
}

pub(super) fn read_sgf(input: &Input) -> Result<RawGraph> {
    let mut named = NamedGraph::new(input.name(), false);
    let (mut promise, mut taken) = (None, FxHashSet::default());
    for line in input.lines()?.filter(|line| !line.is_dimacs_comment()) {
        let (mut tokens, place) = (line.tokens(), line.place);
        match tokens.word("a letter")? {
            "t" if promise.is_none() && named.order() == 0 => {
                // Older files have the name only.
                if tokens.next().is_some() && tokens.peek().is_some() {
                    let counts = (tokens.order()?, tokens.natural("the number of edges")?);
                    promise = Some((place, counts, tokens.natural("the number of layers")?));
                }
            }
            "n" => {
                let vertex = named.declare(tokens.word("a vertex")?, place)?;
                let layer = tokens.index(
                    "a layer",
                    0,
                    promise.map_or(limits::VERTICES, |header| header.2),
                )?;
                let position = tokens.index("a position", 0, limits::VERTICES)?;
                if !taken.insert((layer, position)) {
                    return Err(
                        place.error(format!("position {position} of layer {layer} is taken"))
                    );
                }
                set_place(&mut named.graph, vertex, layer, position, false)?;
            }
            "e" => {
                let mut end = || named.mention(tokens.word("a vertex")?, place);
                let ends = (end()?, end()?);
                named.graph.push_edge(ends, tokens.optional_number("a weight")?, place.line)?;
            }
            _ => return Err(place.expected("an `n` or `e` line", line.text)),
        }
        tokens.finish()?;
    }
    let graph = named.finish_declared()?;
    if let Some((place, (order, size), _)) = promise {
        place.promised(order, graph.order(), "vertices")?;
        place.promised(size, graph.edges.len(), "edges")?;
    }
    Ok(graph)
}
