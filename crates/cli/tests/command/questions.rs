//! Constraints, decisions, counts and checks.

use std::collections::HashSet;

use serde_json::json;

use crate::scratch::Scratch;

#[test]
fn results_have_their_fields_and_exit_codes() {
    let scratch = Scratch::new();
    let tour = scratch.run("tsp roads.edges --pin c=0 --pin b=1 --json").json(0);
    assert_eq!((&tour["version"], &tour["status"]), (&json!(1), &json!("optimal")));
    assert_eq!([&tour["objective"], &tour["bound"]], [10.5, 10.5]);
    assert_eq!(tour["tour"], json!(["c", "b", "a", "d"]));
    assert_eq!(tour["mapping"], json!({"a": 2, "b": 1, "c": 0, "d": 3}));
    let none = scratch.run("coloring k4.edges --colors 3 --json").json(1);
    assert_eq!(none["status"], "infeasible");
    assert!(
        ["objective", "bound", "mapping"].iter().all(|key| none.get(key) == Some(&json!(null)))
    );
    scratch.write("loop.edges", "a a\n");
    scratch.run("coloring loop.edges").says(1, "--ignore-loops");
}

#[test]
fn constraints_may_name_colours_that_a_plain_solve_would_not_need() {
    let scratch = Scratch::new();
    assert_eq!(scratch.run("coloring path.edges --pin a=40 --json").json(0)["objective"], 41);
    scratch.write("rules.json", r#"[{"pin": ["a", 9]}, {"before": ["a", "c"]}]"#);
    let ruled = scratch.run("coloring path.edges --constraints rules.json --json").json(0);
    assert_eq!(ruled["objective"], 11);
    scratch.write("high.json", r#"{"mapping": {"a": 70, "b": 0, "c": 1}}"#);
    assert_eq!(
        scratch.run("coloring path.edges --check high.json --json").json(0)["objective"],
        71
    );
    scratch.write("wrong.json", "[\n{\"same\": [\"a\", \"q\"]}]");
    let wrong = scratch.run("coloring path.edges --constraints wrong.json");
    wrong.says(2, "wrong.json:2: unknown vertex `q`");
    scratch.run("coloring path.edges --forbid q=0").says(2, "unknown vertex `q`");
}

#[test]
fn decisions_go_either_way_for_a_total() {
    let scratch = Scratch::new();
    let ask = |limits: &str| scratch.run(&format!("tsp roads.edges --json {limits}"));
    assert_eq!(ask("--at-most 10.5").json(0)["objective"], 10.5);
    assert_eq!(ask("--at-most 10.49").json(1)["status"], "infeasible");
    assert_eq!(ask("--at-least 22.01").json(0)["objective"], 24.5);
    assert_eq!(ask("--at-least 11 --at-most 23").json(0)["objective"], 22);
    assert_eq!(ask("--at-most 1e30").json(0)["status"], "feasible");
    ask("--at-least 24.51").says(1, "infeasible");
    ask("--at-most 10 --export no.json").says(0, "no.json");
    scratch.run("solve no.json").says(1, "infeasible");
    scratch.run("bandwidth path.edges --at-least 2").says(2, "--at-most");
    scratch.run("subgraph path.edges k4.edges --at-most 2").says(2, "yes-or-no");
}

#[test]
fn a_check_scores_a_map_or_names_the_broken_rule() {
    let scratch = Scratch::new();
    scratch.write("tour.json", r#"{"tour": ["a", "c", "b", "d"], "objective": 1}"#);
    assert_eq!(scratch.run("tsp roads.edges --check tour.json --json").json(0)["objective"], 24.5);
    scratch.run("tsp roads.edges --check tour.json --at-most 20").says(1, "at most 20");
    scratch.run("tsp roads.edges --check tour.json --pin a=1").says(1, "pinned");
    scratch.write("set.json", r#"{"vertices": ["a", "c"]}"#);
    scratch.run("independent-set path.edges --check set.json").says(0, "valid");
    scratch.run("clique path.edges --check set.json").says(1, "invalid");
    scratch.write("numbered.edges", "1 2 1\n2 3 2\n3 1 4\n");
    scratch.write("best.tour", "TYPE: TOUR\nDIMENSION: 3\nTOUR_SECTION\n2 1 3 -1\nEOF\n");
    scratch.run("tsp numbered.edges --check best.tour --pin 2=0").says(0, "length 7");
    for (mapping, code, words) in [
        (r#"{"a": 0, "b": 0, "c": 1}"#, 1, "a-b"),
        (r#"{"a": 0, "b": 1}"#, 1, "c is not mapped"),
        (r#"{"a": 0, "b": 1, "c": 2}"#, 1, "out of range"),
        (r#"{"a": 0, "b": 1, "q": 0}"#, 2, "map.json:1: unknown vertex `q`"),
        ("null", 2, "no map"),
    ] {
        scratch.write("map.json", &format!(r#"{{"mapping": {mapping}}}"#));
        scratch.run("coloring path.edges --colors 2 --check map.json").says(code, words);
    }
    scratch.run("coloring path.edges --start map.json").says(0, "the start is not a valid map");
}

#[test]
fn maps_and_copies_are_counted_and_listed() {
    let scratch = Scratch::new();
    let count = |line: &str| {
        let result = scratch.run(&format!("{line} --count --json")).json(0);
        assert_eq!(result["complete"], true);
        result["count"].clone()
    };
    assert_eq!(count("subgraph triangle.edges k4.edges"), 24);
    assert_eq!(count("subgraph triangle.edges k4.edges --copies"), 4);
    assert_eq!(count("coloring path.edges"), 2);
    assert_eq!(count("coloring path.edges --at-most 5"), 5 * 4 * 4);
    assert_eq!(scratch.run("subgraph k4.edges path.edges --count --json").json(1)["count"], 0);
    let maps = scratch.run("subgraph triangle.edges k4.edges --all").lines(0);
    let distinct: HashSet<_> = maps.iter().map(|map| map["mapping"].to_string()).collect();
    assert_eq!((maps.len(), distinct.len()), (24, 24));
}

#[test]
fn many_graphs_give_a_line_each() {
    let scratch = Scratch::new();
    scratch.write("three.g6", "Bw\nCF\nC~\n");
    let results = scratch.run("coloring three.g6").lines(0);
    let seen: Vec<_> = results.iter().map(|at| json!([at["graph"], at["objective"]])).collect();
    assert_eq!(seen, [json!([0, 3]), json!([1, 2]), json!([2, 4])]);
    assert_eq!(scratch.run("subgraph triangle.edges three.g6").lines(0)[1]["status"], "infeasible");
    assert_eq!(scratch.run("coloring three.g6 --colors 1").lines(1).len(), 3);
    scratch.run("coloring three.g6 --export one.lp").says(2, "one graph");
}

#[test]
fn model_files_may_hold_relations_fronts_and_rounded_costs() {
    let scratch = Scratch::new();
    let solve = |rest: &str| {
        let graphs = r#""source": {"file": "path.edges"}, "target": {"complete": 2}"#;
        scratch.write("model.json", &format!(r#"{{{graphs}, "objective": "P2", {rest}}}"#));
        scratch.run("solve model.json --json --output out.json").json(0)
    };
    let relation = solve(r#""mapping": "relation", "vertex_weights": 1, "maximize": true"#);
    assert_eq!(relation["pairs"], json!([["a", 0], ["a", 1], ["c", 0], ["c", 1]]));
    assert_eq!(scratch.run("solve model.json --check out.json --json").json(0)["objective"], 4);
    let goals = r#""prices": [0, 1], "ranking": "pareto",
        "further_goals": [{"objective": "P2", "prices": [5, 0]}]"#;
    assert_eq!(solve(goals)["front"], json!([[3, 12], [4, 7]]));
    assert_eq!(solve(r#""constant": 0.33333333333333331"#)["tolerance"].as_f64(), Some(0.000002));
}
