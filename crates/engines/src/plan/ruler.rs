//! Jobs for increasing marks with distinct differences.

use std::sync::Arc;

use super::Plan;
use crate::portfolio::{Job, Role};
use crate::search::ruler::{LONGEST, Search};
use crate::structure::ruler::Ruler;
use crate::{Engine, local};

pub(super) fn add_jobs(plan: &mut Plan) {
    let Some(ruler) = Ruler::detect(&plan.model, &plan.domains).map(Arc::new) else { return };
    let (threads, exact, shared) = (plan.settings.threads, ruler.is_whole, ruler.clone());
    // Constructions seldom meet a list and never the shortest rulers, so the general finder stays.
    let constructions = Job::new("constructions", Engine::Local, Role::Finder, move |context| {
        local::ruler::run(&shared, context)
    });
    plan.add([constructions.exact(exact).auxiliary(true)]);
    let role = if ruler.span() <= LONGEST + 1 { Role::Prover } else { Role::Bounder };
    let search = Search::new(ruler, threads);
    let jobs = Job::team("shift search", Engine::Search, role, threads, move |context, member| {
        search.run(member, context)
    });
    plan.add(jobs.into_iter().map(|job| job.exact(exact).share(8.0)));
}
