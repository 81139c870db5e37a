//! Sparse quadratic matching in the `.dd` format (Torresani, Kolmogorov and Rother, 2008).

use homap_model::Number;
use rustc_hash::FxHashSet;

use crate::{Input, Line, Result};

/// The matching problem between two sets of points, which count from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Dd {
    /// The graphs named by the block's `gm X Y` line, if it has one.
    pub graphs: Option<(usize, usize)>,
    /// The number of points on the left.
    pub left: usize,
    /// The number of points on the right.
    pub right: usize,
    /// The allowed assignments, all different, by their id.
    pub assignments: Vec<DdAssignment>,
    /// Costs on pairs of assignments, as listed; those on the same pair add up.
    pub pairs: Vec<DdPair>,
}

/// A left point that may go to a right point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DdAssignment {
    /// The left point.
    pub left: usize,
    /// The right point.
    pub right: usize,
    /// The cost of choosing it.
    pub cost: Number,
}

/// The cost of choosing two assignments together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DdPair {
    /// The id of one assignment.
    pub first: usize,
    /// The id of the other.
    pub second: usize,
    /// The cost of choosing both.
    pub cost: Number,
}

fn letter<'a>(line: &Line<'a>) -> &'a str {
    line.tokens().next().unwrap_or("")
}

impl Dd {
    /// Reads a file with one block.
    pub fn read(input: &Input) -> Result<Self> {
        input.only(Self::read_all(input)?, "matching problem")
    }

    /// Reads every block; there is at least one. If there are several, each has its `graphs`.
    pub fn read_all(input: &Input) -> Result<Vec<Self>> {
        let mut lines = input.lines()?.filter(|line| !line.is_dimacs_comment()).peekable();
        let mut blocks = Vec::new();
        let mut seen = FxHashSet::default();
        while blocks.is_empty() || lines.peek().is_some() {
            let mut graphs = None;
            if let Some(line) = lines.next_if(|line| letter(line) == "gm") {
                let mut tokens = line.tokens();
                tokens.next();
                let (first, second) = (tokens.natural("a graph")?, tokens.natural("a graph")?);
                tokens.finish()?;
                if first == second || !seen.insert((first.min(second), first.max(second))) {
                    return Err(line.place.expected("a new pair of different graphs", line.text));
                }
                if seen.len() <= blocks.len() {
                    return Err(tokens.error("the first block has no `gm X Y` line"));
                }
                graphs = Some((first, second));
            }
            let header =
                lines.next().ok_or_else(|| input.error("the file ends before a `p` line"))?;
            let body = std::iter::from_fn(|| lines.next_if(|line| letter(line) != "gm"));
            blocks.push(Self { graphs, ..Self::read_block(header, body)? });
        }
        Ok(blocks)
    }

    fn read_block<'a>(header: Line, body: impl Iterator<Item = Line<'a>>) -> Result<Self> {
        let mut tokens = header.tokens();
        if tokens.next() != Some("p") {
            return Err(header.place.expected("the line `p N0 N1 A E`", header.text));
        }
        let (left, right) = (tokens.order()?, tokens.order()?);
        let ids = tokens.natural("the number of assignments")?;
        let size = tokens.natural("the number of pairs")?;
        tokens.finish()?;
        let (mut assignments, mut pairs) = (Vec::new(), Vec::new());
        let (mut seen_ids, mut seen_points) = (FxHashSet::default(), FxHashSet::default());
        for line in body {
            let mut tokens = line.tokens();
            match tokens.word("a letter")? {
                "a" => {
                    let id = tokens.index("an assignment", 0, ids)?;
                    let left = tokens.index("a left point", 0, left)?;
                    let right = tokens.index("a right point", 0, right)?;
                    if !seen_ids.insert(id) || !seen_points.insert((left, right)) {
                        return Err(tokens.error("this repeats an earlier assignment or its id"));
                    }
                    assignments
                        .push((id, DdAssignment { left, right, cost: tokens.number("a cost")? }));
                }
                "e" => {
                    let first = tokens.index("an assignment", 0, ids)?;
                    let second = tokens.index("an assignment", 0, ids)?;
                    pairs.push(DdPair { first, second, cost: tokens.number("a cost")? });
                }
                // Coordinates and neighbours are hints to a solver and carry no cost.
                "i0" | "i1" | "n0" | "n1" => continue,
                _ => return Err(line.place.expected("an `a` or `e` line", line.text)),
            }
            tokens.finish()?;
        }
        header.place.promised(ids, assignments.len(), "assignments")?;
        header.place.promised(size, pairs.len(), "pairs")?;
        assignments.sort_unstable_by_key(|entry| entry.0);
        let assignments = assignments.into_iter().map(|entry| entry.1).collect();
        Ok(Self { graphs: None, left, right, assignments, pairs })
    }
}
