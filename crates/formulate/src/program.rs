//! An integer program that belongs to no solver.

use homap_model::{Cost, Domains, Mapping, Names, Scale};

use crate::Formulation;
use crate::names::{Labels, spell_vertices};
use crate::symmetry::Symmetry;

/// What values a variable takes. For any map, the best values of all variables are integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    /// 0 or 1.
    Binary,
    /// Any value within its bounds.
    Continuous,
    /// Continuous, and in the model's units of cost, which files turn into decimals.
    Amount,
}

/// A variable, with finite bounds.
#[derive(Clone, Copy, Debug)]
pub struct Variable {
    /// What values it takes.
    pub kind: VariableKind,
    /// The least value.
    pub lower: Cost,
    /// The greatest value.
    pub upper: Cost,
    /// Its coefficient in the sum that is minimised.
    pub cost: Cost,
}

/// How a row's sum compares with its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// The sum is at most the limit.
    AtMost,
    /// The sum is at least the limit.
    AtLeast,
    /// The sum is the limit.
    Equal,
}

/// A constraint. One with no entries makes the program infeasible.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    /// Distinct variables in order, with coefficients other than 0.
    pub entries: &'a [(usize, Cost)],
    /// How their sum compares with the limit.
    pub sense: Sense,
    /// The right-hand side.
    pub limit: Cost,
}

/// Minimise [`Program::constant`] plus each variable times its cost, subject to the rows.
///
/// The minimum is the optimum of the model's first goal in its units of cost, negated if the goal
/// maximises. The variables begin with the assignments: a binary for each vertex and image.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) variables: Vec<Variable>,
    pub(crate) constant: Cost,
    /// Where each row's entries end, with its sense and limit.
    pub(crate) rows: Vec<(usize, Sense, Cost)>,
    pub(crate) entries: Vec<(usize, Cost)>,
    pub(crate) variable_labels: Labels,
    pub(crate) row_labels: Labels,
    pub(crate) domains: Domains,
    pub(crate) symmetry: Symmetry,
    pub(crate) formulation: Formulation,
    pub(crate) degenerate: bool,
    pub(crate) maximize: bool,
    pub(crate) scale: Scale,
    pub(crate) sources: Names,
    pub(crate) targets: Names,
}

impl Program {
    /// The variables.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The rows.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.rows.iter().enumerate().map(|(index, &(end, sense, limit))| {
            let start = index.checked_sub(1).map_or(0, |before| self.rows[before].0);
            Row { entries: &self.entries[start..end], sense, limit }
        })
    }

    /// The constant of the sum that is minimised.
    pub fn constant(&self) -> Cost {
        self.constant
    }

    /// The number of entries in all rows.
    pub fn nonzeros(&self) -> usize {
        self.entries.len()
    }

    /// Whether the relaxation is of a kind on which the simplex method stalls.
    pub fn is_degenerate(&self) -> bool {
        self.degenerate
    }

    /// The number of assignment variables.
    pub fn assignment_count(&self) -> usize {
        self.domains.pairs()
    }

    /// The name that files give each variable.
    pub fn variable_names(&self) -> Vec<String> {
        self.spell(&self.variable_labels)
    }

    /// The name that files give each row.
    pub fn row_names(&self) -> Vec<String> {
        self.spell(&self.row_labels)
    }

    fn spell(&self, labels: &Labels) -> Vec<String> {
        labels.spell(&spell_vertices(&self.sources), &spell_vertices(&self.targets))
    }

    /// The vertex and image of each assignment variable, in order.
    fn assignments(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.sources.len()).flat_map(|u| self.domains.images(u).iter().map(move |&a| (u, a)))
    }

    /// The map that a solution stands for. Only the assignment variables are read.
    pub fn decode(&self, values: &[f64]) -> Mapping {
        let mut mapping = vec![None; self.sources.len()];
        for ((u, a), _) in self.assignments().zip(values).filter(|(_, value)| **value > 0.5) {
            mapping[u] = Some(a);
        }
        mapping
    }

    /// The values of the assignment variables for a feasible map, or for one that is at least as
    /// good if symmetry breaking excludes it. With these fixed, the other variables follow.
    pub fn encode(&self, mapping: &[Option<usize>]) -> Vec<bool> {
        let mapping = self.symmetry.representative(mapping, self.targets.len());
        self.assignments().map(|(u, a)| mapping[u] == Some(a)).collect()
    }
}
