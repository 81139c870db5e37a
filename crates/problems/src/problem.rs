//! What the catalogue says about a problem.

use crate::error::usage;
use crate::{Argument, Instance, Request, Result};

/// A named problem: its description, and the function that builds it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The name of its command.
    pub name: &'static str,
    /// Other names that it answers to.
    pub aliases: &'static [&'static str],
    /// Where it is listed.
    pub group: Group,
    /// One line, for lists.
    pub summary: &'static str,
    /// What is asked for.
    pub definition: &'static str,
    /// How that is a map from one graph into another.
    pub mapping: &'static str,
    /// What the inputs hold.
    pub reads: &'static str,
    /// The inputs, in order.
    pub inputs: &'static [Parameter],
    /// Its own options.
    pub options: &'static [Setting],
    /// The reading options that it acts on.
    pub honours: &'static [ReadingOption],
    /// The reading options that it accepts because they cannot change its answer.
    pub tolerates: &'static [ReadingOption],
    /// A word for its value, such as `length`; `None` for a yes-or-no problem.
    pub value: Option<&'static str>,
    /// A command line that runs from the root of the repository.
    pub example: &'static str,
    pub(crate) build: fn(&Request) -> Result<Instance>,
}

/// A family of problems.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// Cycles and paths.
    Tours,
    /// Vertices on a line or a grid.
    Layout,
    /// Two graphs against each other.
    Comparing,
    /// Colours, cliques and parts.
    Colouring,
    /// Things to places.
    Assignment,
}

impl Group {
    /// Every group, in the order of the catalogue.
    pub const ALL: [Self; 5] =
        [Self::Tours, Self::Layout, Self::Comparing, Self::Colouring, Self::Assignment];

    /// Its heading.
    pub fn title(self) -> &'static str {
        match self {
            Self::Tours => "Tours",
            Self::Layout => "Layout",
            Self::Comparing => "Comparing",
            Self::Colouring => "Colouring",
            Self::Assignment => "Assignment",
        }
    }
}

/// An input of a problem.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Its name in usage lines, such as `PATTERN`.
    pub name: &'static str,
    /// What it is.
    pub help: &'static str,
    /// Whether it must be given. Optional inputs come last.
    pub required: bool,
}

impl Parameter {
    pub(crate) const fn new(name: &'static str, help: &'static str) -> Self {
        Self { name, help, required: true }
    }
}

/// An option.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    /// Its name, without dashes in front.
    pub name: &'static str,
    /// The name of its value; `None` for a flag. Where this has several words, such as `X Y`, a
    /// command may take up to that many values and pass them on joined by spaces.
    pub value: Option<&'static str>,
    /// What it does.
    pub help: &'static str,
}

impl Setting {
    pub(crate) const fn flag(name: &'static str, help: &'static str) -> Self {
        Self { name, value: None, help }
    }

    pub(crate) const fn valued(
        name: &'static str,
        value: &'static str,
        help: &'static str,
    ) -> Self {
        Self { name, value: Some(value), help }
    }
}

/// An option on how to read a graph, common to many problems.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReadingOption {
    /// `--format`.
    Format,
    /// `--directed`.
    Directed,
    /// `--undirected`.
    Undirected,
    /// `--ignore-loops`.
    IgnoreLoops,
    /// `--vertex-label`.
    VertexLabel,
    /// `--edge-label`.
    EdgeLabel,
    /// `--vertex-weights`.
    VertexWeights,
    /// `--edge-weights`.
    EdgeWeights,
}

impl ReadingOption {
    /// Every reading option.
    pub const ALL: [Self; 8] = [
        Self::Format,
        Self::Directed,
        Self::Undirected,
        Self::IgnoreLoops,
        Self::VertexLabel,
        Self::EdgeLabel,
        Self::VertexWeights,
        Self::EdgeWeights,
    ];

    /// Its name, value and help.
    pub const fn setting(self) -> Setting {
        match self {
            Self::Format => {
                Setting::valued("format", "NAME", "The format, where the content leaves doubt")
            }
            Self::Directed => Setting::flag("directed", "Read edges as arcs"),
            Self::Undirected => Setting::flag("undirected", "Read arcs as edges"),
            Self::IgnoreLoops => Setting::flag("ignore-loops", "Drop loops"),
            Self::VertexLabel => {
                Setting::valued("vertex-label", "ATTR", "A vertex attribute that must agree")
            }
            Self::EdgeLabel => {
                Setting::valued("edge-label", "ATTR", "An edge attribute that must agree")
            }
            Self::VertexWeights => Setting::valued(
                "vertex-weights",
                "FILE|ATTR",
                "An attribute, or a file with a number per vertex, in order or after its name",
            ),
            Self::EdgeWeights => {
                Setting::valued("edge-weights", "ATTR", "The attribute that weighs the edges")
            }
        }
    }
}

impl Problem {
    /// Every option that it accepts: its own, then reading options.
    pub fn settings(&self) -> impl Iterator<Item = Setting> {
        let reading = self.honours.iter().chain(self.tolerates).map(|option| option.setting());
        self.options.iter().copied().chain(reading)
    }

    /// Reads the inputs and builds a valid instance.
    pub fn build(&self, request: &Request) -> Result<Instance> {
        self.check_inputs(request.inputs.len())?;
        request.options.iter().try_for_each(|(name, value)| self.check_option(name, value))?;
        if request.has("directed") && request.has("undirected") {
            return Err(usage("--directed and --undirected exclude each other"));
        }
        (self.build)(request)?.of(self)
    }

    fn check_inputs(&self, given: usize) -> Result<()> {
        let required = self.inputs.iter().filter(|input| input.required).count();
        if (required..=self.inputs.len()).contains(&given) {
            return Ok(());
        }
        let names: Vec<_> = self.inputs.iter().map(|input| input.name).collect();
        let given = crate::wording::counted(given, "input", "inputs");
        Err(usage(format!("{} takes {}, but got {given}", self.name, names.join(" and "))))
    }

    fn check_option(&self, name: &str, value: &Argument) -> Result<()> {
        let Some(setting) = self.settings().find(|setting| setting.name == name) else {
            let common = ReadingOption::ALL.iter().any(|option| option.setting().name == name);
            return Err(usage(if common {
                format!("--{name} has no meaning for {}", self.name)
            } else {
                format!("{} has no option --{name}", self.name)
            }));
        };
        match (setting.value, value) {
            (Some(value), Argument::Flag) => Err(usage(format!("--{name} needs {value}"))),
            (Some(_), _) | (None, Argument::Flag) => Ok(()),
            (None, _) => Err(usage(format!("--{name} takes no value"))),
        }
    }
}
