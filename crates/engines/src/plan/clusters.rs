//! Jobs for a partition into any number of parts.

use std::sync::Arc;

use super::Plan;
use crate::portfolio::{Job, Role};
use crate::structure::clusters::Clusters;
use crate::{Engine, ip, local};

pub(super) fn add_jobs(plan: &mut Plan) {
    let Some(view) = Clusters::detect(&plan.model, &plan.domains).map(Arc::new) else { return };
    let (size, unconstrained) = (view.order as u64, !plan.has_side_constraints());
    // With lists, a greedy start may put a barred pair together.
    let exact = unconstrained && plan.domains.all_full();
    for member in 0..plan.settings.threads as u64 {
        let view = view.clone();
        let job = Job::new("part annealing", Engine::Local, Role::Finder, move |context| {
            local::clusters::run(&view, context)
        });
        plan.add([job
            .exact(exact)
            .patience(100 * size.pow(3))
            .delay(member * 50_000_000)
            .memory(8 * size * size)]);
    }
    let job = Job::new("path cuts", Engine::Ip, Role::Prover, move |context| {
        ip::clusters::run(&view, context)
    });
    plan.add([job.exact(exact).delay(200 * size * size).memory(100 * size * size)]);
}
