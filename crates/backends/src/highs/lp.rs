//! A linear program that is edited and solved again from its last basis.

use std::ptr::null_mut;

use highs_sys::{self as sys, HighsInt};

use super::{Highs, call, narrow};
use crate::linear::{require, validate_bounds, validate_entries, validate_index};
use crate::{Column, Error, Row, SafeBound, proves_infeasible, safe_bound};

/// How [`Lp::solve`] ended, in HiGHS's floating-point opinion.
/// Proofs come from [`Lp::safe_bound`] and [`Lp::proves_infeasible`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LpStatus {
    /// Solved within tolerances.
    Optimal,
    /// No feasible point was found.
    Infeasible,
    /// The cost has no lower bound, unless the program is infeasible. Never with boxed columns.
    Unbounded,
    /// The dual objective passed the cutoff.
    Cutoff,
    /// The iteration limit was reached. Solving again continues.
    IterationLimit,
    /// Numerical trouble, even from a cold start. The safe bound still holds.
    Unknown,
}

/// A simplex basis, to return to while the rows and columns are those it was taken with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Basis {
    columns: Vec<u8>,
    rows: Vec<u8>,
}

const BASIC: u8 = sys::kHighsBasisStatusBasic as u8;

impl Basis {
    /// Whether the column is basic.
    pub fn column_is_basic(&self, column: usize) -> bool {
        self.columns[column] == BASIC
    }

    /// Whether the row's slack is basic, so that deleting the row keeps the rest a basis.
    pub fn row_is_basic(&self, row: usize) -> bool {
        self.rows[row] == BASIC
    }
}

/// A minimisation solved by the simplex method, without presolve.
///
/// The values and duals of the last solve stay readable through edits: they lose the entries of
/// deleted rows and columns, and have zeros for new ones.
pub struct Lp {
    highs: Highs,
    /// The program exactly as given, which is what safe bounds speak of.
    columns: Vec<Column>,
    rows: Vec<Row>,
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    duals: Vec<f64>,
    objective: f64,
    iterations: u64,
}

impl Lp {
    /// A program with no rows or columns.
    pub fn new() -> Result<Self, Error> {
        let mut highs = Highs::new()?;
        highs.set_text(c"presolve", c"off")?;
        highs.set_text(c"solver", c"simplex")?;
        Ok(Self {
            highs,
            columns: Vec::new(),
            rows: Vec::new(),
            values: Vec::new(),
            reduced_costs: Vec::new(),
            duals: Vec::new(),
            objective: 0.0,
            iterations: 0,
        })
    }

    /// The columns, with their current costs and bounds.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The rows.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Appends columns that appear in no row yet.
    pub fn add_columns(&mut self, columns: &[Column]) -> Result<(), Error> {
        let columns: Vec<_> = columns.iter().map(|&column| (column, Vec::new())).collect();
        self.add_columns_with_entries(&columns)
    }

    /// Appends columns, each with its pairs of row and coefficient.
    pub fn add_columns_with_entries(
        &mut self,
        columns: &[(Column, Vec<(usize, f64)>)],
    ) -> Result<(), Error> {
        for (column, entries) in columns {
            column.validate()?;
            validate_entries(entries, self.rows.len())?;
        }
        self.highs.add_columns(columns.iter().map(|(column, entries)| (*column, &entries[..])))?;
        for (column, entries) in columns {
            for &(row, coefficient) in entries {
                self.rows[row].entries.push((self.columns.len(), coefficient));
            }
            self.columns.push(*column);
        }
        self.values.resize(self.columns.len(), 0.0);
        self.reduced_costs.resize(self.columns.len(), 0.0);
        Ok(())
    }

    /// Appends rows. One call with many is much cheaper than many calls.
    pub fn add_rows(&mut self, rows: impl IntoIterator<Item = Row>) -> Result<(), Error> {
        let rows: Vec<Row> = rows.into_iter().collect();
        rows.iter().try_for_each(|row| row.validate(self.columns.len()))?;
        self.highs.add_rows(&rows)?;
        self.rows.extend(rows);
        self.duals.resize(self.rows.len(), 0.0);
        Ok(())
    }

    /// Deletes the listed rows. The others keep their order and close up.
    /// The next solve is warm if the slacks of all deleted rows were basic.
    pub fn delete_rows(&mut self, rows: &[usize]) -> Result<(), Error> {
        let deleted = mask(rows, self.rows.len())?;
        let mut scratch = deleted.clone();
        call!(self.highs, Highs_deleteRowsByMask, scratch.as_mut_ptr())?;
        remove(&mut self.rows, &deleted);
        remove(&mut self.duals, &deleted);
        Ok(())
    }

