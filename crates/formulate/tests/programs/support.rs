//! Solves programs with HiGHS and compares them with brute force.

use std::collections::BTreeSet;

use homap_backends::{Column, Mip, MipOptions, MipStatus, Row};
use homap_formulate::{Formulation, Program, Sense, VariableKind, build, estimate};
use homap_model::{Cost, Mapping, Model, check};
use homap_testkit::feasible_maps;

/// The minimum of `program` and its map, with the first variables fixed as given.
fn minimum(program: &Program, fixed: &[bool]) -> Option<(Cost, Mapping)> {
    let mut mip = Mip::new();
    for (index, variable) in program.variables().iter().enumerate() {
        let bounds = fixed.get(index).map_or([variable.lower, variable.upper], |&x| [x.into(); 2]);
        let [lower, upper] = bounds.map(|bound| bound as f64);
        let column = Column { cost: variable.cost as f64, lower, upper };
        mip.add_column(column, variable.kind == VariableKind::Binary);
    }
    for row in program.rows() {
        let entries = row.entries.iter().map(|&(j, coefficient)| (j, coefficient as f64)).collect();
        mip.add_row(match row.sense {
            Sense::AtMost => Row::at_most(entries, row.limit as f64),
            Sense::AtLeast => Row::at_least(entries, row.limit as f64),
            Sense::Equal => Row::equal(entries, row.limit as f64),
        });
    }
    let options = MipOptions { skip_feasibility_jump: true, ..MipOptions::default() };
    let outcome = mip.solve(&options, &mut ()).unwrap();
    if outcome.status == MipStatus::Infeasible {
        return None;
    }
    assert_eq!(outcome.status, MipStatus::Optimal);
    let rounded = outcome.objective.round();
    assert!((outcome.objective - rounded).abs() < 1e-3);
    Some((rounded as Cost + program.constant(), program.decode(&outcome.values?)))
}

/// Asserts that both programs have the optimum that brute force finds, with a map to match, and
/// (for some seeds) that they price one other feasible map rightly. Returns that optimum, and the families of the
/// strong program's rows and variables.
pub fn assert_both_agree(model: &Model, seed: u64) -> (Option<Cost>, BTreeSet<String>) {
    model.validate().unwrap();
    let (maps, sign) = (feasible_maps(model), model.goal.sign());
    let best = maps.iter().map(|(_, value)| sign * value).min();
    let mut families = BTreeSet::new();
    for formulation in Formulation::ALL {
        let label = || format!("seed {seed}, {formulation:?}\n{model:?}");
        let program = build(model, formulation).unwrap();
        assert!(program.nonzeros() as u64 <= estimate(model, formulation), "{}", label());
        let found = minimum(&program, &[]);
        assert_eq!(found.as_ref().map(|found| found.0), best, "{}", label());
        if let Some((value, mapping)) = found {
            assert_eq!(check(model, &mapping), Ok(sign * value), "{}", label());
        }
        // Two seeds in five meet every kind, rule and objective.
        if !maps.is_empty() && seed % 5 < 2 {
            let (other, worth) = &maps[seed as usize * 7 % maps.len()];
            let (value, kept) =
                minimum(&program, &program.encode(other)).unwrap_or_else(|| panic!("{}", label()));
            assert_eq!(check(model, &kept), Ok(sign * value), "{}", label());
            assert!(value <= sign * worth, "{}", label());
            assert!(formulation == Formulation::Strong || kept == *other, "{}", label());
        }
        let names = program.row_names().into_iter().chain(program.variable_names());
        families = names.filter_map(|name| Some(name.split('_').next()?.to_owned())).collect();
        let mut file = Vec::new();
        program.write_lp(&mut file).unwrap();
        let file = String::from_utf8(file).unwrap();
        let symmetries = ["rename", "reverse", "turn"].into_iter();
        families.extend(
            symmetries.filter(|verb| file.contains(&format!("only {verb}"))).map(String::from),
        );
    }
    (best.map(|best| sign * best), families)
}

/// The cycle on `order` vertices, as edges in the direction of travel.
pub fn cycle(order: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..order).map(move |u| (u, (u + 1) % order))
}
