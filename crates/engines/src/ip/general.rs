//! The `ip` engine on any model.

use crate::Refusal;
use crate::plan::Plan;
use crate::portfolio::Job;

/// The jobs for the plan's model, or why there are none.
pub(crate) fn jobs(_plan: &Plan) -> Result<Vec<Job>, Refusal> {
    Err(Refusal("it has no general method yet".into()))
}
