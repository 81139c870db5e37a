//! Rows for the edge rule and forbidden values. The domains already hold what they say of loops.

use homap_model::{Graph, Links};

use super::Builder;
use crate::cliques;
use crate::names::Part::{Number, Source, Target};
use crate::plan::{Conflicts, Plan};
use crate::sum::Sum;

/// Cliques that cover the plan's conflicts.
pub(super) fn conflict_cliques(plan: &Plan) -> Vec<Vec<usize>> {
    let (source, order) = (&plan.model.source, plan.model.source.order());
    cliques::cover(&match plan.conflicts {
        None => return Vec::new(),
        Some(Conflicts::Edges) => {
            Graph::merged(order, false, source.edges().filter(|(u, v)| u != v))
        }
        Some(Conflicts::NonEdges) => Graph::merged(order, false, non_edges(source)),
    })
}

/// The pairs of distinct vertices with no edge from the first to the second; once if undirected.
fn non_edges(graph: &Graph) -> impl Iterator<Item = (usize, usize)> + '_ {
    let pairs = (0..graph.order()).flat_map(|u| (0..graph.order()).map(move |v| (u, v)));
    pairs.filter(|&(u, v)| (u < v || (u > v && graph.is_directed())) && !graph.has_edge(u, v))
}

impl Builder<'_> {
    pub(super) fn rules(&mut self) {
        let (model, plan) = (self.model, self.plan);
        if plan.adams_johnson {
            return;
        }
        for (edge, _) in model.source.edges().enumerate().filter(|(_, (u, v))| u != v) {
            if plan.is_strong() { self.strong_edge_rule(edge) } else { self.pair_rows(edge) }
        }
        if !self.cliques_written {
            self.clique_rows(&vec![1.into(); model.target.order()]);
        }
        if model.rule.reflects() && plan.arcs > 0.0 && plan.conflicts != Some(Conflicts::NonEdges) {
            non_edges(&model.source).for_each(|(u, v)| self.reflection(u, v));
        }
    }

    /// The images of `v` that an edge leads to from `a`, or from which one leads to `a`.
    pub(super) fn joined(&self, a: usize, v: usize, leaving: bool) -> Vec<usize> {
        let (target, images) = (&self.model.target, self.domains.images(v));
        if let Links::Graph(graph) = &target.links {
            let near = if leaving { graph.leaving(a) } else { graph.entering(a) };
            if near.len() < images.len() {
                let near = near.iter().map(|far| far.vertex());
                return near.filter(|&b| self.domains.contains(v, b)).collect();
            }
        }
        let joined =
            |&b: &usize| if leaving { target.has_edge(a, b) } else { target.has_edge(b, a) };
        images.iter().copied().filter(joined).collect()
    }

    /// PRES and FORB: one row for each pair of images that `edge` may not take.
    fn pair_rows(&mut self, edge: usize) {
        let (model, banned) = (self.model, self.plan.has_hard_bans(edge));
        if !banned && !model.rule.preserves() {
            return;
        }
        let (u, v) = model.source.ends(edge);
        let only_equal = !banned && matches!(model.target.links, Links::Complete { .. });
        for (a, x) in self.choices(u) {
            let suspects = if only_equal { &[a] } else { self.domains.images(v) };
            for &b in suspects.iter().filter(|&&b| !model.edge_allowed(edge, a, b)) {
                let family = if model.target.has_edge(a, b) { "FORB" } else { "PRES" };
                let parts = [Source(u), Target(a), Source(v), Target(b)];
                self.at_most((family, &parts), x + self.x(v, b), 1);
            }
        }
    }

    fn strong_edge_rule(&mut self, edge: usize) {
        let (u, v) = self.model.source.ends(edge);
        if self.has_joint(u, v) {
            return;
        }
        if !self.plan.has_hard_bans(edge) {
            if !self.model.rule.preserves() || self.plan.tour.is_some() {
                return;
            }
            match self.model.target.links {
                // Only a shared image is wrong, and the kind or the cliques see to that.
                Links::Complete { .. } => return,
                Links::Forward => return self.increasing(&[u, v]),
                Links::Graph(_) => {}
            }
        }
        self.support(edge, true);
        self.support(edge, false);
    }

    /// SUPPORT: an image of one end excludes all the images of the other that do not suit it. Each
    /// row lists those or the ones that do suit, whichever are fewer.
    fn support(&mut self, edge: usize, leaving: bool) {
        let model = self.model;
        let (first, second) = model.source.ends(edge);
        let (u, v) = if leaving { (first, second) } else { (second, first) };
        let images = self.domains.images(v);
        for (a, x) in self.choices(u) {
            let suits = |b: usize| {
                let (from, to) = if leaving { (a, b) } else { (b, a) };
                model.edge_allowed(edge, from, to)
            };
            let mut good =
                if model.rule.preserves() { self.joined(a, v, leaving) } else { images.to_vec() };
            good.retain(|&b| suits(b));
            let unsuited = if 2 * good.len() < images.len() {
                self.mapped(v) - good.iter().map(|&b| self.x(v, b)).collect::<Sum>()
            } else {
                self.weighted(v, |b| (!suits(b)).into())
            };
            self.at_most(("SUPPORT", &[Source(u), Target(a), Source(v)]), unsuited + x, 1);
        }
    }

    /// REFL: the non-edge from `u` to `v` stays off the edges of the target. The strong form sums
    /// the images of `v`, of which it has at most one.
    fn reflection(&mut self, u: usize, v: usize) {
        if self.has_joint(u, v) {
            return;
        }
        for (a, x) in self.choices(u) {
            let joined = self.joined(a, v, true);
            if self.plan.is_strong() {
                let clashes: Sum = joined.iter().map(|&b| self.x(v, b)).collect();
                self.at_most(("REFL", &[Source(u), Target(a), Source(v)]), clashes + x, 1);
                continue;
            }
            for b in joined {
                let parts = [Source(u), Target(a), Source(v), Target(b)];
                self.at_most(("REFL", &parts), x + self.x(v, b), 1);
            }
        }
    }

    /// CLIQUE: each target holds no more of a clique than its `room`, which is at most 1.
    pub(super) fn clique_rows(&mut self, room: &[Sum]) {
        for (index, clique) in self.cliques.iter().enumerate() {
            let users = self.by_target(clique.iter().copied(), |_, _| 1);
            for (a, users) in users.into_iter().enumerate() {
                self.at_most(("CLIQUE", &[Number(index), Target(a)]), users, &room[a]);
            }
        }
        self.cliques_written = true;
    }
}
