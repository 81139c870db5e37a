//! Small cases of the kinds that trip up graph libraries. The values come from exhaustive search.

use std::time::Duration;

use homap::{Constraint, Model, Options, Request, Status};

use crate::harness::known::*;
use crate::harness::{default_route, joined};

fn count_of(model: &Model, options: &Options) -> u128 {
    let solution = model.count(options).unwrap();
    let count = solution.count().unwrap();
    assert!(count.is_complete());
    count.to_u128().unwrap()
}

#[track_caller]
fn has_maps(request: &Request, count: u128) {
    assert_eq!(count_of(&request.build().unwrap(), &default_route()), count);
    if count > 0 { is_feasible(request) } else { is_infeasible(request) }
}

#[test]
fn deleting_a_vertex_pays_for_each_of_its_loops() {
    for (loops, distance) in [("k>k", 2), ("k>k k>k", 3)] {
        has_optimum(&request("edit-distance", &[loops, ">"]), distance);
        has_optimum(&request("edit-distance", &[">", loops]), distance);
    }
}

#[test]
fn two_forests_with_many_symmetries_are_compared_to_the_end() {
    let forests = ["h-a h-b h-c h-d e-f i-j j-k", "m-n m-o m-p p-q r-s s-t u-v w-x"];
    for (problem, value) in [("common-edges", 6), ("edit-distance", 5)] {
        let model = request(problem, &forests).build().unwrap();
        gives(&model, &default_route(), Status::Optimal, Some(value));
    }
}

#[test]
fn a_path_is_in_a_triangle_but_not_induced_and_the_result_says_which() {
    let graphs = ["a-b b-c", "x-y y-z z-x"];
    let (plain, induced) =
        (request("subgraph", &graphs), request("subgraph", &graphs).flag("induced"));
    has_maps(&plain, 6);
    has_maps(&induced, 0);
    has_optimum(&request("common-subgraph", &graphs), 2);
    has_optimum(&request("common-edges", &graphs), 2);
    let summary =
        |request: Request| request.build().unwrap().solve(&default_route()).unwrap().summary();
    let (plain, induced) = (summary(plain), summary(induced));
    assert!(plain.contains("non-induced"), "{plain}");
    assert!(induced.contains("induced") && !induced.contains("non-induced"), "{induced}");
}

#[test]
fn an_unlabelled_vertex_does_not_hide_a_labelled_one() {
    let request = request("subgraph", &["s=gold", "x y=gold x-y"]).option("vertex-label", "kind");
    has_maps(&request, 1);
    let solution = request.build().unwrap().solve(&default_route()).unwrap();
    assert_eq!(solution.image("s").unwrap().to_string(), "y");
}

#[test]
fn graphs_with_no_label_in_common_share_nothing() {
    let graphs = ["a=gold b=gold a-b", "x=iron y=iron x-y"];
    has_optimum(&request("common-subgraph", &graphs).option("vertex-label", "kind"), 0);
}

fn dominoes() -> Model {
    let pattern = joined((0..12).map(|i| format!("l{i}-r{i}")), " ");
    let across = (0..24).filter(|cell| cell % 8 < 7).map(|cell| (cell, cell + 1));
    let down = (0..16).map(|cell| (cell, cell + 8));
    let grid = joined(across.chain(down).map(|(a, b)| format!("c{a}-c{b}")), " ");
    request("subgraph", &[&pattern, &grid]).build().unwrap()
}

#[test]
fn domino_tilings_are_counted_without_listing_their_maps() {
    let model = dominoes();
    gives(&model, &default_route(), Status::Feasible, None);
    assert_eq!(count_of(&model, &default_route().copies()), 153);
    assert_eq!(count_of(&model, &default_route()), 300_184_554_700_800);
}

#[test]
fn running_out_of_time_is_not_a_no() {
    let solution = dominoes().solve(&default_route().time_limit(Duration::ZERO)).unwrap();
    assert!(matches!(solution.status(), Status::Unknown | Status::Feasible));
}

#[test]
fn an_arc_folds_onto_a_loop_only_if_images_may_be_shared() {
    has_maps(&request("homomorphism", &["s>t", "o>o"]), 1);
    has_maps(&request("subgraph", &["s>t", "o>o"]), 0);
}

#[test]
fn labels_on_loops_are_compared() {
    for problem in ["homomorphism", "subgraph"] {
        for (target, count) in [("o-o=zinc", 0), ("o-o=tin", 1)] {
            has_maps(&request(problem, &["s-s=tin", target]).option("edge-label", "kind"), count);
        }
    }
}

#[test]
fn the_empty_pattern_has_one_map_and_the_empty_target_takes_no_other() {
    has_maps(&request("subgraph", &["", "x"]), 1);
    has_maps(&request("subgraph", &["", ""]), 1);
    has_maps(&request("subgraph", &["a", ""]), 0);
}

#[test]
fn matches_through_one_edge_are_counted_as_maps_and_as_copies() {
    let model = request("subgraph", &["a-b b-c c-a", "w-x w-y w-z x-y x-z y-z"]).build().unwrap();
    let elsewhere = [("a", "y"), ("a", "z"), ("b", "y"), ("b", "z")];
    let model =
        elsewhere.map(|(u, a)| Constraint::forbid(u, a)).into_iter().fold(model, Model::constrain);
    assert_eq!(count_of(&model, &default_route()), 4);
    assert_eq!(count_of(&model, &default_route().copies()), 2);
}

#[test]
fn tours_take_no_shortcut_and_invent_or_drop_no_edge() {
    for (edges, tour, path) in [
        ("a-b:2 b-c:2 a-c:9", Some(13), 4),
        ("a-b:2 b-c:2", None, 4),
        ("a-b:3 b-c:3 a-c:3 o-a:0 o-b:0 o-c:0", Some(6), 3),
    ] {
        let request = request("tsp", &[edges]);
        match tour {
            Some(length) => has_optimum(&request, length),
            None => is_infeasible(&request),
        }
        has_optimum(&request.flag("open"), path);
    }
}

#[test]
fn a_tree_that_misleads_greedy_colouring_takes_two_colours() {
    has_optimum(&request("coloring", &["a-k b-k c-k d-k e-k f-k g-i h-j h-k i-j"]), 2);
}

#[test]
fn vertices_of_equal_weight_both_count_in_a_clique() {
    has_optimum(&request("clique", &["u:7 v:7 u-v"]), 14);
}

#[test]
fn a_small_assignment_has_its_one_best_map_found() {
    let graphs = ["a-b:5 a-c:8 a-d:6 b-c:5 b-d:1 c-d:2", "w-x:1 w-y:8 w-z:4 x-y:5 x-z:2 y-z:5"];
    let request = request("qap", &graphs);
    has_optimum(&request, 176);
    let model = request.build().unwrap();
    let solution = model.solve(&default_route()).unwrap();
    assert_eq!(joined(["a", "b", "c", "d"].map(|u| solution.image(u).unwrap()), " "), "x y z w");
    assert_eq!(count_of(&model, &default_route()), 1);
}
