//! Colours on a line, where each edge forbids some differences between the colours of its ends.

use std::sync::Arc;

use homap_model::{Ban, BanSet, Cost, EdgeCost, Graph, Model, Names, Target};
use rustc_hash::FxHashMap;

use crate::colours::{highest_colour, looped};
use crate::{Instance, Result, Room};

/// Shares equal sets of forbidden differences between edges.
#[derive(Default)]
pub(crate) struct Differences(FxHashMap<Vec<Ban>, Arc<BanSet>>);

impl Differences {
    /// The set with these bans; `None` if there is none.
    pub fn set(&mut self, bans: Vec<Ban>) -> Option<Arc<BanSet>> {
        let new = |bans: &Vec<Ban>| BanSet { tested: EdgeCost::product(1), bans: bans.clone() };
        let shared = (!bans.is_empty()).then(|| self.0.entry(bans));
        Some(shared?.or_insert_with_key(|bans| Arc::new(new(bans))).clone())
    }

    /// The set that keeps two colours at least `gap` apart.
    pub fn below(&mut self, gap: Cost) -> Option<Arc<BanSet>> {
        self.set((gap > 0).then(|| Ban::hard(0, gap - 1)).into_iter().collect())
    }
}

/// Bans the values below `count` that are not among the sorted `allowed` ones.
pub(crate) fn outside(
    allowed: &[usize],
    count: usize,
    penalty: Option<Cost>,
    tested: EdgeCost,
) -> BanSet {
    let starts = [0].into_iter().chain(allowed.iter().map(|value| value + 1));
    let runs =
        starts.zip(allowed.iter().copied().chain([count])).filter(|(start, end)| start < end);
    let ban = |(start, end)| Ban { least: start as Cost, greatest: end as Cost - 1, penalty };
    BanSet { tested, bans: runs.map(ban).collect() }
}

/// The model in which edges keep out of their `forbidden` differences, and whose value is the
/// highest colour plus `first`.
pub(crate) fn on_line(
    names: &Names,
    graph: Graph,
    forbidden: Vec<Option<Arc<BanSet>>>,
    first: Cost,
    room: &Room,
) -> Result<Model> {
    let bans = forbidden.iter().flatten().flat_map(|set| &set.bans);
    let safe_gap = bans.map(|ban| ban.greatest as usize + 1).max().unwrap_or(1);
    // Narrowing a gap between two consecutive used colours to `safe_gap` breaks no edge.
    let spread = graph.order().saturating_mul(safe_gap);
    let count = room.priced_targets(first_fit(&graph, &forbidden), spread)?;
    let mut model =
        Model { forbidden, ..Model::new(names.clone(), graph, Target::line(count, true)) };
    model.goal = highest_colour(first, &model);
    Ok(model)
}

/// The instance of a model from [`on_line`].
pub(crate) fn instance(model: Model, room: Room, sought: impl Into<String>) -> Instance {
    let banned_loop = |&(edge, (u, v)): &(usize, (usize, usize))| {
        u == v && model.bans(edge).is_some_and(|set| set.bans.iter().any(|ban| ban.covers(0)))
    };
    let looped_edge = model.source.edges().enumerate().find(banned_loop);
    let hint = looped_edge.map(|(_, (u, _))| looped(&model.names, u));
    Instance::new(model, sought).open_ended(Some(room)).hint(hint)
}

/// A number of colours that is enough, loops aside: that which giving each vertex in turn its
/// lowest free colour takes.
fn first_fit(graph: &Graph, forbidden: &[Option<Arc<BanSet>>]) -> usize {
    let mut colours: Vec<Cost> = Vec::with_capacity(graph.order());
    let mut taken = Vec::new();
    for u in 0..graph.order() {
        taken.clear();
        for far in graph.leaving(u).iter().filter(|far| far.vertex() < u) {
            let other = colours[far.vertex()];
            for ban in forbidden[far.edge()].iter().flat_map(|set| &set.bans) {
                taken.push((other.saturating_add(ban.least), other.saturating_add(ban.greatest)));
                taken.push((other - ban.greatest, other - ban.least));
            }
        }
        taken.sort_unstable();
        let skip = |free: Cost, &(least, greatest): &(Cost, Cost)| {
            if least <= free { free.max(greatest.saturating_add(1)) } else { free }
        };
        colours.push(taken.iter().fold(0, skip));
    }
    colours.iter().max().map_or(0, |&highest| highest as usize + 1)
}
