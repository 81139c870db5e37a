//! Decimal numbers as files write them, and the fixed-point scale that makes them integers.

use std::fmt;
use std::str::FromStr;

use crate::Cost;

/// Decimals kept of a number that has no finite decimal form.
const ROUNDED_DECIMALS: u32 = 9;
/// The most decimals an exact number can have: a higher power of ten overflows.
const MOST_DECIMALS: u32 = 18;
/// Fractions this long are printed floating point, whose last digits mean nothing.
const FLOAT_DIGITS: usize = 16;

/// A finite number that stays exact if it was written as an integer or a decimal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// `units / 10^decimals`, with no trailing zero among the decimals.
    Exact {
        /// The digits, read as an integer.
        units: i64,
        /// How many digits follow the point.
        decimals: u32,
    },
    /// The result of floating-point arithmetic.
    Approximate(f64),
}

/// Why a number cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    /// The text is not a number, or is infinite.
    #[error("`{0}` is not a finite number")]
    NotFinite(String),
    /// The number does not fit 64 bits at the needed precision.
    #[error("{0} is too large to hold exactly with {1} decimals")]
    TooLarge(String, u32),
}

impl Number {
    /// Zero.
    pub const ZERO: Self = Self::integer(0);
    /// One.
    pub const ONE: Self = Self::integer(1);

    /// An integer.
    pub const fn integer(units: i64) -> Self {
        Self::Exact { units, decimals: 0 }
    }

    /// `units / 10^decimals`.
    pub fn decimal(mut units: i64, mut decimals: u32) -> Self {
        while decimals > 0 && units % 10 == 0 {
            (units, decimals) = (units / 10, decimals - 1);
        }
        Self::Exact { units, decimals }
    }

    /// A float, exact if its shortest decimal form is short, as that of 0.1 is.
    pub fn from_float(value: f64) -> Result<Self, NumberError> {
        format!("{value:e}").parse()
    }

    /// The nearest float.
    pub fn to_float(self) -> f64 {
        match self {
            Self::Exact { units, decimals } => units as f64 / 10f64.powi(decimals as i32),
            Self::Approximate(value) => value,
        }
    }

    /// The value, if it is an integer.
    pub fn to_integer(self) -> Option<i64> {
        match self {
            Self::Exact { units, decimals: 0 } => Some(units),
            _ => None,
        }
    }
}

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Self::integer(value)
    }
}

impl FromStr for Number {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        if let Ok(units) = text.parse() {
            return Ok(Self::integer(units));
        }
        match text.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(exact(text).unwrap_or(Self::Approximate(value))),
            _ => Err(NumberError::NotFinite(text.to_owned())),
        }
    }
}

/// The exact value of well-formed `text`, unless it is too long to be meant exactly.
fn exact(text: &str) -> Option<Number> {
    let (digits, exponent) = match text.split_once(['e', 'E']) {
        Some((digits, exponent)) => (digits, exponent.parse::<i16>().ok()?),
        None => (text, 0),
    };
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let fraction = fraction.trim_end_matches('0');
    let mut units: i64 = 0;
    for digit in whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit) {
        units = units.checked_mul(10)?.checked_add(i64::from(digit - b'0'))?;
    }
    let Some(magnitude) = units.checked_ilog10() else { return Some(Number::ZERO) };
    let units = if whole.starts_with('-') { -units } else { units };
    let decimals = fraction.len() as i64 - i64::from(exponent);
    let Ok(decimals) = u32::try_from(decimals) else {
        return Some(Number::integer(units.checked_mul(10i64.checked_pow(-decimals as u32)?)?));
    };
    let printed_float = magnitude as usize + 1 >= FLOAT_DIGITS && decimals > ROUNDED_DECIMALS;
    (decimals <= MOST_DECIMALS && !printed_float).then(|| Number::decimal(units, decimals))
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Exact { units, decimals: 0 } => write!(formatter, "{units}"),
            Self::Exact { units, decimals } => {
                let width = decimals as usize + 1;
                let digits = format!("{:0width$}", units.unsigned_abs());
                let (whole, fraction) = digits.split_at(digits.len() - decimals as usize);
                write!(formatter, "{}{whole}.{fraction}", if units < 0 { "-" } else { "" })
            }
            Self::Approximate(value) => write!(formatter, "{value:?}"),
        }
    }
}

/// The fixed point at which numbers become integer costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scale {
    /// One unit of cost is `10^-decimals`.
    pub decimals: u32,
    /// Whether some number had to be rounded to a unit.
    pub rounded: bool,
}

