//! Jobs for a sum of products under an injection.

use std::sync::Arc;

use super::Plan;
use crate::portfolio::{Job, Role};
use crate::search::tree::{Team, bound_root};
use crate::structure::product::Product;
use crate::{Engine, local, search};

/// The dual ascent keeps two numbers for every three vertices.
const MOST_BOUNDED: usize = 160;
/// A stack of such nodes is affordable up to here.
const MOST_BRANCHED: usize = 64;

pub(super) fn add_jobs(plan: &mut Plan) {
    let Some(product) = Product::detect(&plan.model, &plan.domains).map(Arc::new) else { return };
    let (size, threads, exact) =
        (product.size as u64, plan.settings.threads, !plan.has_side_constraints());
    // A step of the tabu search takes as long on sparse flows, where annealing makes hundreds.
    let is_sparse = size > 100 && (plan.model.source.size() as u64) < 10 * size;
    let mut jobs = Vec::new();
    for member in 0..threads as u64 {
        let product = product.clone();
        let job = Job::new("memetic tabu search", Engine::Local, Role::Finder, move |context| {
            local::product::run(&product, context)
        });
        jobs.push(
            job.auxiliary(is_sparse)
                .patience(size.pow(6).min(1 << 40) / 8)
                .delay(member * 5_000_000)
                .memory(100 * size * size),
        );
    }
    let shared = product.clone();
    jobs.push(Job::new("row products", Engine::Search, Role::Bounder, move |context| {
        let bound = search::product::gilmore_lawler(&shared, context)?;
        context.prove(bound);
        Ok(())
    }));
    if product.size <= MOST_BOUNDED {
        let branching = product.size <= MOST_BRANCHED;
        let (role, members) = if branching { (Role::Prover, threads) } else { (Role::Bounder, 1) };
        let team = Arc::new(Team::new(members));
        let provers =
            Job::team("dual ascent", Engine::Search, role, members, move |context, member| {
                let mut tree = search::product::Branching::new(&product);
                if branching {
                    team.prove(member, &mut tree, context)
                } else {
                    bound_root(&mut tree, context)
                }
            });
        let memory = 8 * size.pow(3) * if branching { size / 3 + 2 } else { 2 };
        jobs.extend(
            provers
                .into_iter()
                .map(|job| job.delay(30 * size.pow(4).min(3_000_000)).memory(memory)),
        );
    }
    plan.add(jobs.into_iter().map(|job| job.exact(exact)));
}
