//! Jobs for groups that are ordered at a cost on relative order.

use std::sync::Arc;

use super::Plan;
use crate::local::orders::MOST_MEMBERS;
use crate::portfolio::{Job, Role};
use crate::structure::orders::Orders;
use crate::{Engine, ip, local};

pub(super) fn add_jobs(plan: &mut Plan) {
    let Some(view) = Orders::detect(&plan.model, &plan.domains).map(Arc::new) else { return };
    let sizes = view.groups.iter().map(|group| group.len() as u64);
    let memory = 9 * sizes
        .clone()
        .filter(|&size| size <= MOST_MEMBERS as u64)
        .map(|size| size * size)
        .sum::<u64>();
    for member in 0..plan.settings.threads as u64 {
        let shared = view.clone();
        let job = Job::new("sifting", Engine::Local, Role::Finder, move |context| {
            local::orders::run(&shared, context)
        });
        // Pinned vertices are only put in place afterwards, which annealing may improve on.
        plan.add([job
            .exact(view.is_whole)
            .auxiliary(!view.is_free)
            .delay(member * 300_000_000)
            .memory(memory)]);
    }
    if !view.is_coupled && sizes.max() <= Some(MOST_MEMBERS as u64) {
        let (role, exact) =
            (if view.is_free { Role::Prover } else { Role::Bounder }, view.is_whole);
        let job = Job::new("cycle cuts", Engine::Ip, role, move |context| {
            ip::orders::run(&view, context)
        });
        plan.add([job.exact(exact).memory(2 * memory)]);
    }
}