    /// Deletes the listed columns. The others keep their order and close up.
    /// The next solve is warm if none of them was basic.
    pub fn delete_columns(&mut self, columns: &[usize]) -> Result<(), Error> {
        let deleted = mask(columns, self.columns.len())?;
        let mut scratch = deleted.clone();
        call!(self.highs, Highs_deleteColsByMask, scratch.as_mut_ptr())?;
        let mut renumbered = Vec::with_capacity(deleted.len());
        let mut kept = 0;
        for &flag in &deleted {
            renumbered.push(kept);
            kept += usize::from(flag == 0);
        }
        for row in &mut self.rows {
            row.entries.retain(|entry| deleted[entry.0] == 0);
            row.entries.iter_mut().for_each(|entry| entry.0 = renumbered[entry.0]);
        }
        remove(&mut self.columns, &deleted);
        remove(&mut self.values, &deleted);
        remove(&mut self.reduced_costs, &deleted);
        Ok(())
    }

    /// Changes the bounds of a column.
    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) -> Result<(), Error> {
        validate_index(column, self.columns.len())?;
        validate_bounds(lower, upper)?;
        let changed = Column { lower, upper, ..self.columns[column] };
        if changed != self.columns[column] {
            call!(self.highs, Highs_changeColBounds, narrow(column)?, lower, upper)?;
            self.columns[column] = changed;
        }
        Ok(())
    }

    /// Changes the bounds of a row.
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) -> Result<(), Error> {
        validate_index(row, self.rows.len())?;
        validate_bounds(lower, upper)?;
        call!(self.highs, Highs_changeRowBounds, narrow(row)?, lower, upper)?;
        (self.rows[row].lower, self.rows[row].upper) = (lower, upper);
        Ok(())
    }

    /// Changes the cost of a column.
    pub fn set_cost(&mut self, column: usize, cost: f64) -> Result<(), Error> {
        validate_index(column, self.columns.len())?;
        Column { cost, ..self.columns[column] }.validate()?;
        call!(self.highs, Highs_changeColCost, narrow(column)?, cost)?;
        self.columns[column].cost = cost;
        Ok(())
    }

    /// Limits the iterations of each later solve.
    pub fn set_iteration_limit(&mut self, limit: Option<u64>) -> Result<(), Error> {
        self.highs.set_integer(c"simplex_iteration_limit", limit.unwrap_or(u64::MAX))
    }

    /// Lets the dual simplex method stop once its objective exceeds `cutoff`.
    pub fn set_cutoff(&mut self, cutoff: Option<f64>) -> Result<(), Error> {
        self.highs.set_real(c"objective_bound", cutoff.unwrap_or(f64::INFINITY))
    }

    /// Chooses the primal method, which suits new columns, or the dual, which is the default.
    pub fn use_primal_simplex(&mut self, primal: bool) -> Result<(), Error> {
        self.highs.set_integer(c"simplex_strategy", if primal { 4 } else { 1 })
    }

    /// Chooses Devex pricing, whose weights cost nothing to set up after an edit, or the default
    /// steepest edge, which takes fewer iterations.
    pub fn use_devex_pricing(&mut self, devex: bool) -> Result<(), Error> {
        let strategy = if devex { c"1" } else { c"-1" };
        self.highs.set_text(c"simplex_dual_edge_weight_strategy", strategy)
    }

    /// Solves from the last basis. The call cannot be interrupted: bound it by an iteration limit.
    pub fn solve(&mut self) -> Result<LpStatus, Error> {
        self.iterations = 0;
        if self.columns.is_empty() {
            self.objective = 0.0;
            self.duals.fill(0.0);
            let feasible = self.rows.iter().all(Row::admits_zero);
            return Ok(if feasible { LpStatus::Optimal } else { LpStatus::Infeasible });
        }
        let mut status = self.run();
        if status == LpStatus::Unknown {
            call!(self.highs, Highs_clearSolver)?;
            status = self.run();
        }
        self.objective = self.highs.objective();
        if self.highs.shape() != (self.columns.len(), self.rows.len()) {
            return Err(Error::Call("an earlier edit"));
        }
        let (values, duals) = (self.values.as_mut_ptr(), self.duals.as_mut_ptr());
        let reduced_costs = self.reduced_costs.as_mut_ptr();
        let read = call!(self.highs, Highs_getSolution, values, reduced_costs, null_mut(), duals);
        // Other endings may leave no point; the older duals then still give a safe bound.
        if status == LpStatus::Optimal {
            read?;
        }
        Ok(status)
    }

    fn run(&mut self) -> LpStatus {
        let ran = call!(self.highs, Highs_run);
        self.iterations += self.highs.iterations();
        match ran.map(|()| self.highs.status()) {
            Ok(sys::MODEL_STATUS_OPTIMAL) => LpStatus::Optimal,
            Ok(sys::MODEL_STATUS_INFEASIBLE) => LpStatus::Infeasible,
            Ok(sys::MODEL_STATUS_UNBOUNDED | sys::MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE) => {
                LpStatus::Unbounded
            }
            Ok(sys::MODEL_STATUS_OBJECTIVE_BOUND) => LpStatus::Cutoff,
            Ok(sys::MODEL_STATUS_REACHED_ITERATION_LIMIT) => LpStatus::IterationLimit,
            _ => LpStatus::Unknown,
        }
    }

    /// The simplex iterations of the last solve.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// The objective where the last solve ended. A guide, not a proof.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The value of each column.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The dual of each row: positive at its lower bound, negative at its upper.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// Each column's cost less the duals times its entries, as HiGHS computed it.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.reduced_costs
    }

    /// What the last duals prove about the program as it now stands, however the solve ended.
    pub fn safe_bound(&self) -> SafeBound {
        safe_bound(&self.columns, &self.rows, &self.duals)
    }

    /// Row multipliers that should show infeasibility, after a solve that claimed it.
    pub fn dual_ray(&mut self) -> Result<Option<Vec<f64>>, Error> {
        if self.rows.is_empty() || self.highs.status() != sys::MODEL_STATUS_INFEASIBLE {
            return Ok(None);
        }
        let mut found = 0;
        let mut ray = vec![0.0; self.highs.shape().1];
        call!(self.highs, Highs_getDualRay, &raw mut found, ray.as_mut_ptr())?;
        Ok((found != 0).then_some(ray))
    }

    /// Whether the program is rigorously infeasible. Ask after [`LpStatus::Infeasible`].
    pub fn proves_infeasible(&mut self) -> bool {
        // HiGHS settles these cases without the simplex method, and so without a ray.
        let hopeless = |row: &Row| {
            let empty = row.entries.iter().all(|entry| entry.1 == 0.0);
            row.lower > row.upper || (empty && !row.admits_zero())
        };
        self.columns.iter().any(|column| column.lower > column.upper)
            || self.rows.iter().any(hopeless)
            || matches!(self.dual_ray(), Ok(Some(ray)) if proves_infeasible(&self.columns, &self.rows, &ray))
    }

    /// The current basis, if there is one.
    pub fn basis(&self) -> Option<Basis> {
        let (columns, rows) = self.highs.shape();
        let (mut columns, mut rows) = (vec![0; columns], vec![0; rows]);
        call!(self.highs, Highs_getBasis, columns.as_mut_ptr(), rows.as_mut_ptr()).ok()?;
        let pack = |statuses: Vec<HighsInt>| statuses.iter().map(|&status| status as u8).collect();
        Some(Basis { columns: pack(columns), rows: pack(rows) })
    }

    /// Starts the next solve from `basis`. Rows added since it was taken become basic, and columns
    /// added since non-basic.
    pub fn set_basis(&mut self, basis: &Basis) -> Result<(), Error> {
        let (columns, rows) = self.highs.shape();
        let fits = basis.columns.len() <= columns && basis.rows.len() <= rows;
        require(fits, "the basis belongs to a larger program")?;
        let unpack = |statuses: &[u8], count: usize, rest: HighsInt| {
            let mut statuses: Vec<HighsInt> =
                statuses.iter().map(|&status| status.into()).collect();
            statuses.resize(count, rest);
            statuses
        };
        let columns = unpack(&basis.columns, columns, sys::kHighsBasisStatusNonbasic);
        let rows = unpack(&basis.rows, rows, sys::kHighsBasisStatusBasic);
        call!(self.highs, Highs_setBasis, columns.as_ptr(), rows.as_ptr())
    }
}

/// Flags for `count` items, with a spare one so that the array is never empty.
fn mask(indices: &[usize], count: usize) -> Result<Vec<HighsInt>, Error> {
    let mut mask = vec![0; count + 1];
    for &index in indices {
        validate_index(index, count)?;
        mask[index] = 1;
    }
    Ok(mask)
}

fn remove<T>(items: &mut Vec<T>, mask: &[HighsInt]) {
    let mut flags = mask.iter();
    items.retain(|_| flags.next() == Some(&0));
}
