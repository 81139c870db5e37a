//! What the command's tests do not reach: the builder, typed errors, and results as starts.

use homap::{
    Answer, Constraint, EdgeRule, ErrorKind, Graph, Image, Interrupt, MappingKind, Model,
    Objective, Options, Problem, Status,
};

fn pair() -> homap::ModelBuilder {
    Model::builder(Graph::new(["u", "v"]).edge("u", "v"), Graph::line(3))
}

#[test]
fn the_builder_sets_costs_lists_and_penalties() {
    let best =
        |builder: homap::ModelBuilder| builder.build().unwrap().solve(&Options::new()).unwrap();
    let costs = pair().objective(Objective::Total).edge_costs("v", "u", [(0, 2, -7)]);
    let solution = best(costs.clone());
    assert_eq!(
        (solution.objective(), solution.image("u")),
        (Some((-7).into()), Some(Image::Index(2)))
    );
    assert_eq!(best(costs.list("u", [0, 1])).objective(), Some(0.into()));
    let soft = pair().objective(Objective::Penalty).forbidden("u", "v", [(1, None), (2, Some(9))]);
    assert_eq!(best(soft).objective(), Some(9.into()));
    let partial = pair().mapping(MappingKind::PartialInjection).edge_rule(EdgeRule::Free);
    let paid = partial.objective(Objective::Total).maximize().vertex_cost("u", 1, 5);
    assert_eq!(best(paid).objective(), Some(6.into()));
}

#[test]
fn a_solution_can_be_checked_and_survives_an_interrupt_as_a_start() {
    let model = pair().objective(Objective::Total).build().unwrap();
    let far = model.clone().constrain(Constraint::linear(
        [("u", 1, 1), ("v", 1, 1)],
        None,
        Some(0.into()),
    ));
    let solution = far.solve(&Options::new()).unwrap();
    let checked = model.check(&Answer::from_json(&solution.to_json()).unwrap(), &Options::new());
    assert_eq!(checked.unwrap().objective(), Some(2.into()));
    let interrupt = Interrupt::new();
    interrupt.trigger();
    let resumed =
        model.solve(&Options::new().interrupt(&interrupt).start((&solution).into())).unwrap();
    assert!(matches!(resumed.status(), Status::Feasible | Status::Optimal));
}

#[test]
fn errors_are_typed_and_blame_only_real_files() {
    let coloring = Problem::find("coloring").unwrap();
    let error = coloring.request().content("g.col", "p edge 2 1\ne 1 3\n").build().unwrap_err();
    assert_eq!(
        (error.kind(), error.file(), error.line()),
        (ErrorKind::Input, Some("g.col"), Some(2))
    );
    assert_eq!(coloring.request().input("missing.col").build().unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(Problem::find("sudoku").unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(pair().list("w", [0]).build().unwrap_err().to_string(), "unknown vertex `w`");
}
