//! A problem as its documents state it: what an answer is, and what it is worth.

use serde_json::Value;

use super::{Verdict, numbered};

/// The image of a vertex that is not mapped.
pub const NONE: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// A yes-or-no question.
    Any,
    LeastTotal,
    GreatestTotal,
    /// Least, of a value that is no plain total and so takes no `--at-least`.
    Least,
}

pub enum Targets {
    Named(Vec<String>),
    /// The positions or colours below a limit.
    Below(usize),
    /// All whole numbers. Side constraints name those below `named`, and then some best map stays
    /// below `named + spare`.
    Unlimited {
        named: usize,
        spare: usize,
    },
}

impl Targets {
    /// Those that side constraints may name.
    pub fn names(&self) -> Vec<String> {
        match *self {
            Self::Named(ref names) => names.clone(),
            Self::Below(named) | Self::Unlimited { named, .. } => numbered(0, named),
        }
    }
}

type OnMaps<'a, T> = Box<dyn Fn(&[usize]) -> T + 'a>;

struct Field<'a> {
    name: &'static str,
    /// How many levels of lists, from the outermost, may come in any order.
    unordered: usize,
    expected: OnMaps<'a, Value>,
}

pub struct Definition<'a> {
    pub sources: Vec<String>,
    pub targets: Targets,
    pub goal: Goal,
    value: OnMaps<'a, Option<f64>>,
    /// A second value to minimise: it breaks ties, unless the answer is a Pareto front.
    second: Option<OnMaps<'a, f64>>,
    fields: Vec<Field<'a>>,
    /// The sources that an answer may leave out, with the images that they then have.
    pub implied: Vec<(usize, usize)>,
    pub partial: bool,
    pub relation: bool,
    pub pareto: bool,
    pub rounded: bool,
    pub countable: bool,
}

impl<'a> Definition<'a> {
    /// `value` scores a map, or refuses it. It is only given maps of all sources into the targets.
    pub fn new(
        sources: &[String],
        targets: Targets,
        goal: Goal,
        value: impl Fn(&[usize]) -> Option<f64> + 'a,
    ) -> Self {
        Self {
            sources: sources.to_vec(),
            targets,
            goal,
            value: Box::new(value),
            second: None,
            fields: Vec::new(),
            implied: Vec::new(),
            partial: false,
            relation: false,
            pareto: false,
            rounded: false,
            countable: true,
        }
    }

    /// An image may be [`NONE`].
    pub fn partial(self) -> Self {
        Self { partial: true, ..self }
    }

    /// An image is a set of targets, a bit for each.
    pub fn relation(self) -> Self {
        Self { relation: true, ..self }
    }

    pub fn then_least(self, second: impl Fn(&[usize]) -> f64 + 'a) -> Self {
        Self { second: Some(Box::new(second)), ..self }
    }

    pub fn traded_against(self, second: impl Fn(&[usize]) -> f64 + 'a) -> Self {
        Self { pareto: true, countable: false, ..self.then_least(second) }
    }

    /// Whether values are irrational, so that ties are not exact.
    pub fn rounded(self, rounded: bool) -> Self {
        Self { rounded, ..self }.countable(!rounded)
    }

    /// Whether the number of best maps is well defined.
    pub fn countable(self, countable: bool) -> Self {
        Self { countable, ..self }
    }

    /// The result has this further field.
    pub fn field(self, name: &'static str, expected: impl Fn(&[usize]) -> Value + 'a) -> Self {
        self.unordered_field(name, 0, expected)
    }

    pub fn unordered_field(
        mut self,
        name: &'static str,
        unordered: usize,
        expected: impl Fn(&[usize]) -> Value + 'a,
    ) -> Self {
        self.fields.push(Field { name, unordered, expected: Box::new(expected) });
        self
    }

    pub fn is_unlimited(&self) -> bool {
        matches!(self.targets, Targets::Unlimited { .. })
    }

