//! Graph colouring.

use crate::ReadingOption::{Directed, Format, IgnoreLoops, Undirected};
use crate::colours::{self, Colouring, Palette};
use crate::wording::{counted, when};
use crate::{Group, Instance, Problem, Request, Result, Setting, graphs};

pub(super) const PROBLEM: Problem = Problem {
    name: "coloring",
    aliases: &[
        "colouring",
        "chromatic-number",
        "color",
        "colour",
        "list-coloring",
        "list-colouring",
    ],
    group: Group::Colouring,
    summary: "Fewest colours such that adjacent vertices differ",
    definition: "Colour the vertices with 0 to K-1 so that the ends of each edge differ, for the \
        least K or for that of `--colors`. The value is the highest colour plus one, even where \
        lists or side constraints leave a lower colour unused.",
    mapping: "A function into a complete graph of colours that sends edges to edges.",
    reads: colours::READS,
    inputs: graphs::GRAPH,
    options: &[Setting::valued("colors", "K", "Only ask whether K colours do"), colours::LISTS],
    honours: &[Format, IgnoreLoops],
    tolerates: &[Directed, Undirected],
    value: Some("colours"),
    example: "homap coloring examples/petersen.col",
    build,
};

fn build(request: &Request) -> Result<Instance> {
    let count = request.natural("colors")?;
    let palette = count.map_or(Palette::Priced, Palette::Fixed);
    let mut colouring = Colouring::new(request, &*request.graph(0, &[])?, palette)?;
    let mut sought = format!("proper {}colouring", when(request.has("lists"), "list "));
    match count {
        Some(count) => sought += &format!(" with {}", counted(count, "colour", "colours")),
        None => colouring.model.goal = colours::highest_colour(1, &colouring.model),
    }
    Ok(colouring.instance(request, sought))
}
