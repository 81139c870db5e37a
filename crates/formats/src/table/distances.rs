//! Square tables: distances, or the adjacency matrix of a graph.

use homap_model::{Names, Number};

use crate::error::quoted;
use crate::sheet::{Row, Sheet, is_numeric};
use crate::{Input, RawGraph, Result};

/// A square table, with or without names along its top and side.
#[derive(Clone, Debug)]
pub struct DistanceTable {
    /// The names of the rows and columns; from 1 if the table has none.
    pub names: Names,
    /// The entries by rows; `None` where there is no connection. A single triangle is mirrored.
    pub entries: Vec<Option<Number>>,
}

/// Whether `cell` says that there is no connection.
fn is_gap(cell: &str) -> bool {
    ["", "-", "inf", "infinity", "\u{221e}"].iter().any(|gap| cell.eq_ignore_ascii_case(gap))
}

fn is_entry(cell: &str) -> bool {
    is_numeric(cell) || is_gap(cell)
}

/// The rows of entries, and the names around them.
pub(crate) struct Layout<'r, 'a> {
    pub rows: &'r [Row<'a>],
    /// The row of names, and the column in which they start.
    pub top: Option<(&'r Row<'a>, usize)>,
    /// Whether each row opens with a name.
    pub side: bool,
    /// The size that a line above the table states.
    stated: Option<(&'r Row<'a>, usize)>,
}

impl<'r, 'a> Layout<'r, 'a> {
    pub fn of(mut rows: &'r [Row<'a>]) -> Self {
        let mut stated = None;
        while let [first, second, ..] = rows {
            let lone = first.cells.len() == 1;
            let size = first.cell(0).parse().ok().filter(|&size| lone && size > 0);
            let prose = first.cells.iter().any(|cell| !is_entry(cell))
                && (lone || first.cells.len() + 1 < second.cells.len());
            // A lone name may also open a lower triangle, whose rows grow by one.
            let triangle = lone && second.cells.len() == 2 && !is_entry(second.cell(0));
            if triangle || (size.is_none() && !prose) {
                break;
            }
            stated = size.map(|size| (first, size)).or(stated);
            rows = &rows[1..];
        }
        let named_rows =
            |rows: &[Row]| !rows.is_empty() && rows.iter().all(|row| !is_entry(row.cell(0)));
        let Some((first, below)) = rows.split_first() else {
            return Self { rows, top: None, side: false, stated };
        };
        let width = first.cells.len();
        let echoed = |start: usize| {
            width == start + below.len()
                && below.iter().zip(start..).all(|(row, at)| row.cell(0) == first.cell(at))
        };
        let counts_from =
            |start: usize| (0..width).all(|at| first.cell(at).parse() == Ok(start + at));
        let worded = first.cells.iter().skip(1).any(|cell| !is_entry(cell));
        let cornered = !is_numeric(first.cell(0)) && width > 1 && echoed(1);
        let (top, side) = if cornered {
            (Some(1), true)
        } else if worded {
            let side = named_rows(below);
            let corner =
                first.cell(0).is_empty() || below.iter().all(|row| row.cell(0) != first.cell(0));
            (Some(usize::from(side && corner)), side)
        } else if below.len() == width && width > 1 && (counts_from(0) || counts_from(1)) {
            (Some(0), false)
        } else {
            (None, named_rows(rows))
        };
        let rows = if top.is_some() { below } else { rows };
        Self { rows, top: top.map(|start| (first, start)), side, stated }
    }

    /// The entries that a row spells out.
    pub fn entries<'c>(&self, row: &'c Row<'a>) -> &'c [std::borrow::Cow<'a, str>] {
        &row.cells[usize::from(self.side)..]
    }

    /// Checks that the rows make a square or a lower triangle.
    pub fn check(&self) -> Result<()> {
        let order = self.rows.len();
        if let Some((row, size)) = self.stated {
            row.place.promised(size, order, "rows")?;
        }
        if let Some((row, start)) = self.top {
            row.place.promised(row.cells.len() - start, order, "rows")?;
        }
        let widths = || self.rows.iter().map(|row| self.entries(row).len());
        if order > 2 && (widths().eq(0..order) || widths().eq(1..=order)) {
            return Ok(());
        }
        let wrong = |row: &&Row<'a>| {
            self.entries(row).len() > order || row.width < order + usize::from(self.side)
        };
        match self.rows.iter().find(wrong) {
            None => Ok(()),
            Some(row) => Err(row.place.error(format!(
                "the row has {} entries but the matrix has {order} rows; if this is no matrix, \
                 name its format with --format",
                self.entries(row).len()
            ))),
        }
    }

    fn names(&self, input: &Input) -> Result<Names> {
        let names = match self.top {
            Some((row, start)) => row.cells[start..].iter().map(|cell| cell.to_string()).collect(),
            None if self.side => self.rows.iter().map(|row| row.cell(0).to_owned()).collect(),
            None => return Ok(Names::numbered(1, self.rows.len())),
        };
        let place = self.top.map_or(input.place(0), |top| top.0.place);
        Names::listed(names).map_err(|name| place.error(format!("{} occurs twice", quoted(&name))))
    }
}

