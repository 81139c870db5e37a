//! Jobs for a sum of small tables.

use std::sync::Arc;

use super::Plan;
use crate::portfolio::{Job, Role};
use crate::search::factors::Branching;
use crate::search::tree::Team;
use crate::structure::factors::Factors;
use crate::{Engine, local};

pub(super) fn add_jobs(plan: &mut Plan) {
    let Some(view) = Factors::detect(&plan.model, &plan.domains).map(Arc::new) else { return };
    let (threads, exact, sweep) = (plan.settings.threads, view.is_whole, view.entries() as u64);
    let (team, shared) = (Team::new(threads), view.clone());
    let provers = Job::team(
        "message passing",
        Engine::Search,
        Role::Prover,
        threads,
        move |context, member| team.prove(member, &mut Branching::new(&shared), context),
    );
    plan.add(
        provers.into_iter().map(|job| job.exact(exact).share(2.0).memory(200 * sweep.min(1 << 21))),
    );
    // Regions never climb out of a basin, so annealing is wanted too.
    let regions = Job::new("exact regions", Engine::Local, Role::Finder, move |context| {
        local::factors::run(&view, context)
    });
    plan.add([regions
        .exact(exact)
        .auxiliary(true)
        .delay(1_000_000 + 10 * sweep)
        .patience(20_000_000 + 100 * sweep)
        .share(0.5)]);
}
