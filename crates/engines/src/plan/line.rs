//! The jobs for a bijection onto a line.

use std::sync::Arc;

use super::Plan;
use crate::portfolio::{Context, Halt, Job, Role};
use crate::structure::line::{Line, Measure};
use crate::{Engine, Settings, local, search};

/// The most vertices of one part that a proof is attempted for.
const MOST_PROVED: usize = 2_000;
/// What the layers of prefix sets may take.
const LAYER_BYTES: u64 = 1 << 30;

pub(super) fn add_jobs(plan: &mut Plan) {
    let Some(line) = Line::of(&plan.model, &plan.domains).map(Arc::new) else { return };
    let jobs = if line.rules.is_cyclic() {
        // No order keeps a cycle of precedences.
        vec![job(&line, "line-cycle", Engine::Search, Role::Prover, |_, context| {
            context.exhausted();
            Ok(())
        })]
    } else if line.measure == Measure::Longest {
        longest_jobs(&line, plan.settings.threads)
    } else {
        gap_jobs(&line, &plan.settings)
    };
    plan.add(jobs.into_iter().map(|job| job.exact(line.exact)));
}

fn job(
    line: &Arc<Line>,
    name: &'static str,
    engine: Engine,
    role: Role,
    run: impl FnOnce(&Arc<Line>, &mut Context) -> Result<(), Halt> + Send + 'static,
) -> Job {
    let line = line.clone();
    Job::new(name, engine, role, move |context| run(&line, context))
}

/// One finder per thread.
fn finders(
    line: &Arc<Line>,
    name: &'static str,
    threads: usize,
    run: fn(&Line, &mut Context) -> Result<(), Halt>,
) -> Vec<Job> {
    let (line, memory) = (line.clone(), 150 * line.web.volume() as u64);
    let patience = 200_000_000 + 500_000 * line.web.volume() as u64;
    let team = Job::team(name, Engine::Local, Role::Finder, threads, move |context, _| {
        run(&line, context)
    });
    team.into_iter().map(|job| job.patience(patience).memory(memory)).collect()
}

fn longest_jobs(line: &Arc<Line>, threads: usize) -> Vec<Job> {
    use search::line::{balls, longest};
    let mut jobs = finders(line, "line-swaps", threads, local::line::longest::run);
    let balls = job(line, "line-balls", Engine::Search, Role::Bounder, |l, c| balls::bound(l, c));
    jobs.push(balls.share(0.3));
    let largest = line.parts()[0].len();
    if largest <= MOST_PROVED {
        let descent = longest::Descent::new(line.clone(), threads);
        let team =
            Job::team("line-ends", Engine::Search, Role::Prover, threads, move |context, _| {
                descent.run(context)
            });
        let memory = longest::memory(largest, threads) / threads as u64;
        let share = (150.0 / largest as f64).powi(2).clamp(0.05, 1.0);
        jobs.extend(team.into_iter().map(|job| job.share(share).memory(memory)));
        let ascent = job(line, "line-ascent", Engine::Search, Role::Bounder, longest::ascend);
        jobs.push(ascent.share(0.3).delay(1_000_000).memory(longest::memory(largest, 1)));
    }
    jobs
}

fn gap_jobs(line: &Arc<Line>, settings: &Settings) -> Vec<Job> {
    use search::line::{layers, spreading};
    let order = line.order();
    let mut jobs = finders(line, "line-insertion", settings.threads, local::line::gaps::run);
    if order <= MOST_PROVED {
        let needed = 300u64.saturating_mul(1 << order.min(32)).min(LAYER_BYTES);
        let memory = settings.memory_limit.map_or(needed, |limit| needed.min(limit / 2));
        let run = move |line: &Arc<Line>, context: &mut Context| layers::run(line, memory, context);
        // Sums are proved only for short lines, but narrow cuts for long ones too.
        let within_reach = if line.measure == Measure::Cut { 200.0 } else { 40.0 };
        let share = 2.0 * (within_reach / order as f64).powi(2).clamp(0.05, 1.0);
        let layers = job(line, "line-layers", Engine::Search, Role::Prover, run);
        jobs.push(layers.share(share).memory(memory));
    }
    let flows =
        job(line, "line-flows", Engine::Search, Role::Bounder, |l, c| spreading::bound(l, c));
    jobs.push(flows.share(if line.measure == Measure::Cut { 0.1 } else { 0.4 }).delay(1_000_000));
    jobs
}
