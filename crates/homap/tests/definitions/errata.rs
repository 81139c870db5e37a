//! The smallest instances on which the programs printed by Alidaee, Wang and Sloan go wrong, each
//! with its true value.

use homap::{Engine, Formulation, Model, Problem, Request, Status};
use serde_json::{Value, json};

use crate::harness::default_route;
use crate::harness::known::*;

/// Solves a model file by every engine that proves, and by both programs.
#[track_caller]
fn every_engine_gives(file: &Value, status: Status, value: Option<i32>) {
    let model = Model::from_json(&file.to_string()).unwrap();
    for engine in [Engine::Auto, Engine::Sat, Engine::Search] {
        gives(&model, &default_route().engine(engine), status, value);
    }
    for formulation in [Formulation::Natural, Formulation::Strong] {
        gives(&model, &default_route().engine(Engine::Ip).formulation(formulation), status, value);
    }
}

#[track_caller]
fn is_worth(file: &Value, objective: &str, value: i32) {
    let mut file = file.clone();
    file["objective"] = objective.into();
    every_engine_gives(&file, Status::Optimal, Some(value));
}

/// One edge, to be mapped into two joined vertices with loops.
fn edge_into_looped_pair(across: i32, on_loops: i32) -> Value {
    json!({
        "source": {"edges": [["u", "v"]]},
        "target": {"edges": [["a", "b", across], ["a", "a", on_loops], ["b", "b", on_loops]]},
    })
}

fn edge_pinned_across() -> Value {
    let mut file = edge_into_looped_pair(1, 1);
    file["lists"] = json!({"u": ["a"], "v": ["b"]});
    file
}

#[test]
fn an_edge_cannot_collapse_onto_a_vertex_without_a_loop() {
    for directed in [false, true] {
        let file = json!({
            "directed": directed, "source": {"edges": [["u", "v"]]}, "target": {"vertices": ["a"]},
        });
        every_engine_gives(&file, Status::Infeasible, None);
    }
}

#[test]
fn an_arc_may_go_to_one_of_two_opposite_arcs() {
    let file = json!({
        "directed": true,
        "source": {"edges": [["u", "v"]]},
        "target": {"edges": [["a", "b"], ["b", "a"]]},
    });
    every_engine_gives(&file, Status::Feasible, None);
}

#[test]
fn opposite_arcs_match_opposite_arcs() {
    for mapping in ["partial-injection", "relation"] {
        let file = json!({
            "directed": true, "mapping": mapping, "edge_rule": "induced", "maximize": true,
            "source": {"edges": [["u", "v"], ["v", "u"]]},
            "target": {"edges": [["a", "b"], ["b", "a"]]},
            "vertex_costs": {"u": [1, 1], "v": [1, 1]},
            "edge_costs": [{"edges": "all", "weight": 0}],
        });
        is_worth(&file, "P2", 2);
    }
}

#[test]
fn an_undirected_edge_is_paid_once() {
    for (objective, value) in [("P1", 1), ("P2", 1), ("P3", 2), ("P6", 1)] {
        is_worth(&edge_into_looped_pair(1, 9), objective, value);
    }
}

#[test]
fn a_tour_pays_each_of_its_edges_once() {
    let file = json!({"source": {"cycle": 3}, "target": {"complete": 3}, "mapping": "injection"});
    is_worth(&file, "P1", 1);
    is_worth(&file, "P2", 3);
}

#[test]
fn a_negative_cost_is_collected_only_where_the_edge_goes() {
    is_worth(&edge_into_looped_pair(0, -1), "P2", -1);
}

#[test]
fn a_maximum_may_be_negative() {
    let file = json!({"source": {"edges": [["u", "v"]]}, "target": {"edges": [["a", "a", -1]]}});
    is_worth(&file, "P1", -1);
}

#[test]
fn the_profile_of_an_edge_is_one_although_its_costs_are_negative() {
    let file = json!({
        "source": {"edges": [["u", "v"]]}, "target": {"complete": 2}, "mapping": "bijection",
        "vertex_costs": {"u": [0, 1], "v": [0, 1]},
        "edge_costs": [{"edge": ["u", "v"], "costs": [[0, 1, 0], [1, 0, 0]]}],
    });
    is_worth(&file, "P3", 1);
    has_optimum(&request("profile", &["u-v"]), 1);
}

#[test]
fn an_edge_loads_both_its_targets_in_full() {
    is_worth(&edge_pinned_across(), "P4", 1);
}

#[test]
fn a_loop_is_paid_in_full() {
    let file = json!({"source": {"edges": [["u", "u"]]}, "target": {"edges": [["a", "a"]]}});
    is_worth(&file, "P2", 1);
    is_worth(&file, "P4", 1);
}

