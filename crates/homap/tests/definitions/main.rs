//! Every named problem against a brute force of its definition, and small cases with known answers.
//!
//! The definitions here are written from the documents, in the user's terms. They share nothing
//! with the catalogue, the model or its checker. `HOMAP_SEEDS=1000` makes a longer run.

#[macro_use]
mod harness;

mod assignment;
mod cases;
mod colouring;
mod comparing;
mod errata;
mod layout;
mod separation;
mod subsets;
mod tours;

use homap::Problem;

#[test]
fn every_problem_has_a_definition() {
    let defined = [
        assignment::DEFINED,
        colouring::DEFINED,
        comparing::DEFINED,
        layout::DEFINED,
        separation::DEFINED,
        subsets::DEFINED,
        tours::DEFINED,
    ]
    .concat();
    let lacking = |name: &&str| !defined.contains(&name.replace('-', "_").as_str());
    assert_eq!(Problem::all().map(Problem::name).filter(lacking).collect::<Vec<_>>(), [""; 0]);
}
