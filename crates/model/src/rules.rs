//! The rules of a model, in the form that engines and formulations ask about them.
//!
//! The checker does not use this module.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Constraint, Cost, Goal, Links, Model, Objective};

impl Model {
    /// Whether the edge rule and hard bans let the ends of `edge`, in order, go to `a` and `b`.
    #[inline]
    pub fn edge_allowed(&self, edge: usize, a: usize, b: usize) -> bool {
        if !self.target.has_edge(a, b) {
            return !self.rule.preserves();
        }
        self.bans(edge).is_none_or(|set| {
            let value = self.edge_value(set.tested, a, b);
            set.bans.iter().all(|ban| ban.penalty.is_some() || !ban.covers(value))
        })
    }

    /// Whether the kind, the edge rule and hard bans let `u` go to `a` while another vertex `v`
    /// goes to `b`. Side constraints are not consulted.
    pub fn pair_allowed(&self, u: usize, a: usize, v: usize, b: usize) -> bool {
        (a != b || !self.kind.is_injective())
            && self.arc_allowed(u, a, v, b)
            && (!self.source.is_directed() || self.arc_allowed(v, b, u, a))
    }

    fn arc_allowed(&self, u: usize, a: usize, v: usize, b: usize) -> bool {
        match self.source.edge_between(u, v) {
            Some(edge) if self.source.ends(edge).0 == u => self.edge_allowed(edge, a, b),
            Some(edge) => self.edge_allowed(edge, b, a),
            None => !(self.rule.reflects() && self.target.has_edge(a, b)),
        }
    }

    /// What `goal` reads of an active `edge` on `a` and `b`: its penalty under the penalty
    /// objective, nothing under the feasible one, and otherwise its cost d.
    #[inline]
    pub fn charge(&self, goal: &Goal, edge: usize, a: usize, b: usize) -> Cost {
        match goal.objective {
            Objective::Feasible => 0,
            Objective::Penalty => self.bans(edge).map_or(0, |set| {
                let value = self.edge_value(set.tested, a, b);
                set.bans.iter().filter(|ban| ban.covers(value)).filter_map(|ban| ban.penalty).sum()
            }),
            _ => self.edge_value(goal.edge_cost(edge), a, b),
        }
    }
}

/// The images that each source vertex can have on its own: its list, less what pins, forbids and
/// the rules on loops exclude. Vertices that are restricted alike share their memory.
#[derive(Clone, Debug)]
pub struct Domains {
    images: Vec<Arc<[usize]>>,
    optional: Vec<bool>,
    targets: usize,
}

impl Domains {
    /// The domains of `model`.
    pub fn of(model: &Model) -> Self {
        let (order, targets) = (model.source.order(), model.target.order());
        let everything: Arc<[usize]> = (0..targets).collect();
        let loopless =
            matches!(model.target.links, Links::Complete { loops: false } | Links::Forward);
        let mut shared = FxHashMap::default();
        let mut images: Vec<Arc<[usize]>> = Vec::with_capacity(order);
        for u in 0..order {
            let list = model.lists.get(u).unwrap_or(&everything);
            let own_loop = model.source.edge_between(u, u);
            if own_loop.is_none() && (loopless || !model.rule.reflects()) {
                images.push(list.clone());
                continue;
            }
            let likeness = (list.as_ptr(), own_loop.map(|edge| model.bans(edge)));
            let allowed =
                || list.iter().copied().filter(|&a| model.arc_allowed(u, a, u, a)).collect();
            images.push(Arc::clone(shared.entry(likeness).or_insert_with(allowed)));
        }
        let mut domains = Self { images, optional: vec![!model.kind.is_total(); order], targets };
        let mut forbids = Vec::new();
        for constraint in &model.constraints {
            match *constraint {
                Constraint::Pin(u, a) => {
                    domains.retain(u, |image| image == a);
                    domains.optional[u] = false;
                }
                Constraint::Forbid(u, a) => forbids.push((u, a)),
                _ => {}
            }
        }
        forbids.sort_unstable();
        // Each entry keeps the old images, so that their address is not reused.
        let mut reduced = FxHashMap::default();
        for own in forbids.chunk_by(|first, second| first.0 == second.0) {
            let (u, barred) = (own[0].0, own.iter().map(|forbid| forbid.1).collect::<Vec<_>>());
            let old = domains.images[u].clone();
            let kept =
                || old.iter().copied().filter(|a| barred.binary_search(a).is_err()).collect();
            let entry = reduced
                .entry((old.as_ptr(), barred.clone()))
                .or_insert_with(|| (kept(), old.clone()));
            domains.images[u] = Arc::clone(&entry.0);
        }
        domains
    }

    /// Drops the images of `u` that `keep` refuses.
    pub fn retain(&mut self, u: usize, keep: impl Fn(usize) -> bool) {
        self.images[u] = self.images[u].iter().copied().filter(|&a| keep(a)).collect();
    }

    /// The sorted images of `u`.
    #[inline]
    pub fn images(&self, u: usize) -> &[usize] {
        &self.images[u]
    }

    /// Whether `a` is an image of `u`.
    #[inline]
    pub fn contains(&self, u: usize, a: usize) -> bool {
        if self.is_full(u) { a < self.targets } else { self.images[u].binary_search(&a).is_ok() }
    }

    /// Whether `u` may stay unmapped.
    #[inline]
    pub fn is_optional(&self, u: usize) -> bool {
        self.optional[u]
    }

    /// Whether `u` may go to every target.
    #[inline]
    pub fn is_full(&self, u: usize) -> bool {
        self.images[u].len() == self.targets
    }

    /// Whether every vertex may go to every target.
    pub fn all_full(&self) -> bool {
        (0..self.images.len()).all(|u| self.is_full(u))
    }

    /// The number of pairs of a vertex and an image.
    pub fn pairs(&self) -> usize {
        self.images.iter().map(|images| images.len()).sum()
    }
}
