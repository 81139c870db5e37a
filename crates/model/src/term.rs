//! Summands that no edge can carry: on three or more vertices, or on relative order.

use std::sync::Arc;

use crate::Cost;

/// The entry of a [`Tensor`] that makes its tuple illegal.
pub const FORBIDDEN: Cost = Cost::MAX;

/// A table with any number of indices, the last changing fastest; 0 outside it.
#[derive(Clone, Debug)]
pub struct Tensor {
    /// The number of values of each index.
    pub sides: Vec<usize>,
    /// The entries, some of which may be [`FORBIDDEN`].
    pub values: Vec<Cost>,
}

impl Tensor {
    /// The entry for one image per index.
    #[inline]
    pub fn get(&self, images: impl IntoIterator<Item = usize>) -> Cost {
        let mut cell = 0;
        for (image, &side) in images.into_iter().zip(&self.sides) {
            if image >= side {
                return 0;
            }
            cell = cell * side + image;
        }
        self.values[cell]
    }
}

/// The point of a vertex from which [`Term::Spacing`] measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// Where it begins.
    Start,
    /// Its middle. Lengths must be even, which a finer scale can arrange.
    Centre,
}

/// A summand of a total. Whatever involves an unmapped vertex adds nothing.
#[derive(Clone, Debug)]
pub enum Term {
    /// `weight` times the tensor's entry at the images of `scope`, where vertices may repeat.
    /// A [`FORBIDDEN`] entry is illegal whatever the weight.
    Factor {
        /// One source vertex per index of the tensor.
        scope: Vec<usize>,
        /// The factor.
        weight: Cost,
        /// The table, which many terms may share.
        tensor: Arc<Tensor>,
    },
    /// For each `(u, v, cost)`: `cost` if the image of `u` is strictly before that of `v`.
    Precedences(Vec<(usize, usize, Cost)>),
    /// For each two of these `(u, p, weight)` and `(v, q, weight)`: the product of their weights
    /// if the images of `u` and `v` are strictly in the opposite order to those of `p` and `q`.
    Crossings(Vec<(usize, usize, Cost)>),
    /// The vertices lie side by side: each starts at the total length of those with an earlier
    /// image. Each `(u, v, weight)` costs its weight times the distance between their anchors.
    Spacing {
        /// One length, at least 0, per source vertex.
        lengths: Vec<Cost>,
        /// Where distances are measured from.
        anchor: Anchor,
        /// The pairs that pay for their distance.
        pairs: Vec<(usize, usize, Cost)>,
    },
}

impl Term {
    /// The source vertices whose images the term reads, some perhaps more than once.
    pub fn scope(&self) -> Vec<usize> {
        match self {
            Self::Factor { scope, .. } => scope.clone(),
            Self::Precedences(pairs) | Self::Crossings(pairs) => {
                pairs.iter().flat_map(|&(u, v, _)| [u, v]).collect()
            }
            Self::Spacing { lengths, pairs, .. } => {
                (0..lengths.len()).chain(pairs.iter().flat_map(|&(u, v, _)| [u, v])).collect()
            }
        }
    }
}
