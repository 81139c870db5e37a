//! What is left out, what stays compact and what is refused.

use homap_formulate::{Formulation, SIZE_LIMIT, build, estimate};
use homap_model::*;

use crate::support::cycle;

fn tour(cities: usize) -> Model {
    let source = Graph::merged(cities, false, cycle(cities));
    let mut model = Model::new(Names::positions(cities), source, Target::line(cities, false));
    model.kind = Kind::Bijection;
    model.goal =
        Goal { edge_costs: vec![EdgeCost::product(1); cities], ..Goal::new(Objective::Total) };
    model
}

#[test]
fn natural_products_get_only_the_rows_that_their_sign_needs() {
    let rows = |model: &Model| {
        let names = build(model, Formulation::Natural).unwrap().row_names();
        ["PROD_", "PROD1_", "PROD2_"]
            .map(|family| names.iter().filter(|name| name.starts_with(family)).count())
    };
    let mut model = tour(3);
    assert_eq!(rows(&model), [18, 0, 0]);
    model.goal.maximize = true;
    assert_eq!(rows(&model), [0, 18, 18]);
    model.goal.edge_costs.clear();
    assert_eq!(build(&model, Formulation::Natural).unwrap().variables().len(), 9);
}

#[test]
fn a_tour_takes_quadratic_room() {
    let model = tour(100);
    assert!(build(&model, Formulation::Strong).unwrap().nonzeros() < 110_000);
    assert!(estimate(&model, Formulation::Strong) < 200_000);
}

#[test]
fn a_hub_costs_no_more_than_its_edges() {
    let star = Graph::merged(50_000, false, (1..50_000).map(|leaf| (0, leaf)));
    let model = Model::new(Names::positions(50_000), star, Target::complete(2, false));
    assert!(build(&model, Formulation::Strong).unwrap().nonzeros() < 300_000);
}

#[test]
fn a_huge_program_is_refused() {
    for formulation in Formulation::ALL {
        assert!(build(&tour(100_000), formulation).unwrap_err().estimate > SIZE_LIMIT);
    }
}
