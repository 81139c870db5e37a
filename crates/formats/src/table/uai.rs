//! Graphical models in the UAI format.

use std::sync::Arc;

use homap_model::Number;
use rustc_hash::FxHashMap;

use crate::{Input, Result, Tokens, limits};

/// A Markov or Bayesian network. Variables and labels count from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Uai {
    /// The number of labels of each variable.
    pub domains: Vec<usize>,
    /// The factors, in file order.
    pub factors: Vec<Factor>,
    /// The distinct tables. The last variable of a scope changes fastest.
    pub tables: Vec<Arc<[Number]>>,
}

/// A function of some variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factor {
    /// The variables, all different.
    pub scope: Vec<usize>,
    /// The index in [`Uai::tables`]. Scopes of different shapes may share a table.
    pub table: usize,
    /// The line on which the table starts.
    pub line: usize,
}

impl Uai {
    /// Reads a `MARKOV` or `BAYES` file.
    pub fn read(input: &Input) -> Result<Self> {
        let mut tokens = input.numbers()?;
        let kind = tokens.word("MARKOV or BAYES")?;
        if !["MARKOV", "BAYES"].iter().any(|known| kind.eq_ignore_ascii_case(known)) {
            return Err(tokens.place().expected("MARKOV or BAYES", kind));
        }
        let mut domains = Vec::new();
        for _ in 0..tokens.order()? {
            let labels = tokens.natural("the size of a domain")?;
            if labels == 0 {
                return Err(tokens.error("a variable needs at least one label"));
            }
            domains.push(limits::within(labels, limits::VERTICES, "labels", tokens.place())?);
        }
        let mut scopes = Vec::new();
        for _ in 0..tokens.natural("the number of factors")? {
            scopes.push(read_scope(&mut tokens, domains.len())?);
        }
        let (mut factors, mut tables) = (Vec::new(), Vec::new());
        let mut known = FxHashMap::default();
        for scope in scopes {
            let size = tokens.natural("the size of a table")?;
            let line = tokens.place().line;
            let needed = scope.iter().fold(1usize, |size, &at| size.saturating_mul(domains[at]));
            if size != needed {
                let cause = format!("the table has {size} entries but its scope needs {needed}");
                return Err(tokens.error(cause));
            }
            // Comparing tables as text saves parsing the repeats, which are most of a large file.
            let mut start = tokens.clone();
            let found = tokens.by_ref().take(size).count();
            let text = &start.rest()[..start.rest().len() - tokens.rest().len()];
            let table = *known.entry(text).or_insert(tables.len());
            if table == tables.len() || found < size {
                tables.push(start.numbers(size, "a table")?.into());
            }
            factors.push(Factor { scope, table, line });
        }
        tokens.finish()?;
        Ok(Self { domains, factors, tables })
    }
}

fn read_scope(tokens: &mut Tokens, variables: usize) -> Result<Vec<usize>> {
    let arity = tokens.natural("the size of a scope")?;
    let scope: Vec<_> =
        (0..arity).map(|_| tokens.index("a variable", 0, variables)).collect::<Result<_>>()?;
    let mut sorted = scope.clone();
    sorted.sort_unstable();
    match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(tokens.error(format!("variable {} occurs twice in a scope", pair[0]))),
        None => Ok(scope),
    }
}
