//! Puts questions to homap, and compares its answers with all solutions of the definition.

use homap::{Answer, Decimal, Model, Options, Solution, Status};
use serde_json::Value;

use super::sides::Side;
use super::{Case, Definition, Goal, NONE, Verdict, default_route, natural_program};

const TOLERANCE: f64 = 1e-6;

macro_rules! ensure {
    ($condition:expr, $($fault:tt)*) => {
        match $condition {
            true => {}
            false => return Err(format!($($fault)*)),
        }
    };
}

impl Case {
    /// Verifies the instance as it is, and under side constraints.
    pub fn verify(&mut self, definition: Definition) -> Verdict {
        let (model, solutions) = (self.build()?, definition.solutions());
        let nameable = !definition.sources.is_empty() && !definition.targets.names().is_empty();
        for round in 0..1 + u64::from(nameable) {
            let count = if round == 0 { 0 } else { self.within(1..=3) };
            let sides: Vec<_> = (0..count).map(|_| Side::random(self, &definition)).collect();
            let constraints = sides.iter().map(|side| side.constraint(&definition));
            let model = constraints.fold(model.clone(), Model::constrain);
            let allowed = |f: &&[usize]| sides.iter().all(|side| side.holds(&definition, f));
            let solutions = solutions.iter().map(Vec::as_slice).filter(allowed).collect();
            let trial = Trial { definition: &definition, model, sides: &sides, solutions };
            let thorough = self.seed < 3 || self.seed % 3 == round;
            trial.run(self, thorough).map_err(|fault| format!("{fault}\nunder {sides:?}"))?;
        }
        Ok(())
    }
}

struct Trial<'a> {
    definition: &'a Definition<'a>,
    model: Model,
    sides: &'a [Side],
    solutions: Vec<&'a [usize]>,
}

/// Runs `check` on a result, and says which one was at fault.
fn judge(
    what: &str,
    result: homap::Result<Solution>,
    check: impl FnOnce(&Solution, &Value) -> Verdict,
) -> Verdict {
    let solution = result.map_err(|error| format!("{what}: refused: {error}"))?;
    let json: Value = serde_json::from_str(&solution.to_json()).unwrap();
    check(&solution, &json).map_err(|fault| format!("{what}: {fault}\ngot {json}"))
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() < TOLERANCE
}

