//! Streams of numbers that hold square matrices: QAPLIB and single-row layout.

use homap_model::Number;
use rustc_hash::FxHashSet;

use crate::{Input, Result, Tokens};

/// A square matrix.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    /// The number of rows, and of columns.
    pub order: usize,
    /// The entries, by rows.
    pub entries: Vec<Number>,
}

impl Matrix {
    /// Reads `order` rows from a stream; `what` names the matrix in errors.
    pub fn read(tokens: &mut Tokens, order: usize, what: &str) -> Result<Self> {
        Ok(Self { order, entries: tokens.numbers(order.saturating_mul(order), what)? })
    }

    /// One entry.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> Number {
        self.entries[row * self.order + column]
    }

    /// Whether the matrix equals its transpose.
    pub fn is_symmetric(&self) -> bool {
        (0..self.order).all(|u| (0..u).all(|v| self.get(u, v) == self.get(v, u)))
    }
}

/// A QAPLIB instance. Facilities and locations count from 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Qaplib {
    /// The first matrix, between facilities.
    pub flows: Matrix,
    /// The second matrix, between locations.
    pub distances: Matrix,
    /// The third matrix, if any: the cost of each facility (row) at each location (column).
    pub linear: Option<Matrix>,
}

impl Qaplib {
    /// Reads the size and two or three matrices.
    pub fn read(input: &Input) -> Result<Self> {
        let mut tokens = input.numbers()?;
        let order = tokens.order()?;
        // Some copies put the best known value and a bound beside the size.
        let beside =
            input.lines()?.uncommented().next().map_or(0, |line| line.numbers().skip(1).count());
        let below = tokens.remaining().saturating_sub(beside);
        if order > 1 && beside <= 2 && [2, 3].map(|count| count * order * order).contains(&below) {
            tokens.numbers(beside, "the first line")?;
        }
        let flows = Matrix::read(&mut tokens, order, "the first matrix")?;
        let distances = Matrix::read(&mut tokens, order, "the second matrix")?;
        let linear = tokens.peek().map(|_| Matrix::read(&mut tokens, order, "a third matrix"));
        let linear = linear.transpose()?;
        tokens.finish()?;
        Ok(Self { flows, distances, linear })
    }
}

/// A QAPLIB solution.
#[derive(Clone, Debug, PartialEq)]
pub struct QaplibSolution {
    /// The cost that the file states.
    pub cost: Number,
    /// The permutation as written, but from 0. Some published files hold its inverse.
    pub permutation: Vec<usize>,
}

impl QaplibSolution {
    /// Reads the size, the cost and a permutation that counts from 0 or 1.
    pub fn read(input: &Input) -> Result<Self> {
        let mut tokens = input.numbers()?;
        let (order, cost) = (tokens.order()?, tokens.number("the cost")?);
        let first = usize::from(!tokens.clone().any(|word| word == "0"));
        let (mut permutation, mut seen) = (Vec::new(), FxHashSet::default());
        for _ in 0..order {
            let location = tokens.index("a location", first, order)?;
            if !seen.insert(location) {
                return Err(tokens.error(format!("location {} occurs twice", location + first)));
            }
            permutation.push(location);
        }
        tokens.finish()?;
        Ok(Self { cost, permutation })
    }
}

/// A single-row layout instance. Facilities count from 1.
#[derive(Clone, Debug, PartialEq)]
pub struct RowLayout {
    /// The length of each facility.
    pub lengths: Vec<Number>,
    /// The weight of each pair, symmetric. A file's single triangle is mirrored.
    pub weights: Matrix,
}

impl RowLayout {
    /// Reads the size, the lengths and the matrix.
    pub fn read(input: &Input) -> Result<Self> {
        let mut tokens = input.numbers()?;
        let order = tokens.order()?;
        let lengths = tokens.numbers(order, "the lengths")?;
        let mut weights = Matrix::read(&mut tokens, order, "the weights")?;
        tokens.finish()?;
        let pairs = || (0..order).flat_map(|u| (0..u).map(move |v| (u, v)));
        let lower_empty = pairs().all(|(u, v)| weights.get(u, v) == Number::ZERO);
        let upper_empty = pairs().all(|(u, v)| weights.get(v, u) == Number::ZERO);
        for (u, v) in pairs() {
            let (lower, upper) = (weights.get(u, v), weights.get(v, u));
            if lower_empty {
                weights.entries[u * order + v] = upper;
            } else if upper_empty {
                weights.entries[v * order + u] = lower;
            } else if lower != upper {
                let (u, v) = (u + 1, v + 1);
                return Err(input.error(format!(
                    "the weights must be symmetric, but ({v}, {u}) is {upper} and ({u}, {v}) is {lower}"
                )));
            }
        }
        Ok(Self { lengths, weights })
    }
}
