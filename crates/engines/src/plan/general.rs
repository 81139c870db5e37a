//! The jobs that take any model.

use super::Plan;
use crate::portfolio::Role;
use crate::{Engine, Refusal, ip, local, sat, search};

pub(super) fn add_jobs(plan: &mut Plan) -> Result<(), Refusal> {
    let (finding, proving) = (plan.covers(Role::Finder), plan.covers(Role::Prover));
    for engine in [Engine::Local, Engine::Search, Engine::Sat, Engine::Ip] {
        let covered = if engine == Engine::Local { finding } else { proving };
        if covered || plan.settings.engine.is_some_and(|forced| forced != engine) {
            continue;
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
    }
    Ok(())
}