impl Trial<'_> {
    fn run(&self, case: &mut Case, thorough: bool) -> Verdict {
        let best = self.best();
        let routes = [("default", default_route()), ("natural", natural_program())];
        for (route, options) in &routes {
            judge(route, self.model.solve(options), |solution, json| {
                self.is_best(solution, json, best)?;
                best.map_or(Ok(()), |_| self.checks_own_result(json))
            })?;
        }
        if !thorough {
            return Ok(());
        }
        let (route, options) = case.pick(&routes);
        self.limits(route, &options)?;
        for _ in 0..6 {
            self.checks(&self.near_solution(case))?;
        }
        let start = self.near_solution(case);
        let started = self.model.solve(&options.start(self.answer(&start)));
        judge(&format!("{route} from {start:?}"), started, |solution, json| {
            self.is_best(solution, json, best)
        })?;
        if self.definition.countable { self.counts(best) } else { Ok(()) }
    }

    /// The values of a map that keeps the definition and the side constraints.
    fn values(&self, f: &[usize]) -> Option<(f64, f64)> {
        let allowed = self.sides.iter().all(|side| side.holds(self.definition, f));
        self.definition.values(f).filter(|_| allowed)
    }

    fn all_values(&self) -> impl Iterator<Item = (f64, f64)> {
        self.solutions.iter().map(|f| self.definition.values(f).unwrap())
    }

    /// 1 if less is better, else -1.
    fn sign(&self) -> f64 {
        if self.definition.goal == Goal::GreatestTotal { -1.0 } else { 1.0 }
    }

    fn best(&self) -> Option<(f64, f64)> {
        let key = |(first, second): (f64, f64)| (self.sign() * first, second);
        self.all_values().reduce(|a, b| if key(b) < key(a) { b } else { a })
    }

    /// The values of a result's map, once all that the result says of it is found true.
    fn honest(&self, json: &Value) -> Result<(f64, f64), String> {
        let f = self.definition.read(json)?;
        let values = self.values(&f).ok_or("the map is no solution")?;
        match self.definition.goal {
            Goal::Any => ensure!(json["objective"].is_null(), "a yes has no value"),
            _ => ensure!(
                json["objective"].as_f64().is_some_and(|stated| close(stated, values.0)),
                "the map is worth {}",
                values.0
            ),
        }
        self.definition.check_fields(&f, json)?;
        Ok(values)
    }

    fn is_best(&self, solution: &Solution, json: &Value, best: Option<(f64, f64)>) -> Verdict {
        let status = match (best, self.definition.goal) {
            (None, _) => Status::Infeasible,
            (_, Goal::Any) => Status::Feasible,
            _ => Status::Optimal,
        };
        ensure!(solution.status() == status, "should be {status}, with {best:?}");
        let Some(best) = best else {
            ensure!(json["mapping"].is_null() && json["objective"].is_null(), "there is no map");
            return Ok(());
        };
        // An engine that fails is only a warning to the user, as long as another one finishes.
        let failure = solution.warnings().iter().find(|warning| !warning.contains("the start"));
        ensure!(failure.is_none(), "{failure:?}");
        let values = self.honest(json)?;
        if self.definition.pareto {
            return self.is_front(json);
        }
        ensure!(close(values.0, best.0) && close(values.1, best.1), "the best is {best:?}");
        ensure!(solution.bound() == solution.objective(), "the bound is not the objective");
        Ok(())
    }

    fn is_front(&self, json: &Value) -> Verdict {
        let beaten =
            |a: &(f64, f64)| self.all_values().any(|b| b != *a && b.0 <= a.0 && b.1 <= a.1);
        let mut front: Vec<_> = self.all_values().filter(|values| !beaten(values)).collect();
        let mut stated = Vec::new();
        for (index, point) in json["front"].as_array().ok_or("no front")?.iter().enumerate() {
            let f = self.definition.read_mapping(&json["front_mappings"][index])?;
            let point = point[0].as_f64().zip(point[1].as_f64()).ok_or("bad point")?;
            ensure!(self.values(&f) == Some(point), "{f:?} is not worth {point:?}");
            stated.push(point);
        }
        for points in [&mut front, &mut stated] {
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        front.dedup();
        ensure!(stated == front, "the front is {front:?}");
        Ok(())
    }

    /// Asks for maps just within and just beyond the least and the greatest value.
    fn limits(&self, route: &str, options: &Options) -> Verdict {
        let definition = self.definition;
        let signs: &[f64] = match definition.goal {
            Goal::Any => &[],
            Goal::Least => &[1.0],
            Goal::LeastTotal | Goal::GreatestTotal => &[1.0, -1.0],
        };
        for &sign in signs {
            let extreme = self.all_values().map(|values| sign * values.0).reduce(f64::min);
            let slack = if definition.rounded { 1e-5 } else { 0.0 };
            for (shift, possible) in [(slack, extreme.is_some()), (-1.0 / 1024.0, false)] {
                // Without a limit on the colours there may be no worst map.
                if !possible && sign != self.sign() && definition.is_unlimited() {
                    continue;
                }
                let limit = extreme.unwrap_or(3.0) + shift;
                let decimal: Decimal = format!("{:.8}", sign * limit + 0.0).parse().unwrap();
                let (words, options) = match sign > 0.0 {
                    true => ("at most", options.clone().at_most(decimal)),
                    false => ("at least", options.clone().at_least(decimal)),
                };
                let what = format!("{route}, {words} {decimal}");
                judge(&what, self.model.solve(&options), |solution, json| {
                    if !possible {
                        ensure!(solution.status() == Status::Infeasible, "should be infeasible");
                        return Ok(());
                    }
                    ensure!(json["mapping"].is_object(), "there is such a map");
                    ensure!(sign * self.honest(json)?.0 <= limit, "the limit is broken");
                    Ok(())
                })?;
            }
        }
        Ok(())
    }

    /// A solution, often with one image changed or dropped, or two exchanged.
    fn near_solution(&self, case: &mut Case) -> Vec<usize> {
        let (n, mut choices) = (self.definition.sources.len(), self.definition.choices());
        choices.extend((!self.definition.relation).then_some(NONE));
        let mut f = match self.solutions.is_empty() {
            true => (0..n).map(|_| case.pick(&choices)).collect(),
            false => case.pick(&self.solutions).to_vec(),
        };
        match case.below(3) {
            0 if n > 0 => f[case.below(n)] = case.pick(&choices),
            1 if n > 0 => f.swap(case.below(n), case.below(n)),
            _ => {}
        }
        f
    }

    fn answer(&self, f: &[usize]) -> Answer {
        let definition = self.definition;
        Answer::from_pairs(definition.sources.iter().zip(f).flat_map(|(name, &entry)| {
            definition.images(entry).map(move |a| (name, definition.target_name(a)))
        }))
    }

    fn checks(&self, f: &[usize]) -> Verdict {
        let checked = self.model.check(&self.answer(f), &default_route());
        let mut whole = f.to_vec();
        for &(u, a) in self.definition.implied.iter().filter(|&&(u, _)| f[u] == NONE) {
            whole[u] = a;
        }
        judge(&format!("check of {f:?}"), checked, |solution, json| match self.values(&whole) {
            Some(values) => {
                ensure!(solution.status() == Status::Feasible, "it is a solution");
                ensure!(self.honest(json)? == values, "it is worth {values:?}");
                Ok(())
            }
            None => {
                let refused = solution.status() == Status::Infeasible;
                ensure!(refused && solution.violation().is_some(), "it is no solution");
                Ok(())
            }
        })
    }

    fn checks_own_result(&self, result: &Value) -> Verdict {
        let answer = Answer::from_json(&result.to_string());
        let checked = answer.and_then(|answer| self.model.check(&answer, &default_route()));
        judge("check of the result", checked, |solution, json| {
            let same = ["objective", "mapping"].iter().all(|key| json[key] == result[key]);
            ensure!(solution.status() == Status::Feasible && same, "it differs");
            Ok(())
        })
    }

    fn counts(&self, best: Option<(f64, f64)>) -> Verdict {
        let is_best = |f: &&[usize]| self.definition.values(f) == best;
        let mut expected: Vec<_> = self.solutions.iter().copied().filter(is_best).collect();
        let has_count = |solution: &Solution, _: &Value| {
            let count = solution.count().filter(|count| count.is_complete());
            let count = count.and_then(|count| count.to_u128());
            ensure!(count == Some(expected.len() as u128), "there are {}", expected.len());
            Ok(())
        };
        judge("count", self.model.count(&default_route()), has_count)?;
        let mut listed = Vec::new();
        let all = self.model.for_each(&default_route(), |solution| {
            listed.push(self.definition.read(&serde_json::from_str(&solution.to_json()).unwrap()));
            true
        });
        judge("list", all, has_count)?;
        let mut listed = listed.into_iter().collect::<Result<Vec<_>, _>>()?;
        listed.sort();
        expected.sort();
        ensure!(listed == expected, "the maps are {expected:?}, not {listed:?}");
        Ok(())
    }
}
