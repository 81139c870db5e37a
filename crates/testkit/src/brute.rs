//! Exhaustive enumeration, judged by the checker alone.

use homap_model::{Cost, Mapping, Model, check};

/// Every map that the checker accepts, with its value.
pub fn feasible_maps(model: &Model) -> Vec<(Mapping, Cost)> {
    let mut found = Vec::new();
    visit(model, &mut Vec::new(), &mut |mapping, value| found.push((mapping.clone(), value)));
    found
}

/// The best value of any map, or `None` if there is no map.
pub fn optimum(model: &Model) -> Option<Cost> {
    let sign = model.goal.sign();
    let mut best: Option<Cost> = None;
    visit(model, &mut Vec::new(), &mut |_, value| {
        best = Some(best.map_or(sign * value, |best| best.min(sign * value)));
    });
    best.map(|best| sign * best)
}

fn visit(model: &Model, mapping: &mut Mapping, found: &mut dyn FnMut(&Mapping, Cost)) {
    if mapping.len() == model.source.order() {
        if let Ok(value) = check(model, mapping) {
            found(mapping, value);
        }
        return;
    }
    let unmapped = (!model.kind.is_total()).then_some(None);
    for image in (0..model.target.order()).map(Some).chain(unmapped) {
        if !(model.kind.is_injective() && image.is_some() && mapping.contains(&image)) {
            mapping.push(image);
            visit(model, mapping, found);
            mapping.pop();
        }
    }
}