impl DistanceTable {
    /// Reads a table.
    pub fn read(input: &Input) -> Result<Self> {
        Self::read_with_lines(input).map(|read| read.0)
    }

    /// The table, and the line of each row.
    fn read_with_lines(input: &Input) -> Result<(Self, Vec<usize>)> {
        let sheet = Sheet::new(input)?;
        let rows: Vec<_> = sheet.clone().collect::<Result<_>>()?;
        let layout = Layout::of(&rows);
        layout.check()?;
        let names = layout.names(input)?;
        let order = names.len();
        let (mut entries, mut lines) = (vec![None; order * order], vec![0; order]);
        let (mut lower, mut upper) = (false, false);
        for (index, row) in layout.rows.iter().enumerate() {
            let u = if layout.side { row.place.vertex(&names, row.cell(0))? } else { index };
            if std::mem::replace(&mut lines[u], row.place.line) != 0 {
                return Err(row.place.error(format!("{} has two rows", quoted(row.cell(0)))));
            }
            for (v, cell) in layout.entries(row).iter().enumerate() {
                lower |= v < u && !cell.is_empty();
                upper |= v > u && !cell.is_empty();
                if !is_gap(cell) {
                    entries[u * order + v] = Some(sheet.number(row.place, cell, "an entry")?);
                }
            }
        }
        if !(lower && upper) {
            for (u, v) in (0..order).flat_map(|u| (0..order).map(move |v| (u, v))) {
                entries[u * order + v] = entries[u * order + v].or(entries[v * order + u]);
            }
        }
        Ok((Self { names, entries }, lines))
    }

    /// The entry from `u` to `v`.
    #[inline]
    pub fn get(&self, u: usize, v: usize) -> Option<Number> {
        self.entries[u * self.names.len() + v]
    }

    /// Whether the table equals its transpose.
    pub fn is_symmetric(&self) -> bool {
        (0..self.names.len()).all(|u| (0..u).all(|v| self.get(u, v) == self.get(v, u)))
    }

    /// Reads a table as a graph with an edge for each entry that is not 0.
    pub(crate) fn read_graph(input: &Input) -> Result<RawGraph> {
        let (table, lines) = Self::read_with_lines(input)?;
        let symmetric = table.is_symmetric();
        let weighted = table
            .entries
            .iter()
            .flatten()
            .any(|entry| ![Number::ZERO, Number::ONE].contains(entry));
        let mut graph = RawGraph::new(input.name(), table.names.clone(), !symmetric);
        graph.symmetric = symmetric;
        for (u, &line) in lines.iter().enumerate() {
            for v in if symmetric { u } else { 0 }..lines.len() {
                if let Some(entry) = table.get(u, v).filter(|&entry| entry != Number::ZERO) {
                    graph.push_edge((u, v), weighted.then_some(entry), line)?;
                }
            }
        }
        Ok(graph)
    }
}
