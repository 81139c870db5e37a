//! Columns and rows, shared by linear and mixed-integer programs.

use crate::Error;

/// HiGHS refuses coefficients from this size on, and treats far larger bounds as infinite.
const LARGEST: f64 = 1e15;

/// A variable: its cost and its bounds, which may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Column {
    /// The objective coefficient.
    pub cost: f64,
    /// The least value.
    pub lower: f64,
    /// The greatest value.
    pub upper: f64,
}

impl Column {
    /// A variable between 0 and 1.
    pub fn unit(cost: f64) -> Self {
        Self { cost, lower: 0.0, upper: 1.0 }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        validate_coefficient(self.cost)?;
        validate_bounds(self.lower, self.upper)
    }
}

/// The constraint `lower <= sum of coefficient * column <= upper`.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// The least value, or minus infinity.
    pub lower: f64,
    /// The greatest value, or infinity.
    pub upper: f64,
    /// Pairs of column and coefficient, in any order. Repeats of a column add up.
    pub entries: Vec<(usize, f64)>,
}

impl Row {
    /// The row `entries <= upper`.
    pub fn at_most(entries: Vec<(usize, f64)>, upper: f64) -> Self {
        Self { lower: f64::NEG_INFINITY, upper, entries }
    }

    /// The row `entries >= lower`.
    pub fn at_least(entries: Vec<(usize, f64)>, lower: f64) -> Self {
        Self { lower, upper: f64::INFINITY, entries }
    }

    /// The row `entries = value`.
    pub fn equal(entries: Vec<(usize, f64)>, value: f64) -> Self {
        Self { lower: value, upper: value, entries }
    }

    /// The sum at `values`, which holds one number for each column.
    pub fn activity(&self, values: &[f64]) -> f64 {
        self.entries.iter().map(|&(column, coefficient)| coefficient * values[column]).sum()
    }

    pub(crate) fn validate(&self, columns: usize) -> Result<(), Error> {
        validate_bounds(self.lower, self.upper)?;
        validate_entries(&self.entries, columns)
    }

    /// Whether the row holds when every variable is 0.
    pub(crate) fn admits_zero(&self) -> bool {
        self.lower <= 0.0 && 0.0 <= self.upper
    }
}

pub(crate) fn validate_coefficient(value: f64) -> Result<(), Error> {
    require(value.abs() < LARGEST, "a coefficient is too large or not a number")
}

/// Crossed bounds are allowed: they make the program infeasible.
pub(crate) fn validate_bounds(lower: f64, upper: f64) -> Result<(), Error> {
    let usable = |bound: f64, infinite: f64| bound == infinite || bound.abs() < 1e19;
    require(
        usable(lower, f64::NEG_INFINITY) && usable(upper, f64::INFINITY),
        "a bound is too large or not a number",
    )
}

pub(crate) fn validate_entries(entries: &[(usize, f64)], count: usize) -> Result<(), Error> {
    entries.iter().try_for_each(|&(index, coefficient)| {
        validate_index(index, count)?;
        validate_coefficient(coefficient)
    })
}

pub(crate) fn validate_index(index: usize, count: usize) -> Result<(), Error> {
    require(index < count, "no such row or column")
}

pub(crate) fn require(holds: bool, otherwise: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Invalid(otherwise)) }
}
