//! One random instance: its dice, and its inputs and options as they are gathered.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use homap::{Model, Problem, Request};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Graph, pairs};

pub struct Case {
    pub seed: u64,
    random: Xoshiro256PlusPlus,
    problem: Problem,
    request: Request,
    options: Vec<&'static str>,
    command: String,
    files: String,
}

impl Case {
    pub fn new(problem: Problem, seed: u64) -> Self {
        let salt = problem.name().bytes().map(u64::from).sum::<u64>() << 32;
        Self {
            seed,
            random: Xoshiro256PlusPlus::seed_from_u64(salt + seed),
            problem,
            request: problem.request(),
            options: Vec::new(),
            command: format!("homap {}", problem.name()),
            files: String::new(),
        }
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.within(0..=limit - 1)
    }

    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        self.random.random_range(*range.start() as u32..=*range.end() as u32) as usize
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// A size near `most`, but for the first seeds, which have the smallest.
    pub fn size(&mut self, least: usize, most: usize) -> usize {
        match self.seed {
            0..3 => self.within(least..=least + self.seed as usize).min(most),
            _ => self.within(most.saturating_sub(2).max(least)..=most),
        }
    }

    pub fn whole(&mut self, range: RangeInclusive<i32>) -> f64 {
        self.random.random_range(range).into()
    }

    /// A number in `range`. Some seeds have no negative ones, and some have halves.
    pub fn number(&mut self, range: RangeInclusive<i32>) -> f64 {
        let (low, high) = range.into_inner();
        let low = if self.seed.is_multiple_of(2) { low.max(0) } else { low };
        let steps = if self.seed % 5 == 4 { 2 } else { 1 };
        self.whole(low * steps..=high * steps) / f64::from(steps)
    }

    pub fn numbers(&mut self, count: usize, range: RangeInclusive<i32>) -> Vec<f64> {
        (0..count).map(|_| self.number(range.clone())).collect()
    }

    pub fn matrix(&mut self, n: usize, m: usize, range: RangeInclusive<i32>) -> Vec<Vec<f64>> {
        (0..n).map(|_| self.numbers(m, range.clone())).collect()
    }

    pub fn symmetric(&mut self, n: usize, range: RangeInclusive<i32>) -> Vec<Vec<f64>> {
        let mut matrix = self.matrix(n, n, range);
        pairs(n).for_each(|(u, v)| matrix[u][v] = matrix[u.min(v)][u.max(v)]);
        matrix
    }

    fn and(&mut self, words: String, step: impl FnOnce(Request) -> Request) {
        self.request = step(self.request.clone());
        self.command += &format!(" {words}");
    }

    pub fn input(&mut self, input: impl Display) {
        self.and(input.to_string(), |request| request.input(input.to_string()));
    }

    pub fn content(&mut self, name: &str, text: impl Display) {
        self.files += &format!("\n{name}: {:?}", text.to_string()).replace("\\\"", "\"");
        self.and(name.to_owned(), |request| request.content(name, text.to_string()));
    }

    pub fn graph(&mut self, graph: &Graph) {
        let (name, text) = graph.file();
        self.content(name, text);
    }

    pub fn option(&mut self, name: &'static str, value: impl Display) {
        self.options.push(name);
        self.and(format!("--{name} {value}"), |request| request.option(name, &value));
    }

    /// Sets the option in a third of the cases.
    pub fn maybe<T: Display>(&mut self, name: &'static str, value: T) -> Option<T> {
        self.one_in(3).then_some(value).inspect(|value| self.option(name, value))
    }

    pub fn flag(&mut self, name: &'static str) {
        self.options.push(name);
        self.and(format!("--{name}"), |request| request.flag(name));
    }

    /// Sets the flag in a third of the cases.
    pub fn maybe_flag(&mut self, name: &'static str) -> bool {
        self.one_in(3).then(|| self.flag(name)).is_some()
    }

    /// Writes a file into a folder of this case's own.
    pub fn write(&mut self, name: &str, text: impl Display) -> PathBuf {
        let folder = format!("definitions/{}-{}", self.problem.name(), self.seed);
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(folder);
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join(name), text.to_string()).unwrap();
        self.files += &format!("\n{name}: {:?}", text.to_string());
        folder.join(name)
    }

    pub fn file_option(&mut self, name: &'static str, text: impl Display) {
        let path = self.write(name, text);
        self.option(name, path.display());
    }

    pub fn build(&self) -> Result<Model, String> {
        self.request.build().map_err(|error| format!("refused: {error}"))
    }

    pub fn options_used(&self) -> Vec<&'static str> {
        self.options.clone()
    }

    /// All that is needed to repeat the case by hand.
    pub fn transcript(&self) -> String {
        format!("{}{}", self.command, self.files)
    }
}
