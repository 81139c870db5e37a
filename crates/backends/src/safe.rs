//! Bounds that hold whatever the solver's rounding errors were (Neumaier and Shcherbina, 2004).
//!
//! For any multipliers `y`, `c x = y (A x) + (c - y A) x`. The row bounds limit the first part and
//! the column bounds the second. Evaluating that with outward rounding gives a theorem.

use crate::{Column, Row};

/// A proved inequality: every feasible `x` has
/// `cost >= bound + sum of |reduced_costs[j]| * distance[j]`, where the distance of `x[j]` is from
/// its lower bound if the reduced cost is positive and from its upper bound if it is negative.
#[derive(Clone, Debug, PartialEq)]
pub struct SafeBound {
    /// A lower bound on the cost; minus infinity if a needed column bound is infinite.
    pub bound: f64,
    /// One for each column, rounded towards zero.
    pub reduced_costs: Vec<f64>,
    /// The multipliers really used, one for each row: those of an unusable sign became 0.
    /// Columns outside the program must be priced with these.
    pub duals: Vec<f64>,
}

/// The bound that `duals` prove. They may be any numbers; missing ones count as 0.
/// A positive multiplier uses its row's lower bound, and a negative one the upper.
///
/// # Panics
/// If a row names a column that does not exist.
pub fn safe_bound(columns: &[Column], rows: &[Row], duals: &[f64]) -> SafeBound {
    // Each reduced cost lies in its interval.
    let mut intervals: Vec<(f64, f64)> = columns.iter().map(|c| (c.cost, c.cost)).collect();
    let mut used = vec![0.0; rows.len()];
    let mut bound = 0.0;
    for ((row, &dual), used) in rows.iter().zip(duals).zip(&mut used) {
        let side = if dual > 0.0 { row.lower } else { row.upper };
        if dual == 0.0 || !dual.is_finite() || !side.is_finite() {
            continue;
        }
        *used = dual;
        bound = add_down(bound, multiply_down(dual, side));
        for &(column, coefficient) in &row.entries {
            let (low, high) = &mut intervals[column];
            *low = add_down(*low, multiply_down(-dual, coefficient));
            *high = -add_down(-*high, multiply_down(dual, coefficient));
        }
    }
    let mut reduced_costs = Vec::with_capacity(columns.len());
    for (column, &(low, high)) in columns.iter().zip(&intervals) {
        let least_at = |value: f64| multiply_down(low, value).min(multiply_down(high, value));
        let (least, reduced) = if low >= 0.0 {
            (least_at(column.lower), low)
        } else if high <= 0.0 {
            (least_at(column.upper), high)
        } else {
            (least_at(column.lower).min(least_at(column.upper)), 0.0)
        };
        bound = add_down(bound, if low <= high { least } else { f64::NEG_INFINITY });
        reduced_costs.push(reduced);
    }
    let bound = if bound.is_nan() { f64::NEG_INFINITY } else { bound };
    SafeBound { bound, reduced_costs, duals: used }
}

/// Whether `ray`, with either sign, proves that no point satisfies the rows and column bounds:
/// it does if it bounds the zero objective above zero.
///
/// # Panics
/// If a row names a column that does not exist.
pub fn proves_infeasible(columns: &[Column], rows: &[Row], ray: &[f64]) -> bool {
    let free: Vec<Column> = columns.iter().map(|&column| Column { cost: 0.0, ..column }).collect();
    let opposite: Vec<f64> = ray.iter().map(|y| -y).collect();
    [ray, &opposite].into_iter().any(|ray| safe_bound(&free, rows, ray).bound > 0.0)
}

/// The sum, rounded down. Knuth's two-sum recovers the rounding error, so exact sums stay exact.
fn add_down(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let part = sum - a;
    let error = (a - (sum - part)) + (b - part);
    if error >= 0.0 { sum } else { sum.next_down() }
}

/// The product, rounded down, with `0 * infinity = 0`.
fn multiply_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 {
        return 0.0;
    }
    let product = a * b;
    // The fused error term is exact unless it underflows.
    let at_most_true = b.abs() == 1.0 || (product.abs() > 1e-280 && a.mul_add(b, -product) >= 0.0);
    if at_most_true { product } else { product.next_down() }
}
