//! Side constraints, and what they mean in the user's terms.

use homap::Constraint;

use super::{Case, Definition};

/// A constraint on sources and targets, by their order.
#[derive(Clone, Debug)]
pub enum Side {
    Pin(usize, usize),
    Forbid(usize, usize),
    Same(usize, usize),
    Different(usize, usize),
    Before(usize, usize),
    Linear { terms: Vec<(usize, usize, i32)>, min: Option<i32>, max: Option<i32> },
}

impl Side {
    /// There must be a source and a target.
    pub fn random(case: &mut Case, definition: &Definition) -> Self {
        let (n, targets) = (definition.sources.len(), definition.targets.names().len());
        let (u, a) = (case.below(n), case.below(targets));
        let v = (u + 1 + case.below(n.max(2) - 1)) % n;
        match case.below(8) {
            0 | 1 => Self::Pin(u, a),
            2 => Self::Forbid(u, a),
            3 => Self::Same(u, v),
            4 => Self::Different(u, v),
            5 | 6 => Self::Before(u, v),
            _ => {
                let mut term = |_| (case.below(n), case.below(targets), case.pick(&[-2, 1, 1, 3]));
                let terms = (0..4).map(&mut term).collect();
                let (min, max) = case.pick(&[(Some(1), None), (None, Some(0)), (Some(1), Some(3))]);
                Self::Linear { terms, min, max }
            }
        }
    }

    pub fn holds(&self, definition: &Definition, f: &[usize]) -> bool {
        let images = |u: usize| definition.images(f[u]);
        let goes = |u, a| images(u).any(|image| image == a);
        let all = |u, v, compare: fn(&usize, &usize) -> bool| {
            images(u).all(|a| images(v).all(|b| compare(&a, &b)))
        };
        match *self {
            Self::Pin(u, a) => goes(u, a),
            Self::Forbid(u, a) => !goes(u, a),
            Self::Same(u, v) => all(u, v, usize::eq),
            Self::Different(u, v) => all(u, v, usize::ne),
            Self::Before(u, v) => all(u, v, usize::lt),
            Self::Linear { ref terms, min, max } => {
                let made = terms.iter().filter(|term| goes(term.0, term.1));
                let sum: i32 = made.map(|term| term.2).sum();
                min.is_none_or(|min| sum >= min) && max.is_none_or(|max| sum <= max)
            }
        }
    }

    pub fn constraint(&self, definition: &Definition) -> Constraint {
        let (source, target) = (|u: usize| &definition.sources[u], |a| definition.target_name(a));
        match *self {
            Self::Pin(u, a) if u % 2 == 0 => Constraint::pin(source(u), target(a)),
            Self::Pin(u, a) => Constraint::pin_text(&format!("{}={}", source(u), target(a))),
            Self::Forbid(u, a) => Constraint::forbid(source(u), target(a)),
            Self::Same(u, v) => Constraint::same(source(u), source(v)),
            Self::Different(u, v) => Constraint::different(source(u), source(v)),
            Self::Before(u, v) => Constraint::before(source(u), source(v)),
            Self::Linear { ref terms, min, max } => Constraint::linear(
                terms.iter().map(|&(u, a, factor)| (source(u), target(a), factor)),
                min.map(Into::into),
                max.map(Into::into),
            ),
        }
    }
}
