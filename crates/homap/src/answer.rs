//! A map that the user gives, to begin from or to check.

use std::fmt::Display;
use std::path::Path;

use homap_formats::model_file::{self, Node};
use homap_formats::{Format, Input, Tour};
use homap_model::{Mapping, Names, Violation};
use homap_problems::Instance;

use crate::report::{HEADER, VERSION, is_formula};
use crate::{Error, Result, Solution};

/// A map by names, for [`Options::start`](crate::Options::start) or
/// [`Model::check`](crate::Model::check). A vertex that it leaves out is unmapped.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    file: String,
    /// `None` for a result that has no map.
    entries: Option<Vec<Entry>>,
    /// A result's `pairs`, which say more than its `mapping` only for a relation.
    pairs: Option<Vec<Entry>>,
}

#[derive(Clone, Debug)]
struct Entry {
    vertex: String,
    image: Place,
    /// 0 if it is not known.
    line: usize,
}

#[derive(Clone, Debug)]
enum Place {
    Nowhere,
    Named(String),
    /// By order among the targets, whatever they are called.
    Position(usize),
}

type Reading<T> = homap_formats::Result<T>;

impl Answer {
    /// These vertices with these images.
    pub fn from_pairs(pairs: impl IntoIterator<Item = (impl Display, impl Display)>) -> Self {
        let entries = pairs.into_iter().map(|(u, a)| entry(u, Place::Named(a.to_string())));
        Self { entries: Some(entries.collect()), ..Self::default() }
    }

    /// Reads a result's JSON. It needs only one of `mapping`, `tour`, `vertices` and `pairs`.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::read_json(&Input::from_text("result", text)).map_err(Error::reading)
    }

    /// Reads a result in JSON or CSV, or a TSPLIB tour.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Input::open(path).and_then(|input| Self::read(&input)).map_err(Error::reading)
    }

    fn read(input: &Input) -> Reading<Self> {
        if input.extension() == "json" || input.text()?.trim_start().starts_with('{') {
            return Self::read_json(input);
        }
        let entries = if input.format(&[]) == Ok(Format::Tour) {
            let nodes = Tour::read(input)?.nodes.into_iter().enumerate();
            nodes.map(|(at, node)| entry(node + 1, Place::Position(at))).collect()
        } else {
            read_csv(input)?
        };
        Ok(Self { file: input.name().to_owned(), entries: Some(entries), pairs: None })
    }

    fn read_json(input: &Input) -> Reading<Self> {
        let root = model_file::parse(input)?;
        if let Some(version) = root.get("version")
            && version.natural()? > VERSION
        {
            return Err(
                version.error(format!("this homap reads only results of version {VERSION}"))
            );
        }
        let keys = ["mapping", "tour", "vertices", "pairs"];
        if !root.members()?.iter().any(|member| keys.iter().any(|key| member.0.is(key))) {
            return Err(root.error("expected `mapping`, `tour`, `vertices` or `pairs`"));
        }
        let field = |key: &str| root.get(key).map(|node| json_entries(key, node));
        let entries = keys.into_iter().find_map(field).transpose()?;
        // Beside a mapping, `pairs` may be some problem's own field of another form.
        let pairs = field("pairs").and_then(Result::ok);
        Ok(Self { file: input.name().to_owned(), entries, pairs })
    }

    /// The highest image that is an integer.
    pub(crate) fn highest_image(&self) -> Option<usize> {
        let integer = |entry: &Entry| match &entry.image {
            Place::Named(name) => name.parse().ok(),
            Place::Position(position) => Some(*position),
            Place::Nowhere => None,
        };
        self.entries.iter().flatten().filter_map(integer).max()
    }

    fn error(&self, line: usize, cause: impl Display) -> Error {
        Error::reading(homap_formats::Error::at(&self.file, line, cause))
    }

    pub(crate) fn require_map(&self) -> Result<()> {
        self.entries
            .as_ref()
            .map(drop)
            .ok_or_else(|| self.error(0, "the result has no map to check"))
    }

    /// The map of the instance's model, or why these entries make none. An unknown name is an error,
    /// but a colour or position that is out of range is a broken rule.
    pub(crate) fn resolve(&self, instance: &Instance) -> Result<Result<Mapping, Violation>> {
        let pairs = self.pairs.as_ref().filter(|_| instance.is_relation());
        let Some(entries) = pairs.or(self.entries.as_ref()) else {
            return Ok(Err(Violation("the result has no map".to_owned())));
        };
        let (sources, targets) = (instance.source_names(), instance.target_names());
        let mut pairs = Vec::new();
        for Entry { vertex, image, line } in entries {
            let find = |names: &Names, name: &str, what: &str| {
                names
                    .find(name)
                    .ok_or_else(|| self.error(*line, format!("unknown {what} `{name}`")))
            };
            let u = find(sources, vertex, "vertex")?;
            let position = match image {
                Place::Nowhere => continue,
                Place::Position(position) => *position as i128,
                Place::Named(name) => match name.parse() {
                    Ok(position) if targets.are_positions() => position,
                    _ => find(targets, name, "image")? as i128,
                },
            };
            match usize::try_from(position) {
                Ok(a) if a < targets.len() => pairs.push((u, a)),
                _ => {
                    return Ok(Err(Violation(format!(
                        "the image {position} of {vertex} is out of range"
                    ))));
                }
            }
        }
        Ok(instance.model_map(&pairs))
    }
}

