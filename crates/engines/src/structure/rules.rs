//! What the views of rule-driven injections all ask of a model.

use homap_model::{Domains, Model, Table};

use crate::common::interner::classify;

/// The class of each source vertex by its images, and the first vertex of each class.
pub(crate) fn list_classes(model: &Model, domains: &Domains) -> (Vec<usize>, Vec<usize>) {
    // Shared lists are compared once.
    let address = |u: usize| (domains.images(u).as_ptr(), domains.images(u).len());
    let (shared, owners) = classify((0..model.source.order()).map(address));
    let (classes, firsts) = classify(owners.iter().map(|&u| domains.images(u)));
    (
        shared.iter().map(|&list| classes[list]).collect(),
        firsts.iter().map(|&list| owners[list]).collect(),
    )
}

/// Whether some edge has a forbidden set.
pub(crate) fn has_bans(model: &Model) -> bool {
    model.forbidden.iter().any(Option::is_some)
}

/// Whether forbidden sets read nothing of an image edge but its weight.
pub(crate) fn bans_read_weights(model: &Model) -> bool {
    model.forbidden.iter().flatten().all(|set| {
        matches!(
            model.tables[set.tested.table],
            Table::Weight | Table::One | Table::OfWeight { .. }
        )
    })
}

/// Whether some goal has a term, which may forbid maps even if that goal is not the first.
pub(crate) fn has_terms(model: &Model) -> bool {
    model.all_goals().any(|goal| !goal.terms.is_empty())
}
