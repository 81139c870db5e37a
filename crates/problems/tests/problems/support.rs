//! Requests from command lines, and the answers of tiny instances by enumeration.

use std::path::{Path, PathBuf};

use homap_formats::Input;
use homap_model::{Cost, Mapping};
use homap_problems::{Argument, Instance, Problem, Request, Result, Room, find};

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Reads `line`, whose words may name an example or one of `files`.
pub fn request(line: &str, files: &[(&str, &str)]) -> (&'static Problem, Request) {
    let argument = |word: &str| match files.iter().find(|file| file.0 == word) {
        Some((name, text)) => Input::from_bytes(name, *text).unwrap().into(),
        None if word.starts_with("examples/") => root().join(word).into(),
        None => Argument::from(word),
    };
    let mut words = line.split(' ').peekable();
    let problem = find(words.next().unwrap()).unwrap();
    let mut request = Request::default();
    while let Some(word) = words.next() {
        request = match word.strip_prefix("--") {
            None => request.input(argument(word)),
            Some(name) => match words.next_if(|next| !next.starts_with("--")) {
                Some(value) => request.option(name, argument(value)),
                None => request.flag(name),
            },
        };
    }
    (problem, request)
}

pub fn try_build(line: &str, files: &[(&str, &str)], room: Room) -> Result<Instance> {
    let (problem, request) = request(line, files);
    problem.build(&Request { room, ..request })
}

pub fn build(line: &str, files: &[(&str, &str)]) -> Instance {
    try_build(line, files, Room::default()).unwrap_or_else(|error| panic!("{line}: {error}"))
}

/// Every valid map of the instance's model, with its value.
pub fn valid_maps(instance: &Instance) -> Vec<(Mapping, Cost)> {
    let model = instance.model();
    let mut maps = vec![Mapping::new()];
    for u in 0..model.source.order() {
        let listed = |a: &usize| model.lists.get(u).is_none_or(|list| list.contains(a));
        let images = (0..model.target.order()).filter(listed).map(Some);
        let images: Vec<_> = images.chain((!model.kind.is_total()).then_some(None)).collect();
        let extend = |map: &Mapping| {
            let taken =
                |a: &Option<usize>| model.kind.is_injective() && a.is_some() && map.contains(a);
            let free = images.iter().filter(|a| !taken(a));
            free.map(|&image| [&map[..], &[image]].concat()).collect::<Vec<_>>()
        };
        maps = maps.iter().flat_map(extend).collect();
    }
    let valued = |map: Mapping| homap_model::check(model, &map).ok().map(|value| (map, value));
    maps.into_iter().filter_map(valued).collect()
}

pub fn best_map(instance: &Instance) -> Option<(Mapping, Cost)> {
    valid_maps(instance).into_iter().min_by_key(|map| map.1 * instance.model().goal.sign())
}

/// The optimum as a result prints it.
pub fn optimum(instance: &Instance) -> String {
    let print = |best: (Mapping, Cost)| instance.model().scale.number(best.1).to_string();
    best_map(instance).map_or("infeasible".to_owned(), print)
}
