//! Draws tiny instances, and holds homap to what a brute force of their definition says.

mod case;
mod definition;
mod graph;
pub mod known;
mod sides;
mod verify;

use std::collections::BTreeSet;

use homap::{Engine, Formulation, Options, Problem};

pub use case::Case;
pub use definition::{Definition, Goal, NONE, Targets};
pub use graph::{Edge, Graph};

/// What went wrong, if anything.
pub type Verdict = Result<(), String>;

/// Makes a test of each function, which draws and verifies one case of the problem of its name.
macro_rules! definitions {
    ($($problem:ident),* $(,)?) => {
        pub const DEFINED: &[&str] = &[$(stringify!($problem)),*];

        mod keeps_its_definition {
            $(#[test]
            fn $problem() {
                crate::harness::compare(stringify!($problem), super::$problem);
            })*
        }
    };
}

const SEEDS: u64 = 36;

/// The options that most problems share. A problem's test must use all its others.
const READING: [&str; 8] = [
    "format",
    "directed",
    "undirected",
    "ignore-loops",
    "vertex-label",
    "edge-label",
    "vertex-weights",
    "edge-weights",
];

pub fn compare(name: &str, draw: fn(&mut Case) -> Verdict) {
    let problem = Problem::find(name).unwrap();
    let seeds = std::env::var("HOMAP_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    let (mut used, mut failures) = (BTreeSet::from(READING), Vec::new());
    for seed in 0..seeds {
        let mut case = Case::new(problem, seed);
        if let Err(fault) = draw(&mut case) {
            failures.push(format!("seed {seed}: {fault}\n{}", case.transcript()));
        }
        used.extend(case.options_used());
    }
    failures.sort_by_key(String::len);
    let shortest = failures[..failures.len().min(2)].join("\n\n");
    assert!(failures.is_empty(), "{} cases fail, such as\n{shortest}", failures.len());
    for option in problem.options() {
        assert!(used.contains(option.name), "no case has --{}", option.name);
    }
}

pub fn default_route() -> Options {
    Options::new().threads(1)
}

pub fn natural_program() -> Options {
    default_route().engine(Engine::Ip).formulation(Formulation::Natural)
}

/// The greatest value, or 0 if there is none.
pub fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().reduce(f64::max).unwrap_or(0.0)
}

/// `None` unless `condition` holds, for a definition to refuse a map with `?`.
pub fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

/// All ordered pairs below `n`, equal ones included.
pub fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |u| (0..n).map(move |v| (u, v)))
}

pub fn is_injective(f: &[usize]) -> bool {
    (0..f.len()).all(|u| f[u] == NONE || !f[..u].contains(&f[u]))
}

pub fn mapped(f: &[usize]) -> impl Iterator<Item = usize> {
    (0..f.len()).filter(|&u| f[u] != NONE)
}

/// The number of colours from 0 to the highest.
pub fn colours_spanned(f: &[usize]) -> f64 {
    greatest(mapped(f).map(|u| f[u] as f64 + 1.0))
}

/// The names of the mapped vertices, in the order of their images.
pub fn in_order(names: &[String], f: &[usize]) -> Vec<String> {
    let mut vertices: Vec<_> = mapped(f).collect();
    vertices.sort_by_key(|&u| f[u]);
    vertices.into_iter().map(|u| names[u].clone()).collect()
}

/// The names of `n` things that count from `first`.
pub fn numbered(first: usize, n: usize) -> Vec<String> {
    (first..first + n).map(|number| number.to_string()).collect()
}

pub fn lettered(first: char, n: usize) -> Vec<String> {
    (first..).take(n).map(String::from).collect()
}

pub fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// A matrix, a row to a line.
pub fn rows(matrix: &[Vec<f64>]) -> String {
    matrix.iter().map(|row| joined(row, " ") + "\n").collect()
}
