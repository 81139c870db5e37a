//! Shortens the longest edge: breadth-first starts, centring, and annealing with swaps.

use homap_model::Cost;
use rand::Rng;

use super::breadth::Breadth;
use super::{Noise, legalise};
use crate::portfolio::{Context, Halt};
use crate::structure::line::{Line, inverse};

/// The breadth-first orders that are tried before anything slower.
const FIRST_STARTS: usize = 8;

/// Runs until the solve is over, in ever longer attempts.
pub(crate) fn run(line: &Line, context: &mut Context) -> Result<(), Halt> {
    let mut breadth = Breadth::new(&line.web);
    for _ in 0..FIRST_STARTS {
        let start = breadth.next(context)?;
        if let Some(sequence) = legalise(line, start, context)? {
            line.offer(&sequence, context)?;
        }
    }
    let noise = Noise::new(&mut context.random);
    for attempt in 0u64.. {
        let known = line.incumbent(context).filter(|_| attempt % 4 == 0);
        let mut start = known.map_or_else(|| breadth.next(context), Ok)?;
        if attempt == 0 || context.random.random_bool(0.5) {
            start = centre(line, start, context)?;
        }
        let Some(sequence) = legalise(line, start, context)? else { continue };
        let value = line.offer(&sequence, context)?;
        let sweeps = 100 * (1 + attempt as usize);
        Annealer::new(line, sequence, value).cool(sweeps, &noise, context)?;
    }
    Ok(())
}

/// Moves all vertices towards the middle of their outermost neighbours and sorts them, over and
/// over (after Lim, Rodrigues and Xiao, 2004). Returns the best order on the way.
fn centre(
    line: &Line,
    mut sequence: Vec<usize>,
    context: &mut Context,
) -> Result<Vec<usize>, Halt> {
    let mut best = (line.value(&sequence), sequence.clone());
    let (mut keys, mut stall) = (vec![0.0; line.order()], 0);
    while stall < 20 {
        sequence.iter().enumerate().for_each(|(position, &u)| keys[u] = position as f32);
        for &u in &sequence {
            let near = line.web.neighbours(u).map(|v| keys[v]);
            let (low, high) = near.fold((keys[u], keys[u]), |(l, h), key| (key.min(l), key.max(h)));
            keys[u] = (low + high) / 2.0;
        }
        sequence.sort_by(|&u, &v| keys[u].total_cmp(&keys[v]));
        context.tick(8 * line.web.volume() + 50 * line.order())?;
        let value = line.value(&sequence);
        stall += 1;
        if value < best.0 {
            (best, stall) = ((value, sequence.clone()), 0);
            if line.rules.is_free() && value <= line.limit(context) {
                line.offer(&sequence, context)?;
            }
        }
    }
    Ok(best.1)
}

/// An order whose energy is the total length by which edges exceed a target.
struct Annealer<'a> {
    line: &'a Line,
    sequence: Vec<usize>,
    positions: Vec<usize>,
    /// The value of the order at the start.
    value: Cost,
    reaches: Vec<i32>,
    excess: i64,
}

impl<'a> Annealer<'a> {
    fn new(line: &'a Line, sequence: Vec<usize>, value: Cost) -> Self {
        let positions = inverse(&sequence);
        Self { line, sequence, positions, value, reaches: Vec::new(), excess: 0 }
    }

    fn aim(&mut self, target: Cost) {
        self.reaches = self.line.web.reaches(target.max(0));
        let own = |u| self.excess_at(u, self.positions[u]);
        self.excess = (0..self.line.order()).map(own).sum::<i64>() / 2;
    }

    #[inline]
    fn edges(&self, u: usize) -> impl Iterator<Item = (i32, i32)> {
        let near = self.line.web.neighbours(u).map(|v| self.positions[v] as i32);
        near.zip(self.reaches[self.line.web.range(u)].iter().copied())
    }

    fn excess_at(&self, u: usize, position: usize) -> i64 {
        self.edges(u)
            .map(|(far, reach)| i64::from(((far - position as i32).abs() - reach).max(0)))
            .sum()
    }

    /// The change in excess at `u` when it trades position `from` for `to`.
    #[inline]
    fn change(&self, u: usize, from: i32, to: i32) -> i64 {
        let change = |(far, reach): (i32, i32)| {
            let change = (far - to).abs().max(reach) - (far - from).abs().max(reach);
            if far == to { 0 } else { i64::from(change) }
        };
        self.edges(u).map(change).sum()
    }

    fn cool(&mut self, sweeps: usize, noise: &Noise, context: &mut Context) -> Result<(), Halt> {
        let (line, order) = (self.line, self.line.order());
        let mut target = line.limit(context).min(self.value - 1);
        self.aim(target);
        let span = (target / line.web.lightest).clamp(1, order as Cost) as f32;
        let hot = 0.2 * span * context.random.random_range(0.1..1.0f32);
        let cold = 0.1;
        let radius = (span * 0.5) as u64 + 2;
        let effort = 20 + 5 * line.web.arcs() / order;
        for sweep in 0..sweeps {
            let temperature = hot * (cold / hot).powf(sweep as f32 / sweeps as f32);
            for from in 0..order {
                let bits: u64 = context.random.random();
                let step = 1 + (((bits >> 48) * (bits >> 32 & 0xffff) * radius) >> 32) as usize;
                let to = if bits & 1 << 31 == 0 { from + step } else { from.wrapping_sub(step) };
                if to < order {
                    self.try_swap(from, to, temperature * noise.exponential(bits));
                }
                if self.excess == 0 {
                    target = line.offer(&self.sequence, context)? - 1;
                    self.aim(target);
                }
                context.tick(effort)?;
            }
            if line.limit(context) < target {
                target = line.limit(context);
                self.aim(target);
            }
        }
        line.offer(&self.sequence, context).map(drop)
    }

    /// Swaps the vertices on two positions if that adds at most `tolerance` and keeps the rules.
    #[inline]
    fn try_swap(&mut self, a: usize, b: usize, tolerance: f32) {
        let (u, v, rules) = (self.sequence[a], self.sequence[b], &self.line.rules);
        let change = self.change(u, a as i32, b as i32) + self.change(v, b as i32, a as i32);
        if change as f32 > tolerance {
            return;
        }
        self.positions.swap(u, v);
        if rules.is_free() || (rules.suits(u, &self.positions) && rules.suits(v, &self.positions)) {
            self.sequence.swap(a, b);
            self.excess += change;
        } else {
            self.positions.swap(u, v);
        }
    }
}
