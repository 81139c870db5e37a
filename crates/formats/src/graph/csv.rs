//! Edge lists in CSV or TSV, with or without headings.

use super::named::NamedGraph;
use crate::sheet::{Row, Sheet, is_numeric};
use crate::{Input, RawGraph, Result};

/// Pairs of headings that mean the two ends of an edge.
pub(super) const END_HEADINGS: [[&str; 2]; 13] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["sourceid", "targetid"],
    ["sourcenode", "targetnode"],
    ["from", "to"],
    ["fromid", "toid"],
    ["fromnode", "tonode"],
    ["fromnodeid", "tonodeid"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["origin", "destination"],
];
/// Pairs that are headings unless they are also the names of vertices.
const LIKELY_END_HEADINGS: [[&str; 2]; 5] =
    [["parent", "child"], ["tail", "head"], ["u", "v"], ["start", "end"], ["i", "j"]];
const WEIGHT_HEADINGS: [&str; 7] = ["weight", "cost", "distance", "dist", "length", "value", "w"];

/// The headings of an edge list.
#[derive(Clone, Copy)]
pub(crate) struct Headings {
    /// Their row, as an index in the sample.
    pub row: usize,
    /// The columns of the two ends.
    pub ends: [usize; 2],
    /// Whether known words show them, and not merely their contrast with the rows below.
    pub known: bool,
}

/// Finds the row of headings. A row whose cells recur as vertices is an edge, not a heading or title.
pub(crate) fn find_headings(sample: &[Row]) -> Option<Headings> {
    let titles = sample.iter().take_while(|row| row.filled() == 1).count();
    let fresh = |row: &Row, columns: [usize; 2]| {
        let others = sample.iter().filter(|other| other.cells != row.cells);
        let mut cells = others.flat_map(|other| &other.cells).filter(|cell| !cell.is_empty());
        !cells.any(|cell| columns.iter().any(|&at| cell == row.cell(at)))
    };
    let is_words =
        |row: &Row| !row.cells.iter().any(|cell| is_numeric(cell) || cell.parse::<f64>().is_ok());
    let mut candidates =
        sample.iter().enumerate().take(titles + 5).filter(|(_, row)| is_words(row));
    candidates.find_map(|(index, row)| {
        let (above, below) = (&sample[titles.min(index)..index], &sample[index + 1..]);
        let columns = |pair: &[&str; 2]| Some([row.column(&pair[..1])?, row.column(&pair[1..])?]);
        let found = |ends, known| Some(Headings { row: index, ends, known });
        if let Some(ends) = END_HEADINGS.iter().find_map(columns) {
            let titled = || fresh(row, ends) && above.iter().all(|title| fresh(title, [0, 1]));
            return found(ends, true).filter(|_| above.is_empty() || titled());
        }
        if index != titles {
            return None;
        }
        let above_number = |at| {
            !row.cell(at).is_empty() && below.first().is_some_and(|next| is_numeric(next.cell(at)))
        };
        let weighted = (2..row.cells.len()).any(above_number);
        if let Some(ends) = LIKELY_END_HEADINGS.iter().find_map(columns) {
            return found(ends, true).filter(|_| weighted || fresh(row, ends));
        }
        if row.column(&WEIGHT_HEADINGS).is_some_and(|at| at > 1) && weighted {
            return found([0, 1], true);
        }
        let numbered =
            above_number(0) && above_number(1) && below.iter().all(|row| is_numeric(row.cell(0)));
        found([0, 1], false)
            .filter(|_| (weighted || numbered || is_twin(row, below)) && fresh(row, [0, 1]))
    })
}

