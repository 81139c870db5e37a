//! Names of variables and rows. They are kept as numbers, and spelled only for a file.

use std::hash::BuildHasher;

use homap_model::Names;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// The longest spelling of a vertex, so that a name can hold four.
const LONGEST_VERTEX: usize = 16;
/// With a suffix, this stays within the 100 characters that CBC reads.
const LONGEST_NAME: usize = 88;

/// What follows the family in a name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Part {
    Source(usize),
    Target(usize),
    Number(usize),
}

/// The unspelled names of all variables, or of all rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    families: Vec<&'static str>,
    /// The family and the number of parts of each name.
    shapes: Vec<(u8, u8)>,
    /// An index, shifted past two bits that say what it counts.
    parts: Vec<u32>,
}

impl Labels {
    pub fn push(&mut self, family: &'static str, parts: &[Part]) {
        let known = self.families.iter().rposition(|&known| known == family);
        let family = known.unwrap_or_else(|| {
            self.families.push(family);
            self.families.len() - 1
        });
        let parts = &parts[..parts.len().min(LONGEST_NAME)];
        self.shapes.push((family as u8, parts.len() as u8));
        self.parts.extend(parts.iter().map(|part| match *part {
            Part::Source(u) => (u as u32) << 2,
            Part::Target(a) => (a as u32) << 2 | 1,
            Part::Number(number) => (number as u32) << 2 | 2,
        }));
    }

    /// Every name. One that repeats or is cut short ends in two underscores and its own number,
    /// which no other name can.
    pub fn spell(&self, sources: &[String], targets: &[String]) -> Vec<String> {
        let mut parts = self.parts.iter();
        let mut seen = FxHashSet::default();
        let mut names = Vec::with_capacity(self.shapes.len());
        for &(family, count) in &self.shapes {
            let mut name = self.families[family as usize].to_owned();
            for &part in parts.by_ref().take(count.into()) {
                let index = (part >> 2) as usize;
                name.push('_');
                match part & 3 {
                    0 => name.push_str(&sources[index]),
                    1 => name.push_str(&targets[index]),
                    _ => name.push_str(&index.to_string()),
                }
            }
            if name.len() > LONGEST_NAME || !seen.insert(FxBuildHasher.hash_one(&name)) {
                name.truncate(LONGEST_NAME);
                name = format!("{}__{}", name.trim_end_matches('_'), names.len());
            }
            names.push(name);
        }
        names
    }
}

/// A distinct spelling of each vertex in letters, digits and dots. Other characters become one dot.
/// Where that leaves doubt, two dots and the vertex's index follow.
pub(crate) fn spell_vertices(names: &Names) -> Vec<String> {
    let simplify = |name: &str| {
        let words = name.split(|c: char| !c.is_ascii_alphanumeric());
        let joined = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(".");
        shorten(&joined, LONGEST_VERTEX).to_owned()
    };
    let plain: Vec<String> = names.iter().map(|name| simplify(&name)).collect();
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    plain.iter().for_each(|spelling| *uses.entry(spelling).or_default() += 1);
    let spell = |(vertex, plain): (usize, &String)| {
        if !plain.is_empty() && (uses[plain.as_str()] == 1 || *plain == names.name(vertex)) {
            return plain.clone();
        }
        let suffix = format!("..{vertex}");
        format!("{}{suffix}", shorten(plain, LONGEST_VERTEX.saturating_sub(suffix.len())))
    };
    plain.iter().enumerate().map(spell).collect()
}

fn shorten(ascii: &str, length: usize) -> &str {
    ascii[..ascii.len().min(length)].trim_end_matches('.')
}
