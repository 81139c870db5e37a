//! The jobs that take any model.

use super::Plan;
use crate::portfolio::{Job, Role};
use crate::{Engine, Refusal, ip, local, sat, search};

const PROVERS: [Engine; 3] = [Engine::Search, Engine::Sat, Engine::Ip];

pub(super) fn add_jobs(plan: &mut Plan) -> Result<(), Refusal> {
    let is_proving = plan.covers(Role::Prover);
    if !plan.covers(Role::Finder) {
        add_engine(plan, Engine::Local)?;
    }
    if !is_proving {
        return PROVERS.into_iter().try_for_each(|engine| add_engine(plan, engine));
    }
    // A structure's prover may meet a limit that planning could not foresee.
    let mut later = plan.emptied();
    let engine = plan.settings.engine.unwrap_or(Engine::Search);
    plan.add([Job::new("reserve", engine, Role::Reserve, move |context| {
        PROVERS.into_iter().for_each(|engine| _ = add_engine(&mut later, engine));
        context.enlist(later.jobs);
        Ok(())
    })]);
    Ok(())
}

/// A refusal counts only if the engine is forced and has nothing else for the model.
fn add_engine(plan: &mut Plan, engine: Engine) -> Result<(), Refusal> {
    if plan.settings.engine.is_some_and(|forced| forced != engine) {
        return Ok(());
    }
    let jobs = match engine {
        Engine::Local => local::general::jobs(plan),
        Engine::Search => search::general::jobs(plan),
        Engine::Sat => sat::general::jobs(plan),
        Engine::Ip => ip::general::jobs(plan),
    };
    match jobs {
        Ok(jobs) => plan.add(jobs),
        Err(Refusal(reason))
            if plan.settings.engine.is_some() && !plan.jobs.iter().any(|job| job.exact) =>
        {
            return Err(Refusal(format!(
                "the {} engine cannot take this model: {reason}",
                engine.name()
            )));
        }
        Err(_) => {}
    }
    Ok(())
}