impl Scale {
    /// The scale of integers.
    pub const INTEGER: Self = Self { decimals: 0, rounded: false };
    /// The scale of numbers with no finite decimal form.
    pub const ROUNDED: Self = Self { decimals: ROUNDED_DECIMALS, rounded: true };

    /// The coarsest scale that holds all of `numbers`.
    pub fn fitting(numbers: impl IntoIterator<Item = Number>) -> Self {
        numbers.into_iter().fold(Self::INTEGER, |scale, number| {
            scale.join(match number {
                Number::Exact { decimals, .. } => Self { decimals, rounded: false },
                Number::Approximate(_) => Self::ROUNDED,
            })
        })
    }

    /// A scale that holds the numbers of both.
    pub fn join(self, other: Self) -> Self {
        if self.rounded || other.rounded {
            // Once one number is rounded, finer digits of the others add no accuracy.
            return Self::ROUNDED;
        }
        Self { decimals: self.decimals.max(other.decimals), rounded: false }
    }

    /// The scale of products of a number of each.
    pub fn times(self, other: Self) -> Self {
        Self { decimals: self.decimals + other.decimals, rounded: self.rounded || other.rounded }
    }

    /// `number` in units, rounded to the nearest if the scale is coarser.
    pub fn cost(self, number: Number) -> Result<Cost, NumberError> {
        match number {
            Number::Exact { decimals, .. } if decimals <= self.decimals => self.floor(number),
            _ => self.in_units(number, f64::round),
        }
    }

    /// The most units that do not exceed `number`.
    pub fn floor(self, number: Number) -> Result<Cost, NumberError> {
        let Number::Exact { units, decimals } = number else {
            return self.in_units(number, f64::floor);
        };
        match self.decimals.checked_sub(decimals) {
            Some(shift) => 10i64.checked_pow(shift).and_then(|factor| units.checked_mul(factor)),
            None => 10i64.checked_pow(decimals - self.decimals).map(|step| units.div_euclid(step)),
        }
        .ok_or_else(|| NumberError::TooLarge(number.to_string(), self.decimals))
    }

    /// The fewest units that reach `number`.
    pub fn ceiling(self, number: Number) -> Result<Cost, NumberError> {
        match number {
            Number::Exact { decimals, .. } => {
                Ok(self.floor(number)? + Cost::from(decimals > self.decimals))
            }
            Number::Approximate(_) => self.in_units(number, f64::ceil),
        }
    }

    /// The number that `cost` units stand for.
    pub fn number(self, cost: Cost) -> Number {
        Number::decimal(cost, self.decimals)
    }

    fn in_units(self, number: Number, round: fn(f64) -> f64) -> Result<Cost, NumberError> {
        let units = round(number.to_float() * 10f64.powi(self.decimals as i32));
        if units.abs() < Cost::MAX as f64 {
            Ok(units as Cost)
        } else {
            Err(NumberError::TooLarge(number.to_string(), self.decimals))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        text.parse().unwrap()
    }

    #[test]
    fn decimals_are_exact_and_print_as_written() {
        for text in ["0", "-7", "0.1", "-0.825", "1000000000.000001", "9007199254740993"] {
            assert_eq!(number(text).to_string(), text);
        }
        assert_eq!(number("2.50e+03"), Number::integer(2500));
        assert_eq!(number("-.5"), Number::decimal(-5, 1));
        assert_eq!(number("100e-2"), Number::ONE);
        assert_eq!(Number::from_float(0.1), Ok(Number::decimal(1, 1)));
    }

    #[test]
    fn printed_floats_are_approximate_and_infinities_refused() {
        assert_eq!(number("0.30000000000000004"), Number::Approximate(0.1 + 0.2));
        assert_eq!(number("1e-40"), Number::Approximate(1e-40));
        for text in ["inf", "NaN", "1e999", "", "1,5"] {
            assert!(text.parse::<Number>().is_err(), "{text}");
        }
    }

    #[test]
    fn scales_round_in_the_stated_direction_and_refuse_overflow() {
        let scale = Scale::fitting([number("0.5"), number("3")]);
        assert_eq!(scale.cost(number("3")), Ok(30));
        assert_eq!(scale.floor(number("-0.25")), Ok(-3));
        assert_eq!(scale.ceiling(number("-0.25")), Ok(-2));
        assert!(scale.cost(Number::integer(i64::MAX)).is_err());
        assert!(scale.cost(number("1e30")).is_err());
    }
}
