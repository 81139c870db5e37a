//! Edge costs that follow from the positions of the two ends, with no pair variables.

use homap_model::{Cost, Weights};

use super::Builder;
use crate::names::Part::{Number, Source};
use crate::plan::Positional;
use crate::sum::{Column, Sum};

impl Builder<'_> {
    /// The quantity that `form` names, for an edge that is always active.
    pub(super) fn measure(&mut self, edge: usize, form: Positional) -> Sum {
        let (u, v) = self.model.source.ends(edge);
        let targets = self.model.target.order();
        match form {
            Positional::Span => self.position(v) - self.position(u),
            Positional::Earlier => {
                let earlier = self.continuous(("first", &[Source(u), Source(v)]), 0, last(targets));
                for (end, other) in [(u, v), (v, u)] {
                    let position = self.position(end);
                    self.at_most(("FIRST", &[Source(end), Source(other)]), earlier, position);
                }
                earlier.into()
            }
            Positional::Distance => {
                let sides = match &self.model.target.weights {
                    Weights::Mesh(sides) => sides.clone(),
                    _ => vec![targets],
                };
                let apart = Cost::from(self.model.kind.is_injective() && sides.len() == 1);
                let (mut distance, mut stride) = (Sum::default(), 1);
                for (axis, &side) in sides.iter().enumerate().rev() {
                    let parts = [Source(u), Source(v), Number(axis)];
                    let gap = self.continuous(("l", &parts), apart.min(last(side)), last(side));
                    for (far, near) in [(u, v), (v, u)] {
                        let difference = self.coordinate(far, stride, side)
                            - self.coordinate(near, stride, side);
                        let parts = [Source(far), Source(near), Number(axis)];
                        self.at_least(("DIST", &parts), gap, difference);
                    }
                    distance += gap;
                    stride *= side;
                }
                distance
            }
        }
    }

    /// The index of the image of `u`.
    pub(super) fn position(&mut self, u: usize) -> Column {
        self.coordinate(u, 1, self.model.target.order())
    }

    /// The coordinate of the image of `u` on the axis of a mesh that has this stride and side.
    fn coordinate(&mut self, u: usize, stride: usize, side: usize) -> Column {
        if let Some(&known) = self.coordinates.get(&[u, stride, side]) {
            return known;
        }
        let parts = [Source(u), Number(stride)];
        let parts = if side == self.model.target.order() { &parts[..1] } else { &parts };
        let coordinate = self.continuous(("pos", parts), 0, last(side));
        self.equal(("POS", parts), coordinate, self.weighted(u, |a| (a / stride % side) as Cost));
        self.coordinates.insert([u, stride, side], coordinate);
        coordinate
    }
}

fn last(count: usize) -> Cost {
    count.saturating_sub(1) as Cost
}
