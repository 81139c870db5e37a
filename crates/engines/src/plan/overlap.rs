//! Jobs for an injection with costs on pairs of assignments.

use std::sync::Arc;

use super::Plan;
use crate::portfolio::{Job, Role};
use crate::search::overlap::Branching;
use crate::search::tree::{Team, bound_root};
use crate::structure::overlap::Overlap;
use crate::structure::twins::twin_classes;
use crate::{Engine, local};

pub(super) fn add_jobs(plan: &mut Plan) {
    let Some(view) = Overlap::detect(&plan.model, &plan.domains).map(Arc::new) else { return };
    let (threads, exact, cells) = (plan.settings.threads, view.is_whole, view.linear.len() as u64);
    for member in (0..threads as u64).filter(|_| !view.is_ordered) {
        let view = view.clone();
        let job = Job::new("swap annealing", Engine::Local, Role::Finder, move |context| {
            local::overlap::run(&view, context)
        });
        plan.add([job
            .exact(exact)
            .patience(200 * cells * cells)
            .delay(member * 20_000_000)
            .memory(16 * cells)]);
    }
    if !view.is_rewarding() {
        // The bound sees no penalty until one end is fixed, but tables of pairs do.
        super::factors::add_jobs(plan);
        if plan.covers(Role::Prover) {
            return;
        }
    }
    let memory = (16 * cells + 8 * view.partners.len() as u64) * view.order as u64;
    let (team, branching) = (Team::new(threads), memory < 1 << 30);
    let (role, members) = if branching { (Role::Prover, threads) } else { (Role::Bounder, 1) };
    let jobs = Job::team("split rewards", Engine::Search, role, members, move |context, member| {
        // Targets that are alike under the model are alike under a view that only drops constraints.
        let mut tree = Branching::new(&view, twin_classes(&context.model(), &context.domains()));
        if branching {
            team.prove(member, &mut tree, context)
        } else {
            bound_root(&mut tree, context)
        }
    });
    plan.add(
        jobs.into_iter().map(|job| job.exact(exact).delay(500 * cells).memory(memory.min(1 << 30))),
    );
}