impl From<&Solution> for Answer {
    fn from(solution: &Solution) -> Self {
        let instance = &solution.instance;
        let named = |(u, a)| (instance.source_names().name(u), instance.target_names().name(a));
        let answer =
            |mapping: &Mapping| Self::from_pairs(instance.pairs(mapping).into_iter().map(named));
        solution.mapping.as_ref().map_or_else(Self::default, answer)
    }
}

fn entry(vertex: impl Display, image: Place) -> Entry {
    Entry { vertex: vertex.to_string(), image, line: 0 }
}

/// The entries that the field `key` of a result stands for.
fn json_entries(key: &str, node: &Node) -> Reading<Vec<Entry>> {
    let placed =
        |u: &Node, image| Ok(Entry { vertex: u.name()?.to_owned(), image, line: u.line() });
    let pair = |u: &Node, a: &Node| match a.present() {
        Some(a) => placed(u, Place::Named(a.name()?.to_owned())),
        None => placed(u, Place::Nowhere),
    };
    match key {
        "mapping" => node.members()?.iter().map(|(u, a)| pair(u, a)).collect(),
        "tour" => {
            node.list()?.iter().zip(0..).map(|(u, at)| placed(u, Place::Position(at))).collect()
        }
        "vertices" => node.each(|u| placed(u, Place::Position(0))),
        _ => node.each(|item| item.tuple("[vertex, image]").and_then(|[u, a]| pair(u, a))),
    }
}

fn read_csv(input: &Input) -> Reading<Vec<Entry>> {
    let text = input.text()?;
    // A spreadsheet may have saved the file again with its own separator.
    let delimiter = text.bytes().find(|byte| b",;\t".contains(byte)).unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(delimiter);
    let name = |cell: &str| {
        cell.strip_prefix('\'').filter(|_| is_formula(cell)).unwrap_or(cell).to_owned()
    };
    let mut entries = Vec::new();
    for (index, row) in reader.from_reader(text.as_bytes()).into_records().enumerate() {
        let row = row.map_err(|cause| input.error(cause))?;
        let line = row.position().map_or(0, |position| position.line() as usize);
        if row.len() != HEADER.len() {
            return Err(input.place(line).error("expected a vertex and its image"));
        }
        let header = row.iter().zip(HEADER).all(|(cell, word)| cell.eq_ignore_ascii_case(word));
        if !(index == 0 && header || row.iter().all(str::is_empty)) {
            let image =
                if row[1].is_empty() { Place::Nowhere } else { Place::Named(name(&row[1])) };
            entries.push(Entry { vertex: name(&row[0]), image, line });
        }
    }
    Ok(entries)
}
