//! The jobs for a heaviest clique or independent set.

use std::sync::Arc;

use super::Plan;
use crate::portfolio::{Job, Role};
use crate::search::packing::{MOST_COMPLEMENTED, Shared};
use crate::structure::packing::Packing;
use crate::{Engine, local};

pub(super) fn add_jobs(plan: &mut Plan) {
    let Some(packing) = Packing::detect(&plan.model, &plan.domains) else { return };
    let (threads, order, size) =
        (plan.settings.threads, packing.graph.order(), packing.graph.size());
    // Where conflicts are many but sparse, linear programs often bound better than colourings.
    let is_sparse =
        !packing.is_clique && order > 200 && (size < 8 * order || order > MOST_COMPLEMENTED);
    let role =
        if is_sparse && plan.settings.engine.is_none() { Role::Bounder } else { Role::Prover };
    let matrix = if packing.is_clique { 0 } else { order.min(MOST_COMPLEMENTED).pow(2) / 4 };
    let (memory, is_exact) = ((150 * order + 40 * size + matrix) as u64, packing.is_exact);
    let shared = Arc::new(Shared::new(packing, threads));
    let walker = shared.clone();
    let mut jobs =
        Job::team("set local search", Engine::Local, Role::Finder, threads, move |context, _| {
            local::packing::improve(&walker, context)
        });
    // Small graphs yield their best set quickly or not at all.
    let patience = (order as u64).pow(2).saturating_mul(2_000).clamp(2_000_000, 2_000_000_000);
    for (member, job) in jobs.iter_mut().enumerate() {
        (job.patience, job.share) = (patience, 0.33);
        job.delay += member as u64 * patience.min(20_000_000);
    }
    let provers =
        Job::team("colour-bound search", Engine::Search, role, threads, move |context, member| {
            shared.prove(member, context)
        });
    jobs.extend(provers);
    let each = memory / jobs.len() as u64;
    plan.add(jobs.into_iter().map(|job| job.exact(is_exact).memory(each)));
}
