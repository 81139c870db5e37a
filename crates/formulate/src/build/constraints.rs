//! Rows for side constraints. A number in a name is the constraint's place in the model, from 1.

use homap_model::{COST_LIMIT, Constraint, Cost, EdgeCost};

use super::products::total;
use super::{Builder, Name};
use crate::names::Part::{self, Number, Source, Target};
use crate::sum::{Column, Sum};

impl Builder<'_> {
    pub(super) fn constraints(&mut self) {
        for (index, constraint) in self.model.constraints.iter().enumerate() {
            self.constraint(constraint, Number(index + 1));
        }
    }

    fn constraint(&mut self, constraint: &Constraint, number: Part) {
        match constraint {
            // The domains hold these.
            Constraint::Pin(..) | Constraint::Forbid(..) => {}
            &Constraint::Same(u, v) => {
                for (u, v) in [(u, v), (v, u)] {
                    let mapped = self.mapped(v);
                    for (a, x) in self.choices(u) {
                        let elsewhere = mapped.clone() - self.x(v, a);
                        self.at_most(
                            ("SAME", &[Source(u), Target(a), Source(v)]),
                            elsewhere + x,
                            1,
                        );
                    }
                }
            }
            &Constraint::Different(u, v) => {
                for (a, x) in self.choices(u) {
                    self.at_most(("DIFF", &[Source(u), Target(a), Source(v)]), x + self.x(v, a), 1);
                }
            }
            Constraint::AllDifferent(vertices) => {
                let users = self.by_target(vertices.iter().copied(), |_, _| 1);
                for (a, users) in users.into_iter().enumerate() {
                    self.at_most(("ALLDIFF", &[number, Target(a)]), users, 1);
                }
            }
            &Constraint::Before(u, v) => self.increasing(&[u, v]),
            Constraint::Increasing(vertices) => self.increasing(vertices),
            Constraint::Linear(linear) => {
                let sum =
                    linear.terms.iter().map(|&(u, a, factor)| self.x(u, a) * factor).collect();
                let limits =
                    (linear.least.unwrap_or(Cost::MIN), linear.greatest.unwrap_or(Cost::MAX));
                self.within(("LINEAR", &[number]), sum, limits);
            }
            Constraint::Capacity(capacity) => {
                let loads = self.by_target(self.vertices(), |u, _| capacity.demands[u]);
                for (a, load) in loads.into_iter().enumerate() {
                    self.within(("CAPACITY", &[number, Target(a)]), load, capacity.limits(a));
                }
            }
            Constraint::Connected { through } => self.connected(through),
            Constraint::DistinctDifferences(pairs) => self.distinct_differences(pairs, number),
            Constraint::Budget { goal, limit } => {
                let value = self.goal(goal);
                self.at_most(("BUDGET", &[number]), value, goal.sign() * limit);
            }
        }
    }

    fn within(&mut self, name: Name, sum: Sum, (least, greatest): (Cost, Cost)) {
        // No map of a valid model gets near these, so a missing limit becomes a harmless one.
        let [least, greatest] =
            [least, greatest].map(|end| end.clamp(-2 * COST_LIMIT, 2 * COST_LIMIT));
        if least == greatest {
            return self.equal(name, sum, least);
        }
        if least > -2 * COST_LIMIT {
            self.at_least(name, &sum, least);
        }
        if greatest < 2 * COST_LIMIT {
            self.at_most(name, sum, greatest);
        }
    }

    /// CHAIN: the images of those of `vertices` that are mapped strictly increase.
    ///
    /// In the grid of assignments, take a path that goes on through the vertices and back through
    /// the targets. Any two of its cells clash, and any two that clash lie on such a path. A
    /// variable per cell holds the heaviest path to it, and is at most 1 (Carr and Lancia, 2004).
    pub(super) fn increasing(&mut self, vertices: &[usize]) {
        let (Some(&first), Some(&last)) = (vertices.first(), vertices.last()) else { return };
        let mut above: Vec<Option<Column>> = vec![None; self.model.target.order()];
        for &u in vertices {
            let mut beside = None;
            for a in (0..above.len()).rev() {
                let parts = [Source(first), Source(last), Source(u), Target(a)];
                let heaviest = self.continuous(("h", &parts), 0, 1);
                self.at_least(("CHAIN1", &parts), heaviest, self.x(u, a) + Sum::from_iter(beside));
                if let Some(above) = above[a].replace(heaviest) {
                    self.at_least(("CHAIN2", &parts), heaviest, self.x(u, a) + above);
                }
                beside = Some(heaviest);
            }
        }
        for pair in vertices.windows(2) {
            if let Some(before) = self.known_order(pair[0], pair[1]) {
                self.equal(("BEFORE", &[Source(pair[0]), Source(pair[1])]), before, 1);
            }
        }
    }

    /// One root sends a unit of flow to each mapped vertex, along edges that connect.
    fn connected(&mut self, through: &[EdgeCost]) {
        let (model, order) = (self.model, self.model.source.order() as Cost);
        let mut received = vec![Sum::default(); model.source.order()];
        for (edge, (u, v)) in model.source.edges().enumerate().filter(|(_, (u, v))| u != v) {
            let flow = self.continuous(("flow", &[Source(u), Source(v)]), -order, order);
            received[v].push(flow, 1);
            received[u].push(flow, -1);
            let gates = if through.is_empty() && self.plan.is_binding(edge) {
                vec![self.mapped(u), self.mapped(v)]
            } else {
                let connects =
                    |a, b| through.get(edge).is_none_or(|&cost| model.edge_value(cost, a, b) != 0);
                // An open edge is a gain, so its variables count as negative costs.
                vec![total(&self.placements(edge, |a, b| -Cost::from(connects(a, b)))).0 * -1]
            };
            for gate in gates {
                self.at_most(("LINK", &[Source(u), Source(v)]), flow, gate.clone() * order);
                self.at_most(("LINK", &[Source(v), Source(u)]), flow * -1, gate * order);
            }
        }
        let certain = self.vertices().find(|&u| !self.domains.is_optional(u));
        let mut roots = Sum::default();
        for (u, received) in received.into_iter().enumerate() {
            let root = match certain {
                Some(root) => Cost::from(u == root).into(),
                None => Sum::from(self.binary(("root", &[Source(u)]))),
            };
            roots += &root;
            let mapped = self.mapped(u);
            self.at_least(("REACH", &[Source(u)]), received + root * order, mapped);
        }
        self.at_most(("ROOT", &[]), roots, 1);
    }

    /// A variable per pair and difference is raised by the images, and each difference has one.
    fn distinct_differences(&mut self, pairs: &[(usize, usize)], number: Part) {
        let targets = self.model.target.order();
        let mut takers = vec![Sum::default(); targets];
        for &(u, v) in pairs {
            let mut any = Sum::default();
            for difference in 0..targets {
                let taken =
                    self.continuous(("d", &[Source(u), Source(v), Number(difference)]), 0, 1);
                for (a, x) in self.choices(u) {
                    let above = Some(a + difference).filter(|&b| b < targets && b != a);
                    let partners = a.checked_sub(difference).into_iter().chain(above);
                    let partners: Sum = partners.map(|b| self.x(v, b)).collect();
                    let parts = [Source(u), Target(a), Source(v), Number(difference)];
                    self.at_least(("APART", &parts), taken, partners + x - 1);
                }
                takers[difference] += taken;
                any += taken;
            }
            if self.plan.is_strong() {
                let both = self.mapped(u) + self.mapped(v) - 1;
                self.at_least(("SOMEGAP", &[Source(u), Source(v)]), any, both);
            }
        }
        for (difference, takers) in takers.into_iter().enumerate() {
            self.at_most(("DISTINCT", &[number, Number(difference)]), takers, 1);
        }
    }
}
