//! Variables that are 1 when several vertices take given images.

use std::rc::Rc;

use homap_model::Cost;
use rustc_hash::FxHashMap;

use super::Builder;
use crate::Sense;
use crate::names::Part::{self, Source, Target};
use crate::sum::{Column, Sum};

/// Two images and the variable that says both are taken.
type Cell = (usize, usize, Column);

/// Which rows hold a product variable to its factors.
#[derive(Clone, Copy, Default)]
pub(super) struct Sides {
    /// It is 1 if they all are.
    lower: bool,
    /// It is 0 if one of them is.
    upper: bool,
}

impl Sides {
    const BOTH: Self = Self { lower: true, upper: true };

    /// What stops a minimisation from cheating on a variable with this cost.
    pub fn against(cost: Cost) -> Self {
        Self { lower: cost > 0, upper: cost < 0 }
    }

    /// Adds `wanted`, and returns what was new.
    fn gain(&mut self, wanted: Self) -> Self {
        let new = Self { lower: wanted.lower && !self.lower, upper: wanted.upper && !self.upper };
        *self = Self { lower: self.lower || new.lower, upper: self.upper || new.upper };
        new
    }
}

/// The variables made so far, which all goals and constraints share.
#[derive(Default)]
pub(super) struct Products {
    /// Single products, by edge and images.
    single: FxHashMap<[u32; 3], (Column, Sides)>,
    /// All allowed pairs of images, by two vertices in order.
    joint: FxHashMap<(usize, usize), Rc<[Cell]>>,
    /// Only the joined pairs of images, by edge.
    active: FxHashMap<usize, (Rc<[Cell]>, Sides)>,
}

/// An edge with its first end on `a` and its second on `b`.
pub(super) struct Placement {
    pub a: usize,
    pub b: usize,
    pub variable: Column,
    pub cost: Cost,
}

/// The cost of whichever of `placements` holds, and a number, at most 0, that it cannot go below.
pub(super) fn total(placements: &[Placement]) -> (Sum, Cost) {
    let mut sum = Sum::default();
    placements.iter().for_each(|placement| sum.push(placement.variable, placement.cost));
    (sum, placements.iter().map(|placement| placement.cost).fold(0, Cost::min))
}

