//! From numbers as written to exact integer costs, refusing whatever would overflow.

use homap_model::{COST_LIMIT, Cost, EdgeCost, Goal, ModelError, Number, Objective, Scale};

use crate::Result;

/// Numbers in the units of one scale.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scaled {
    pub costs: Vec<Cost>,
    pub scale: Scale,
}

impl Scaled {
    /// `numbers` at the coarsest scale that holds them.
    pub fn new(numbers: &[Number]) -> Result<Self> {
        let scale = fitting(numbers);
        Ok(Self { costs: costs(scale, numbers)?, scale })
    }

    /// A goal in which each edge pays its cost here times an entry of `table`.
    pub fn edge_goal(&self, objective: Objective, table: usize) -> Goal {
        let edge_costs = self.costs.iter().map(|&weight| EdgeCost { weight, table }).collect();
        Goal { edge_costs, ..Goal::new(objective) }
    }
}

pub(crate) fn fitting<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Scale {
    Scale::fitting(numbers.into_iter().copied())
}

/// `number` in the units of `scale`.
pub(crate) fn cost(scale: Scale, number: Number) -> Result<Cost> {
    limited(i128::from(scale.cost(number)?))
}

pub(crate) fn costs<'a>(
    scale: Scale,
    numbers: impl IntoIterator<Item = &'a Number>,
) -> Result<Vec<Cost>> {
    numbers.into_iter().map(|&number| cost(scale, number)).collect()
}

/// `value` as a cost. A few such costs can be added without overflow.
pub(crate) fn limited(value: i128) -> Result<Cost> {
    if value.abs() > i128::from(COST_LIMIT) {
        return Err(ModelError::Overflow.into());
    }
    Ok(value as Cost)
}

pub(crate) fn sum(costs: impl IntoIterator<Item = Cost>) -> Result<Cost> {
    limited(costs.into_iter().map(i128::from).sum())
}

/// The scale of products of two factors, joined with that of `others` which are added to them.
/// The first scale returned is for the first factor, made finer if the others need it.
pub(crate) fn product_scales(first: Scale, second: Scale, others: Scale) -> (Scale, Scale) {
    let decimals = first.decimals.max(others.decimals.saturating_sub(second.decimals));
    let first = Scale { decimals, rounded: first.rounded || others.rounded };
    (first, first.times(second))
}

/// `exact` on both numbers in common units, unless that overflows; then `rounded`.
fn combined(
    numbers: [Number; 2],
    exact: fn(Scale, Cost, Cost) -> Option<Number>,
    rounded: fn(f64, f64) -> f64,
) -> Number {
    let scale = Some(fitting(&numbers)).filter(|scale| !scale.rounded);
    let [first, second] = numbers;
    scale
        .and_then(|scale| exact(scale, scale.cost(first).ok()?, scale.cost(second).ok()?))
        .unwrap_or(Number::Approximate(rounded(first.to_float(), second.to_float())))
}

pub(crate) fn plus(first: Number, second: Number) -> Number {
    combined([first, second], |scale, x, y| Some(scale.number(x.checked_add(y)?)), |x, y| x + y)
}

pub(crate) fn apart(first: Number, second: Number) -> Number {
    let exact = |scale: Scale, x: Cost, y| Some(scale.number(x.abs_diff(y).try_into().ok()?));
    combined([first, second], exact, |x, y| (x - y).abs())
}

pub(crate) fn times(first: Number, second: Number) -> Number {
    let exact = |scale: Scale, x: Cost, y| {
        let product = scale.times(scale).number(x.checked_mul(y)?);
        (fitting([&product]).decimals <= 2 * Scale::ROUNDED.decimals).then_some(product)
    };
    combined([first, second], exact, |x, y| x * y)
}

pub(crate) fn is_negative(number: Number) -> bool {
    number.to_float() < 0.0
}