    /// The images that the brute force tries for each vertex.
    pub fn choices(&self) -> Vec<usize> {
        let count = match self.targets {
            Targets::Unlimited { named, spare } => named + spare,
            _ if self.relation => 1 << self.targets.names().len(),
            _ => self.targets.names().len(),
        };
        (0..count).chain(self.partial.then_some(NONE)).collect()
    }

    /// The targets that an entry of a map stands for.
    pub fn images(&self, entry: usize) -> impl Iterator<Item = usize> + use<> {
        let relation = self.relation;
        let range = if relation { 0..8 } else { entry..entry.saturating_add(1) };
        range.filter(move |a| !relation || entry >> a & 1 == 1)
    }

    pub fn target_name(&self, a: usize) -> String {
        match &self.targets {
            Targets::Named(names) => names[a].clone(),
            _ => a.to_string(),
        }
    }

    /// The first and second value of any map.
    pub fn values(&self, f: &[usize]) -> Option<(f64, f64)> {
        if !self.partial && f.contains(&NONE) {
            return None;
        }
        Some(((self.value)(f)?, self.second.as_ref().map_or(0.0, |second| second(f))))
    }

    /// Every map that the definition accepts.
    pub fn solutions(&self) -> Vec<Vec<usize>> {
        let (choices, n) = (self.choices(), self.sources.len());
        let (mut f, mut found) = (vec![0; n], Vec::new());
        for mut code in 0..choices.len().pow(n as u32) {
            for image in &mut f {
                *image = choices[code % choices.len()];
                code /= choices.len();
            }
            if self.values(&f).is_some() {
                found.push(f.clone());
            }
        }
        found
    }

    /// Reads the `mapping` of a result, which has every source and no other key.
    pub fn read_mapping(&self, mapping: &Value) -> Result<Vec<usize>, String> {
        if mapping.as_object().map(|mapping| mapping.len()) != Some(self.sources.len()) {
            return Err(format!("the mapping is not one of {:?}", self.sources));
        }
        let image = |name: &String| match mapping.get(name) {
            Some(Value::Null) => Ok(NONE),
            image => image.and_then(|a| self.target(a)).ok_or(format!("bad image for {name}")),
        };
        self.sources.iter().map(image).collect()
    }

    pub fn read(&self, result: &Value) -> Result<Vec<usize>, String> {
        let first = self.read_mapping(&result["mapping"])?;
        if !self.relation {
            return Ok(first);
        }
        let mut sets = vec![0; first.len()];
        for pair in result["pairs"].as_array().ok_or("there are no pairs")? {
            let u = self.sources.iter().position(|name| pair[0] == *name).ok_or("bad pair")?;
            sets[u] |= 1 << self.target(&pair[1]).ok_or("bad pair")?;
        }
        let firsts = sets.iter().map(|&set| self.images(set).next().unwrap_or(NONE));
        if firsts.eq(first) { Ok(sets) } else { Err("the mapping disagrees with the pairs".into()) }
    }

    fn target(&self, image: &Value) -> Option<usize> {
        let index = image.as_u64().map(|a| a as usize);
        match &self.targets {
            Targets::Named(names) => names.iter().position(|name| *name == spelled(image, 0)),
            Targets::Below(limit) => index.filter(|a| a < limit),
            Targets::Unlimited { .. } => index,
        }
    }

    pub fn check_fields(&self, f: &[usize], result: &Value) -> Verdict {
        for Field { name, unordered, expected } in &self.fields {
            let expected = expected(f);
            if spelled(&result[name], *unordered) != spelled(&expected, *unordered) {
                return Err(format!("`{name}` should be {expected}"));
            }
        }
        Ok(())
    }
}

/// A value as text, with the outermost `unordered` levels of lists sorted.
fn spelled(value: &Value, unordered: usize) -> String {
    match value {
        Value::Array(items) => {
            let mut items: Vec<_> =
                items.iter().map(|item| spelled(item, unordered.saturating_sub(1))).collect();
            if unordered > 0 {
                items.sort();
            }
            format!("[{}]", items.join(" "))
        }
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
