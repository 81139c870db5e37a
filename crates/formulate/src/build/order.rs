//! Variables that say which of two vertices has the earlier image.

use homap_model::Cost;
use rustc_hash::FxHashMap;

use super::Builder;
use crate::names::Part::{self, Source, Target};
use crate::plan::{MOST_TRANSITIVE, Permutation};
use crate::sum::{Column, Sum};

#[derive(Default)]
pub(super) struct Orders {
    before: FxHashMap<(usize, usize), Sum>,
    /// For each image of a vertex: 1 if it takes that one or a later one.
    tails: FxHashMap<usize, Vec<Column>>,
}

impl Builder<'_> {
    /// Exactly 1 if both are mapped and the image of `u` is strictly earlier, and otherwise 0.
    pub(super) fn before(&mut self, u: usize, v: usize) -> Sum {
        let domains = self.domains;
        let range = |u| domains.images(u).first().zip(domains.images(u).last());
        let Some(((u_first, u_last), (v_first, v_last))) = range(u).zip(range(v)) else {
            return 0.into();
        };
        if u == v || u_first >= v_last {
            return 0.into();
        }
        if u_last < v_first && !domains.is_optional(u) && !domains.is_optional(v) {
            return 1.into();
        }
        if !self.orders.before.contains_key(&(u, v)) {
            match self.plan.permutation_of[u].filter(|_| self.are_ranked(u, v)) {
                Some(index) => self.linear_order(&self.plan.permutations[index]),
                None => self.compare(u, v),
            }
        }
        self.orders.before[&(u, v)].clone()
    }

    /// Whether both are in one permutation, so that exactly one of them comes first.
    pub(super) fn are_ranked(&self, u: usize, v: usize) -> bool {
        let of = &self.plan.permutation_of;
        u != v && of[u].is_some() && of[u] == of[v]
    }

    /// The order variable of the two, if their permutation has got its variables.
    pub(super) fn known_order(&self, u: usize, v: usize) -> Option<Sum> {
        self.orders.before.get(&(u, v)).filter(|_| self.are_ranked(u, v)).cloned()
    }

    /// ORDER: one binary for each two members. A member's rank is the number of those before it.
    /// Ranks differ, and only a transitive tournament has all its scores distinct, so the rows on
    /// three vertices merely tighten the relaxation.
    fn linear_order(&mut self, Permutation { members, targets }: &Permutation) {
        for (index, &u) in members.iter().enumerate() {
            for &v in &members[index + 1..] {
                let before = Sum::from(self.binary(("o", &[Source(u), Source(v)])));
                self.orders.before.insert((v, u), before.clone().complement());
                self.orders.before.insert((u, v), before);
            }
        }
        for &u in members {
            let others = members.iter().filter(|&&v| v != u);
            let earlier: Sum = others.map(|&v| &self.orders.before[&(v, u)]).collect();
            let rank = self.weighted(u, |a| targets.partition_point(|&b| b < a) as Cost);
            self.equal(("RANK", &[Source(u)]), earlier, rank);
        }
        if members.len() > MOST_TRANSITIVE {
            return;
        }
        for (index, &u) in members.iter().enumerate() {
            for &v in &members[index + 1..] {
                for &z in members[index + 1..].iter().filter(|&&z| z != v) {
                    let cycle = [(u, v), (v, z), (z, u)].map(|pair| &self.orders.before[&pair]);
                    let cycle = Sum::from_iter(cycle);
                    self.at_most(("ORDER", &[Source(u), Source(v), Source(z)]), cycle, 2);
                }
            }
        }
    }

    /// Defines the order of any two vertices, which may be unmapped or share an image.
    fn compare(&mut self, u: usize, v: usize) {
        let before = self.continuous(("o", &[Source(u), Source(v)]), 0, 1);
        let mapped = self.mapped(u);
        self.at_most(("COMPARE", &[Source(u), Source(v)]), before, mapped);
        for (a, x) in self.choices(u) {
            let parts = [Source(u), Target(a), Source(v)];
            let later = self.later(v, a);
            self.at_least(("AHEAD", &parts), before, x + &later - 1);
            self.at_most(("BEHIND", &parts), before + x, later + 1);
        }
        self.orders.before.insert((u, v), before.into());
    }

    /// 1 if the image of `v` comes after `a`.
    fn later(&mut self, v: usize, a: usize) -> Sum {
        if !self.orders.tails.contains_key(&v) {
            let name = |b: usize| [Source(v), Target(b)];
            let tails: Vec<Column> =
                self.choices(v).map(|(b, _)| self.continuous(("from", &name(b)), 0, 1)).collect();
            for (slot, (b, x)) in self.choices(v).enumerate() {
                let rest: Sum = tails.get(slot + 1).copied().into_iter().collect();
                self.equal(("FROM", &name(b)), tails[slot], rest + x);
            }
            self.orders.tails.insert(v, tails);
        }
        let slot = self.domains.images(v).partition_point(|&b| b <= a);
        self.orders.tails[&v].get(slot).copied().into_iter().collect()
    }

    /// XOR: `cost` if exactly one of two 0-or-1 expressions is 1.
    pub(super) fn differing(
        &mut self,
        parts: &[Part],
        [first, second]: [Sum; 2],
        cost: Cost,
    ) -> Sum {
        for (fixed, other) in [(&first, &second), (&second, &first)] {
            if fixed.is_constant() || cost == 0 {
                let differs =
                    if fixed.constant == 0 { other.clone() } else { other.clone().complement() };
                return differs * cost;
            }
        }
        let differs = self.continuous(("differ", parts), 0, 1);
        if cost > 0 {
            self.at_least(("XOR1", parts), differs + &second, &first);
            self.at_least(("XOR2", parts), differs + first, second);
        } else {
            let both = first + second;
            self.at_most(("XOR1", parts), differs, &both);
            self.at_most(("XOR2", parts), differs + both, 2);
        }
        differs * cost
    }
}
