//! The summands of a total that no edge carries.

use homap_model::{Anchor, Cost, FORBIDDEN, Tensor, Term};
use rustc_hash::FxHashMap;

use super::Builder;
use super::products::Sides;
use crate::names::Part::{self, Source, Target};
use crate::plan::factor_scope;
use crate::sum::{Column, Sum};

type Weighted = (usize, usize, Cost);

impl Builder<'_> {
    /// The value of `term`, times `sign`.
    pub(super) fn term(&mut self, term: &Term, sign: Cost) -> Sum {
        match term {
            Term::Factor { scope, weight, tensor } => self.factor(scope, sign * weight, tensor),
            Term::Precedences(pairs) => {
                pairs.iter().map(|&(u, v, cost)| self.before(u, v) * (sign * cost)).collect()
            }
            Term::Crossings(arcs) => self.crossings(arcs, sign),
            Term::Spacing { lengths, anchor, pairs } => self.spacing(lengths, *anchor, pairs, sign),
        }
    }

    /// The later goals are not optimised, but their forbidden entries bind all the same.
    pub(super) fn forbid_in_further_goals(&mut self) {
        for term in self.model.further_goals.iter().flat_map(|goal| &goal.terms) {
            if let Term::Factor { scope, tensor, .. } = term {
                self.factor(scope, 0, tensor);
            }
        }
    }

    fn factor(&mut self, scope: &[usize], weight: Cost, tensor: &Tensor) -> Sum {
        let members = factor_scope(scope, tensor);
        let places: Vec<usize> =
            scope.iter().map(|&u| members.partition_point(|member| member.0 < u)).collect();
        let local = self.plan.is_strong() && weight != 0 && members.len() > 1;
        let (mut value, mut cells) = (Sum::default(), Vec::new());
        for images in self.tuples(&members) {
            let entry = tensor.get(places.iter().map(|&place| images[place]));
            let placed = || members.iter().map(|member| member.0).zip(images.iter().copied());
            let parts: Vec<Part> = placed().flat_map(|(u, a)| [Source(u), Target(a)]).collect();
            let factors: Vec<Sum> = placed().map(|(u, a)| self.x(u, a)).collect();
            if local {
                let fits =
                    |(u, a)| placed().all(|(v, b)| v <= u || self.model.pair_allowed(u, a, v, b));
                if entry != FORBIDDEN && placed().all(fits) {
                    let cell = self.continuous(("z", &parts), 0, 1);
                    value.push(cell, weight * entry);
                    cells.push((images, cell));
                }
            } else if entry == FORBIDDEN {
                self.at_most(("FORB", &parts), Sum::from_iter(&factors), factors.len() as Cost - 1);
            } else {
                value += self.conjunction(&parts, factors, weight * entry);
            }
        }
        if local {
            self.marginals(&members, cells.into_iter(), true);
        }
        value
    }

    /// Every way to give each member an image before its end.
    fn tuples(&self, members: &[(usize, usize)]) -> Vec<Vec<usize>> {
        let images = |&(u, end): &(usize, usize)| {
            let images = self.domains.images(u);
            &images[..images.partition_point(|&a| a < end)]
        };
        if members.iter().any(|member| images(member).is_empty()) {
            return Vec::new();
        }
        members.iter().fold(vec![Vec::new()], |tuples, member| {
            let longer = |tuple: Vec<usize>| {
                images(member).iter().map(move |&a| [&tuple[..], &[a]].concat())
            };
            tuples.into_iter().flat_map(longer).collect()
        })
    }

    /// `cost` if all of `factors`, each 0 or 1, are 1.
    fn conjunction(&mut self, parts: &[Part], mut factors: Vec<Sum>, cost: Cost) -> Sum {
        if cost == 0 || factors.iter().any(|factor| factor.is_constant() && factor.constant == 0) {
            return Sum::default();
        }
        factors.retain(|factor| !factor.is_constant());
        if factors.len() < 2 {
            return factors.pop().unwrap_or(1.into()) * cost;
        }
        let product = self.continuous(("z", parts), 0, 1);
        self.product_rows(parts, product, &factors, Sides::against(cost));
        product * cost
    }

    fn crossings(&mut self, arcs: &[Weighted], sign: Cost) -> Sum {
        let mut value = Sum::default();
        for (index, &(u, p, first)) in arcs.iter().enumerate() {
            for &(v, q, second) in arcs[..index].iter().filter(|arc| arc.0 != u && arc.1 != p) {
                let cost = sign * first * second;
                if self.are_ranked(u, v) && self.are_ranked(p, q) {
                    let orders = [self.before(u, v), self.before(p, q)];
                    value += self.differing(&[u, p, v, q].map(Source), orders, cost);
                    continue;
                }
                for ends @ [u, p, v, q] in [[u, p, v, q], [v, q, u, p]] {
                    let orders = vec![self.before(u, v), self.before(q, p)];
                    value += self.conjunction(&ends.map(Source), orders, cost);
                }
            }
        }
        value
    }

    fn spacing(&mut self, lengths: &[Cost], anchor: Anchor, pairs: &[Weighted], sign: Cost) -> Sum {
        let offset = |u: usize| if anchor == Anchor::Centre { lengths[u] / 2 } else { 0 };
        let span: Cost = lengths.iter().sum();
        let mut points: FxHashMap<usize, Column> = FxHashMap::default();
        let mut value = Sum::default();
        for &(u, v, weight) in pairs.iter().filter(|pair| pair.0 != pair.1 && pair.2 != 0) {
            let weight = sign * weight;
            if self.plan.is_one_short_row() {
                // The distance is the rest of the first, all that lies between, and some of the last.
                for (first, last) in [(u, v), (v, u)] {
                    let ends = lengths[first] - offset(first) + offset(last);
                    value += self.before(first, last) * (weight * ends);
                }
                for z in self.vertices().filter(|&z| z != u && z != v) {
                    let orders = [self.before(u, z), self.before(v, z)];
                    value += self.differing(&[u, z, v].map(Source), orders, weight * lengths[z]);
                }
                continue;
            }
            let ends = [u, v].map(|end| {
                let point = *points.entry(end).or_insert_with(|| {
                    let earlier: Sum =
                        self.vertices().map(|z| self.before(z, end) * lengths[z]).collect();
                    let point = self.continuous(("point", &[Source(end)]), 0, span);
                    self.equal(("POINT", &[Source(end)]), point, earlier + offset(end));
                    point
                });
                (end, point)
            });
            value += self.gap(ends, span, weight > 0) * weight;
        }
        value
    }

    /// GAP: the distance between the points of two vertices, or 0 unless both are mapped.
    fn gap(
        &mut self,
        [first, second]: [(usize, Column); 2],
        span: Cost,
        minimised: bool,
    ) -> Column {
        let parts = [Source(first.0), Source(second.0)];
        let gap = self.continuous(("gap", &parts), 0, span);
        // A distance that the goal wants large needs a choice of which difference it is.
        let side = (!minimised).then(|| Sum::from(self.binary(("side", &parts))));
        let sides = [side.clone(), side.map(Sum::complement)];
        for (((u, far), (v, near)), side) in
            [(first, second), (second, first)].into_iter().zip(sides)
        {
            let (parts, mapped) = ([Source(u), Source(v)], self.mapped(u));
            match side {
                None => {
                    let excuse = (mapped.complement() + self.mapped(v).complement()) * span;
                    self.at_least(("GAP", &parts), gap + excuse, far - near);
                }
                Some(side) => {
                    self.at_most(("GAP", &parts), gap, far - near + side * (2 * span));
                    self.at_most(("NOGAP", &parts), gap, mapped * span);
                }
            }
        }
        gap
    }
}
