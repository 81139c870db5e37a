//! Linear expressions with integer coefficients.

use std::ops::{Add, AddAssign, Mul, Sub};

use homap_model::Cost;

/// A variable of the program being built, by number.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column(pub usize);

/// A constant plus multiples of variables, which may repeat.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sum {
    pub terms: Vec<(usize, Cost)>,
    pub constant: Cost,
}

impl Sum {
    pub fn push(&mut self, column: Column, coefficient: Cost) {
        if coefficient != 0 {
            self.terms.push((column.0, coefficient));
        }
    }

    pub fn is_constant(&self) -> bool {
        self.terms.is_empty()
    }

    /// The negation of an expression that is 0 or 1.
    pub fn complement(self) -> Self {
        self * -1 + 1
    }

    /// Sorts the terms, adds up repeats and drops zeros.
    pub fn merge(&mut self) {
        self.terms.sort_unstable_by_key(|term| term.0);
        self.terms.dedup_by(|next, kept| {
            let repeated = next.0 == kept.0;
            if repeated {
                kept.1 += next.1;
            }
            repeated
        });
        self.terms.retain(|term| term.1 != 0);
    }
}

impl From<Cost> for Sum {
    fn from(constant: Cost) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl From<Column> for Sum {
    fn from(column: Column) -> Self {
        Self { terms: vec![(column.0, 1)], constant: 0 }
    }
}

impl From<&Sum> for Sum {
    fn from(sum: &Sum) -> Self {
        sum.clone()
    }
}

impl<T: Into<Sum>> AddAssign<T> for Sum {
    fn add_assign(&mut self, other: T) {
        let other = other.into();
        self.terms.extend(other.terms);
        self.constant += other.constant;
    }
}

impl<T: Into<Sum>> Add<T> for Sum {
    type Output = Sum;

    fn add(mut self, other: T) -> Sum {
        self += other;
        self
    }
}

impl<T: Into<Sum>> Sub<T> for Sum {
    type Output = Sum;

    fn sub(self, other: T) -> Sum {
        self + other.into() * -1
    }
}

impl Mul<Cost> for Sum {
    type Output = Sum;

    fn mul(mut self, factor: Cost) -> Sum {
        if factor == 0 {
            return Sum::default();
        }
        self.terms.iter_mut().for_each(|term| term.1 *= factor);
        self.constant *= factor;
        self
    }
}

impl<T: Into<Sum>> Add<T> for Column {
    type Output = Sum;

    fn add(self, other: T) -> Sum {
        Sum::from(self) + other
    }
}

impl<T: Into<Sum>> Sub<T> for Column {
    type Output = Sum;

    fn sub(self, other: T) -> Sum {
        Sum::from(self) - other
    }
}

impl Mul<Cost> for Column {
    type Output = Sum;

    fn mul(self, factor: Cost) -> Sum {
        Sum::from(self) * factor
    }
}

impl<T: Into<Sum>> FromIterator<T> for Sum {
    fn from_iter<I: IntoIterator<Item = T>>(parts: I) -> Self {
        parts.into_iter().fold(Self::default(), Add::add)
    }
}