impl Builder<'_> {
    /// The ways for `edge` to be active at a `cost` other than 0. A variable can err only in the
    /// direction that raises its cost.
    pub(super) fn placements(
        &mut self,
        edge: usize,
        cost: impl Fn(usize, usize) -> Cost,
    ) -> Vec<Placement> {
        self.placements_held(edge, cost, Sides::against)
    }

    /// Exactly 1 if `edge` is active, and otherwise 0.
    pub(super) fn activity(&mut self, edge: usize) -> Sum {
        total(&self.placements_held(edge, |_, _| 1, |_| Sides::BOTH)).0
    }

    fn placements_held(
        &mut self,
        edge: usize,
        cost: impl Fn(usize, usize) -> Cost,
        sides: impl Fn(Cost) -> Sides,
    ) -> Vec<Placement> {
        let (model, plan) = (self.model, self.plan);
        let (u, v) = model.source.ends(edge);
        let priced = |(a, b, variable): Cell| {
            let cost = if model.target.has_edge(a, b) { cost(a, b) } else { 0 };
            (cost != 0).then_some(Placement { a, b, variable, cost })
        };
        if u == v {
            return self.choices(u).map(|(a, x)| (a, a, x)).filter_map(priced).collect();
        }
        if !plan.is_strong() {
            let mut placements = Vec::new();
            for (a, b) in self.joined_pairs(u, v) {
                let cost = if model.edge_allowed(edge, a, b) { cost(a, b) } else { 0 };
                if cost != 0 {
                    let variable = self.single_product(edge, a, b, sides(cost));
                    placements.push(Placement { a, b, variable, cost });
                }
            }
            return placements;
        }
        if plan.is_binding(edge) || plan.adams_johnson {
            let along = |&(a, b, y): &Cell| if u < v { (a, b, y) } else { (b, a, y) };
            return self.joint(u.min(v), u.max(v)).iter().map(along).filter_map(priced).collect();
        }
        let cells = self.active_cells(edge);
        let placements: Vec<_> = cells.iter().copied().filter_map(priced).collect();
        if placements.iter().any(|placement| sides(placement.cost).lower) {
            self.force_active_cells(edge);
        }
        placements
    }

    fn joined_pairs(&self, u: usize, v: usize) -> Vec<(usize, usize)> {
        let from = |&a: &usize| self.joined(a, v, true).into_iter().map(move |b| (a, b));
        self.domains.images(u).iter().flat_map(from).collect()
    }

    fn single_product(&mut self, edge: usize, a: usize, b: usize, sides: Sides) -> Column {
        let (u, v) = self.model.source.ends(edge);
        let parts = [Source(u), Target(a), Source(v), Target(b)];
        let key = [edge, a, b].map(|index| index as u32);
        let known = self.products.single.get(&key).copied();
        let (y, mut held) =
            known.unwrap_or_else(|| (self.continuous(("y", &parts), 0, 1), Sides::default()));
        self.product_rows(&parts, y, &[self.x(u, a), self.x(v, b)], held.gain(sides));
        self.products.single.insert(key, (y, held));
        y
    }

    /// PROD: ties `product` to `factors`, each of which is 0 or 1.
    pub(super) fn product_rows(
        &mut self,
        parts: &[Part],
        product: Column,
        factors: &[Sum],
        sides: Sides,
    ) {
        if sides.lower {
            let all = Sum::from_iter(factors) - (factors.len() as Cost - 1);
            self.at_least(("PROD", parts), product, all);
        }
        if sides.upper {
            for (index, factor) in factors.iter().enumerate() {
                self.at_most((if index == 0 { "PROD1" } else { "PROD2" }, parts), product, factor);
            }
        }
    }

    /// Whether pair variables already enforce every rule between `u` and `v`.
    pub(super) fn has_joint(&self, u: usize, v: usize) -> bool {
        self.products.joint.contains_key(&(u.min(v), u.max(v)))
    }

    /// The local polytope (Chekuri, Khanna, Naor and Zosin, 2004) of `u < v`: a variable for each
    /// allowed pair of images. The arcs between the two share it, whichever way they run.
    fn joint(&mut self, u: usize, v: usize) -> Rc<[Cell]> {
        if let Some(cells) = self.products.joint.get(&(u, v)) {
            return cells.clone();
        }
        let (model, domains) = (self.model, self.domains);
        let preserved = |u, v| model.rule.preserves() && model.source.has_edge(u, v);
        let pairs = if preserved(u, v) {
            self.joined_pairs(u, v)
        } else if preserved(v, u) {
            self.joined_pairs(v, u).into_iter().map(|(b, a)| (a, b)).collect()
        } else {
            let from = |&a: &usize| domains.images(v).iter().map(move |&b| (a, b));
            domains.images(u).iter().flat_map(from).collect()
        };
        let cells = self.cells(u, v, pairs, true);
        self.products.joint.insert((u, v), cells.clone());
        cells
    }

    /// Variables for the joined pairs alone, with aggregated upper rows. That is all that an edge
    /// needs if it may be inactive and only gains by being active.
    fn active_cells(&mut self, edge: usize) -> Rc<[Cell]> {
        if !self.products.active.contains_key(&edge) {
            let (u, v) = self.model.source.ends(edge);
            let cells = self.cells(u, v, self.joined_pairs(u, v), false);
            self.products.active.insert(edge, (cells, Sides::against(-1)));
        }
        self.products.active[&edge].0.clone()
    }

    /// ACTIVE: if the first end is on `a` and the second is joined to it, a variable at `a` is 1.
    fn force_active_cells(&mut self, edge: usize) {
        let Some((cells, held)) = self.products.active.get_mut(&edge) else { return };
        if !held.gain(Sides::BOTH).lower {
            return;
        }
        let (cells, (u, v)) = (cells.clone(), self.model.source.ends(edge));
        for run in cells.chunk_by(|first, second| first.0 == second.0) {
            let a = run[0].0;
            let shortfall: Sum = run.iter().map(|&(_, b, y)| self.x(v, b) - y).collect();
            self.at_most(
                ("ACTIVE", &[Source(u), Target(a), Source(v)]),
                shortfall + self.x(u, a),
                1,
            );
        }
    }

    fn cells(
        &mut self,
        u: usize,
        v: usize,
        pairs: Vec<(usize, usize)>,
        exhaustive: bool,
    ) -> Rc<[Cell]> {
        let model = self.model;
        let allowed = pairs.into_iter().filter(|&(a, b)| model.pair_allowed(u, a, v, b));
        let mut cells = Vec::new();
        for (a, b) in allowed {
            let y = self.continuous(("y", &[Source(u), Target(a), Source(v), Target(b)]), 0, 1);
            cells.push((a, b, y));
        }
        let tuples = cells.iter().map(|&(a, b, y)| ([a, b], y));
        self.marginals(&[(u, usize::MAX), (v, usize::MAX)], tuples, exhaustive);
        cells.into()
    }

    /// LOCAL and UPPER: the tuples that put a vertex on an image add up to at most that assignment.
    ///
    /// `scope` gives each vertex with an end that its images in the tuples lie before. If the tuples
    /// are `exhaustive`, one of them must hold whenever all vertices lie before their ends.
    pub(super) fn marginals<T: AsRef<[usize]>>(
        &mut self,
        scope: &[(usize, usize)],
        tuples: impl Iterator<Item = (T, Column)>,
        exhaustive: bool,
    ) {
        let domains = self.domains;
        let empty = |&(u, _): &(usize, usize)| vec![Sum::default(); domains.images(u).len()];
        let mut sums: Vec<Vec<Sum>> = scope.iter().map(empty).collect();
        let mut any = Sum::default();
        for (images, variable) in tuples {
            any.push(variable, 1);
            for ((&(u, _), &a), sums) in scope.iter().zip(images.as_ref()).zip(&mut sums) {
                sums[self.slot(u, a).expect("tuples are made of images")].push(variable, 1);
            }
        }
        let confined =
            |&(u, end): &(usize, usize)| domains.images(u).last().is_none_or(|&a| a < end);
        let doubtful = |member: &(usize, usize)| domains.is_optional(member.0) || !confined(member);
        let doubts = scope.iter().filter(|member| doubtful(member)).count();
        for (member @ &(u, end), sums) in scope.iter().zip(sums) {
            let others_sure = doubts == usize::from(doubtful(member));
            let sense = if exhaustive && others_sure { Sense::Equal } else { Sense::AtMost };
            let mut parts = vec![Source(u); 2];
            parts.extend(scope.iter().filter(|other| other.0 != u).map(|other| Source(other.0)));
            for ((a, x), sum) in self.choices(u).zip(sums).filter(|((a, _), _)| *a < end) {
                parts[1] = Target(a);
                self.row((if exhaustive { "LOCAL" } else { "UPPER" }, &parts), sum, sense, x);
            }
        }
        if exhaustive && doubts > 1 {
            let mut all = Sum::from(1 - scope.len() as Cost);
            for member @ &(u, end) in scope {
                all += if confined(member) {
                    self.mapped(u)
                } else {
                    self.weighted(u, |a| (a < end).into())
                };
            }
            let parts: Vec<Part> = scope.iter().map(|member| Source(member.0)).collect();
            self.at_least(("JOINT", &parts), any, all);
        }
    }

    /// RLT (Adams and Johnson, 1994): with pair variables for all vertices, the row that gives `b`
    /// one preimage can be multiplied by any assignment.
    pub(super) fn adams_johnson(&mut self) {
        if !self.plan.adams_johnson {
            return;
        }
        let targets = self.model.target.order();
        let sense = if self.model.kind.is_surjective() { Sense::Equal } else { Sense::AtMost };
        for u in self.vertices() {
            let mut sums = vec![Sum::default(); targets * targets];
            for v in self.vertices().filter(|&v| v != u) {
                for &(a, b, y) in self.joint(u.min(v), u.max(v)).iter() {
                    sums[if u < v { a * targets + b } else { b * targets + a }].push(y, 1);
                }
            }
            for (a, x) in self.choices(u) {
                for b in (0..targets).filter(|&b| b != a) {
                    let parts = [Source(u), Target(a), Target(b)];
                    self.row(("RLT", &parts), &sums[a * targets + b], sense, x);
                }
            }
        }
    }
}
