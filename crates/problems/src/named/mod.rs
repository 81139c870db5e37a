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
    bandwidth,
    subgraph,
    coloring,
    qap,
}

/// The problem with this name or alias, in any case and with `_` or `-`.
pub fn find(name: &str) -> Option<&'static Problem> {
    let name = name.to_ascii_lowercase().replace('_', "-");
    CATALOGUE.iter().find(|problem| problem.name == name || problem.aliases.contains(&&*name))
}
