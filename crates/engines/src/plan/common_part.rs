//! The jobs for a heaviest common induced subgraph.

use std::sync::Arc;

use super::Plan;
use crate::portfolio::{Job, Role};
use crate::search::common_part::{Graphs, Splitter};
use crate::search::tree::Team;
use crate::structure::common_part::CommonPart;
use crate::{Engine, local};

pub(super) fn add_jobs(plan: &mut Plan) {
    let Some(part) = CommonPart::detect(&plan.model, &plan.domains) else { return };
    let (threads, is_exact) = (plan.settings.threads, part.is_exact);
    let [order, targets] = part.graphs.each_ref().map(|graph| graph.order() as u64);
    // A stack of nodes, each with a class for every few vertices.
    let memory = order.max(targets) * (order.min(targets).pow(2) / 16 + 4 * order.max(targets));
    let graphs = Arc::new(Graphs::new(part));
    let shared = graphs.clone();
    let finders =
        Job::team("partial re-search", Engine::Local, Role::Finder, threads, move |context, _| {
            local::common_part::improve(&shared, context)
        });
    let patience = (order * targets).pow(2).saturating_mul(100).clamp(1_000_000, 4_000_000_000);
    let finders = finders
        .into_iter()
        .zip(0..)
        .map(|(job, member)| job.patience(patience).delay(member * patience.min(20_000_000)));
    let team = Team::new(threads);
    let provers =
        Job::team("class search", Engine::Search, Role::Prover, threads, move |context, member| {
            team.prove(member, &mut Splitter::new(&graphs, context), context)
        });
    plan.add(finders.chain(provers).map(|job| job.exact(is_exact).memory(memory)));
}
