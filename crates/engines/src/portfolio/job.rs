//! A unit of work in the portfolio.

use std::sync::Arc;
use std::sync::atomic::AtomicI64;

use homap_model::Cost;

use super::{Context, Halt};
use crate::Engine;

/// What a job can contribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Finds maps. Its share fades while it finds nothing better.
    Finder,
    /// Raises the bound, but does not close the gap in general.
    Bounder,
    /// Given time, finds the best map and proves it.
    Prover,
    /// Runs only if every exact prover gives up or fails, to enlist others.
    Reserve,
}

type Run = Box<dyn FnOnce(&mut Context) -> Result<(), Halt> + Send>;

/// A method, ready to run on one model.
pub(crate) struct Job {
    pub(crate) name: &'static str,
    pub(crate) engine: Engine,
    pub(crate) role: Role,
    /// Whether it honours every rule. If not, it works on a relaxation: its bounds hold, and its
    /// maps count when they happen to pass the checker.
    pub(crate) exact: bool,
    /// Whether the general job for its role is wanted beside it, though it is exact.
    pub(crate) auxiliary: bool,
    /// Its claim on the threads relative to other jobs; 1 is usual.
    pub(crate) share: f64,
    /// The work that the others each get before it starts.
    pub(crate) delay: u64,
    /// For a finder: the work without improvement after which its share has halved.
    pub(crate) patience: u64,
    /// An estimate of the bytes that it needs.
    pub(crate) memory: u64,
    /// The best value among the maps of the relaxation that the checker refused.
    pub(super) ceiling: Arc<AtomicI64>,
    pub(super) run: Run,
}

impl Job {
    pub(crate) fn new(
        name: &'static str,
        engine: Engine,
        role: Role,
        run: impl FnOnce(&mut Context) -> Result<(), Halt> + Send + 'static,
    ) -> Self {
        let ceiling = Arc::new(AtomicI64::new(Cost::MAX));
        let run = Box::new(run);
        Self {
            name,
            engine,
            role,
            exact: true,
            auxiliary: false,
            share: 1.0,
            delay: 0,
            patience: 200_000_000,
            memory: 0,
            ceiling,
            run,
        }
    }

    /// `members` jobs that cooperate on one relaxation; `run` is told which member it is.
    pub(crate) fn team(
        name: &'static str,
        engine: Engine,
        role: Role,
        members: usize,
        run: impl Fn(&mut Context, usize) -> Result<(), Halt> + Send + Sync + 'static,
    ) -> Vec<Self> {
        let (run, ceiling) = (Arc::new(run), Arc::new(AtomicI64::new(Cost::MAX)));
        let member = |member| {
            let run = run.clone();
            let job = Self::new(name, engine, role, move |context| run(context, member));
            // Easy models are over before the extra members have paid for their set-up.
            Self { ceiling: ceiling.clone(), ..job }.delay(if member == 0 { 0 } else { 2_000_000 })
        };
        (0..members).map(member).collect()
    }

    pub(crate) fn exact(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    pub(crate) fn auxiliary(self, auxiliary: bool) -> Self {
        Self { auxiliary, ..self }
    }

    pub(crate) fn share(self, share: f64) -> Self {
        Self { share, ..self }
    }

    /// Adds to the delay.
    pub(crate) fn delay(self, work: u64) -> Self {
        Self { delay: self.delay + work, ..self }
    }

    pub(crate) fn patience(self, patience: u64) -> Self {
        Self { patience, ..self }
    }

    pub(crate) fn memory(self, memory: u64) -> Self {
        Self { memory, ..self }
    }
}
