//! The catalogue. Each problem is one file here, which defines `PROBLEM`, and one line below.
//!
//! `cargo fmt` does not follow modules that a macro declares, so run `rustfmt` on these files.

use crate::Problem;

macro_rules! catalogue {
    ($($module:ident,)*) => {
        $(mod $module;)*

        /// Every named problem, by group.
        pub static CATALOGUE: &[Problem] = &[$($module::PROBLEM),*];
    };
}

catalogue! {
    tsp,
    bottleneck_tsp,
    cycle,
    bandwidth,
    linear_arrangement,
    profile,
    cutwidth,
    interval_completion,
    mesh_embedding,
    storage_time,
    row_layout,
    crossing,
    golomb,
    isomorphism,
    homomorphism,
    subgraph,
    common_subgraph,
    common_edges,
    subgraph_matching,
    contact_map,
    edit_distance,
    quadratic_matching,
    coloring,
    sum_coloring,
    weighted_coloring,
    subset_coloring,
    t_coloring,
    distance_labeling,
    grundy,
    bandwidth_coloring,
    frequency,
    clique,
    independent_set,
    clique_partition,
    partition,
    qap,
    biqap,
    q3ap,
    multi_qap,
    labeling,
    task_assignment,
    orientation,
    covering_location,
}

/// The problem with this name or alias, in any case and with `_` or `-`.
pub fn find(name: &str) -> Option<&'static Problem> {
    let name = name.to_ascii_lowercase().replace('_', "-");
    CATALOGUE.iter().find(|problem| problem.name == name || problem.aliases.contains(&&*name))
}