/// Whether the first cells are like `city1` and `city2`, and the names below are not.
fn is_twin(row: &Row, below: &[Row]) -> bool {
    let (first, second) = (row.heading(0), row.heading(1));
    [('1', '2'), ('a', 'b')].into_iter().any(|(one, two)| {
        first.strip_suffix(one).filter(|&stem| second.strip_suffix(two) == Some(stem)).is_some_and(
            |stem| {
                let shares = |row: &Row| (0..2).any(|at| row.heading(at).starts_with(stem));
                stem.len() > 1
                    && !is_numeric(stem)
                    && !below.is_empty()
                    && !below.iter().any(shares)
            },
        )
    })
}

pub(super) fn read(input: &Input) -> Result<RawGraph> {
    let sheet = Sheet::new(input)?;
    let sample = sheet.sample();
    let found = find_headings(&sample);
    let ends = found.map_or([0, 1], |found| found.ends);
    let headings = found.map(|found| &sample[found.row]);
    let skipped = found.map_or_else(|| titles(&sample), |found| found.row + 1);
    let width = headings.map_or(3, |row| row.cells.len());
    if let Some(row) = sample.first().filter(|row| {
        ends[1] == 1
            && row.heading(1) == "weight"
            && sample.get(1).is_some_and(|next| is_numeric(next.cell(1)))
    }) {
        return Err(row
            .place
            .error("expected columns for both ends of an edge, such as `source` and `target`"));
    }
    let mut columns = Vec::new();
    let mut weight = Some(2);
    if let Some(row) = headings {
        columns.extend((0..width).filter(|at| !ends.contains(at) && !row.cell(*at).is_empty()));
        let numeric = |at: &usize| sample[skipped..].iter().any(|row| is_numeric(row.cell(*at)));
        let only =
            columns.first().copied().filter(|&at| at == 2 && columns.len() == 1).filter(numeric);
        weight = row.column(&WEIGHT_HEADINGS).filter(|at| columns.contains(at));
        weight = weight.filter(|at| row.heading(*at) == "weight" || numeric(at)).or(only);
        if let Some(&at) = columns.iter().find(|&&at| row.cells[..at].contains(&row.cells[at])) {
            return Err(row.place.error(format!("two columns are called `{}`", row.cell(at))));
        }
        columns.retain(|&at| !row.cell(at).eq_ignore_ascii_case("weight"));
    }
    let mut named = NamedGraph::new(input.name(), false);
    for row in sheet.clone().skip(skipped) {
        let row = row?;
        if headings.is_some_and(|headings| headings.cells == row.cells && row.cells.len() > 1) {
            continue;
        }
        row.within(width)?;
        let place = row.place;
        let name = |at: usize| row.cells.get(at).filter(|cell| !cell.is_empty()).cloned();
        let ends = match ends.map(name) {
            [Some(u), Some(v)] => (named.vertex(u, place)?, named.vertex(v, place)?),
            [Some(lone), None] if row.filled() == 1 => {
                named.vertex(lone, place)?;
                continue;
            }
            _ => return Err(place.error("an edge needs both of its ends")),
        };
        let weight = weight.and_then(name).map(|cell| sheet.number(place, &cell, "a weight"));
        let edge = named.graph.push_edge(ends, weight.transpose()?, place.line)?;
        for &at in columns.iter().filter(|&&at| !row.cell(at).is_empty()) {
            let heading = headings.map_or("", |row| row.cell(at));
            named.graph.set_edge_value(heading, edge, sheet.value(place, row.cell(at)))?;
        }
    }
    let mut graph = named.finish_sorted();
    // Gephi marks arcs in a column.
    graph.directed = graph.edge_attributes.get("type").is_some_and(|column| {
        (0..graph.edges.len()).all(|edge| column.get(edge) == Some(&"Directed".into()))
    });
    Ok(graph)
}

/// How many opening rows are a title: a phrase, above names that are single words.
fn titles(sample: &[Row]) -> usize {
    let is_phrase = |row: &Row| row.cells.iter().any(|cell| cell.contains(' '));
    let titles = sample.iter().take_while(|row| row.filled() == 1 && is_phrase(row)).count();
    if titles == sample.len() || sample[titles..].iter().any(is_phrase) { 0 } else { titles }
}