#[test]
fn each_batch_pays_for_the_edges_of_its_vertex() {
    is_worth(&edge_pinned_across(), "P5", 2);
}

#[test]
fn a_batch_does_not_pay_for_a_vertex_that_is_elsewhere() {
    let mut file = edge_into_looped_pair(1, 9);
    file["source"] = json!({"path": 3});
    is_worth(&file, "P5", 3);
}

#[test]
fn a_cut_pays_the_vertex_costs_of_the_way_round_that_is_used() {
    let mut file = edge_into_looped_pair(0, 0);
    file["lists"] = json!({"u": ["b"], "v": ["a"]});
    file["vertex_costs"] = json!({"u": {"b": 1}, "v": {"a": 1}});
    is_worth(&file, "P7", 2);
}

#[test]
fn a_penalty_is_paid_once_across_an_edge_or_on_a_loop() {
    let mut file = edge_into_looped_pair(1, 0);
    file["forbidden"] = json!([{"edge": ["u", "v"], "values": [1, 0], "penalties": [2, 3]}]);
    is_worth(&file, "penalty", 2);
}

#[test]
fn a_loop_tells_two_graphs_apart() {
    let graphs = ["u-u", "a"];
    is_infeasible(&request("isomorphism", &graphs));
    is_infeasible(&request("subgraph", &graphs));
    is_infeasible(&request("subgraph", &graphs).flag("induced"));
    is_infeasible(&request("subgraph", &["a", "u-u"]).flag("induced"));
}

#[test]
fn an_edge_may_collapse_onto_a_loop() {
    is_feasible(&request("homomorphism", &["u-v", "a-a"]));
}

#[test]
fn common_edges_are_maximised_and_each_counts_once() {
    has_optimum(&request("common-edges", &["u-v", "a-b"]), 1);
    has_optimum(&request("common-edges", &["u-u", "a-a"]), 1);
}

#[test]
fn keeping_the_order_still_lets_contacts_match() {
    has_optimum(&request("contact-map", &["u-v", "a-b"]), 1);
}

#[test]
fn a_ruler_is_measured_from_its_first_mark() {
    for (marks, length) in [("3", 3), ("4", 6), ("5", 11)] {
        has_optimum(&request("golomb", &[]).input(marks), length);
    }
}

#[test]
fn a_sum_colouring_colours_every_vertex() {
    has_optimum(&request("sum-coloring", &["u"]), 1);
    has_optimum(&request("sum-coloring", &["u"]).option("color-costs", "1,2"), 1);
}

#[test]
fn strength_is_that_of_a_colouring_of_every_vertex() {
    let model = request("sum-coloring", &["a-b b-c c-a x y z"]).flag("strength").build().unwrap();
    for options in [default_route(), crate::harness::natural_program()] {
        let solution = model.solve(&options).unwrap();
        assert_eq!(solution.status(), Status::Optimal);
        assert_eq!(solution.objectives(), [9.into(), 3.into()]);
    }
}

#[test]
fn a_clique_pays_for_its_negative_edges() {
    has_optimum(&request("clique-partition", &["a-b:1 b-c:1 a-c:-2"]), 1);
}

#[test]
fn the_heaviest_clique_need_not_be_the_largest() {
    has_optimum(&request("clique", &["u:1 v:1 z:5 u-v"]), 5);
}

fn from_file(problem: &str, file: &Value, objective: &str) -> Request {
    let request = Problem::find(problem).unwrap().request();
    request.content("input.json", file.to_string()).option("objective", objective)
}

#[test]
fn an_edge_pays_once_for_its_labels_whichever_way_round() {
    for costs in [json!({"u": [9, 0], "v": [0, 9]}), json!({"u": [0, 9], "v": [9, 0]})] {
        let file = json!({"labels": 2, "costs": costs, "edges": [["u", "v"]]});
        has_optimum(&from_file("labeling", &file, "total"), 1);
        has_optimum(&from_file("labeling", &file, "load"), 1);
    }
}

#[test]
fn tasks_on_unlinked_processors_cannot_talk() {
    let file = json!({
        "processors": ["a", "b"], "tasks": {"u": [9, 0], "v": [0, 9]},
        "communication": [["u", "v"]], "links": [],
    });
    has_optimum(&from_file("task-assignment", &file, "total"), 9);
    has_optimum(&from_file("task-assignment", &file, "load"), 9);
}

#[test]
fn an_orientation_charges_one_end_and_may_have_a_cycle() {
    has_optimum(&request("orientation", &["a-b b-c c-a"]), 1);
}
