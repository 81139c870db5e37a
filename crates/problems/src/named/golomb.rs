//! Golomb rulers.

use homap_model::{Constraint, Graph, Kind, Model, Names, Target};
use rustc_hash::FxHashSet;

use crate::colours::highest_colour;
use crate::error::usage;
use crate::room::target_count;
use crate::wording::counted;
use crate::{Detail, Group, Instance, Parameter, Problem, Request, Result};

pub(super) const PROBLEM: Problem = Problem {
    name: "golomb",
    aliases: &["golomb-ruler"],
    group: Group::Layout,
    summary: "Shortest ruler on which no two pairs of marks are equally far apart",
    definition: "Choose N increasing whole numbers, the first 0, whose differences all differ, so \
        that the last is least.",
    mapping: "An increasing injection of the marks 0 to N-1 into a line, with distinct \
        differences. `marks` lists the positions.",
    reads: "No file, only the number of marks.",
    inputs: &[Parameter::new("N", "The number of marks")],
    options: &[],
    honours: &[],
    tolerates: &[],
    value: Some("length"),
    example: "homap golomb 6",
    build,
};

/// Up to this many marks the greedy ruler is quick to find; beyond, it is also the longer one.
const MOST_GREEDY_MARKS: usize = 40;

fn build(request: &Request) -> Result<Instance> {
    let text = request.inputs[0].text().unwrap_or_default();
    let wrong = |_| usage(format!("N is the number of marks, a whole number from 0, not `{text}`"));
    let order: usize = text.parse().map_err(wrong)?;
    target_count(order.saturating_mul(order))?;
    // Marks above a named position can be placed anew, each at the first position that fits. One
    // that is skipped is an earlier mark plus an earlier difference.
    let earlier = order.saturating_sub(1);
    let room = request.room;
    let named = room.highest_target.is_some() || room.at_least.is_some();
    let spread =
        if named { order + earlier * (earlier * earlier.saturating_sub(1) / 2) } else { 0 };
    let positions = room.priced_targets(known_length(order) + 1, spread)?;

    let source = Graph::edgeless(order, false);
    let mut model = Model::new(Names::numbered(0, order), source, Target::line(positions, false));
    (model.kind, model.goal) = (Kind::Injection, highest_colour(0, &model));
    model.lists.set(0..order.min(1), vec![0]);
    let pairs = (0..order).flat_map(|u| (u + 1..order).map(move |v| (u, v))).collect();
    model.constraints =
        vec![Constraint::Increasing((0..order).collect()), Constraint::DistinctDifferences(pairs)];
    let sought = format!("Golomb ruler with {}", counted(order, "mark", "marks"));
    let marks =
        |mapping: &[Option<usize>]| Detail::Images(mapping.iter().flatten().copied().collect());
    Ok(Instance::new(model, sought).open_ended(Some(room)).detail("marks", marks))
}

/// The length of some ruler with `order` marks.
fn known_length(order: usize) -> usize {
    // For an odd prime p the marks 2pk + (k * k mod p), k < p, make one (Erdős and Turán, 1941).
    let is_prime = |p: &usize| (2..=p.isqrt()).all(|divisor| !p.is_multiple_of(divisor));
    let prime = (order.max(3)..).find(is_prime).expect("primes do not end");
    let last = order.saturating_sub(1);
    let constructed = 2 * prime * last + last * last % prime;
    if order > MOST_GREEDY_MARKS {
        return constructed;
    }
    let (mut marks, mut differences) = (vec![0], FxHashSet::default());
    for position in 1..constructed {
        if marks.len() < order && marks.iter().all(|mark| !differences.contains(&(position - mark)))
        {
            differences.extend(marks.iter().map(|mark| position - mark));
            marks.push(position);
        }
    }
    marks.get(last).copied().unwrap_or(constructed)
}
