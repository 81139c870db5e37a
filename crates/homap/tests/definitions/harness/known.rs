//! Hand-written instances whose answers are known.

use homap::{Decimal, Model, Options, Problem, Request, Status};
use serde_json::{Value, json};

use super::{default_route, natural_program};

/// A graph as node-link JSON, from words such as `a` for a vertex, `a-b` for an edge and `a>b` for
/// an arc. A word may end in `:3` for a weight or `=tin` for the label `kind`. A lone `>` says
/// that the graph is directed.
fn graph(words: &str) -> String {
    let (mut nodes, mut edges) = (Vec::<Value>::new(), Vec::new());
    for word in words.split_whitespace().filter(|&word| word != ">") {
        let (name, attribute) = word.split_at(word.find([':', '=']).unwrap_or(word.len()));
        let mut item = match attribute.split_at_checked(1) {
            Some((":", weight)) => json!({"weight": weight.parse::<i32>().unwrap()}),
            Some((_, label)) => json!({"kind": label}),
            None => json!({}),
        };
        let Some((u, v)) = name.split_once(['-', '>']) else {
            item["id"] = name.into();
            nodes.push(item);
            continue;
        };
        for end in [u, v] {
            if nodes.iter().all(|node| node["id"] != end) {
                nodes.push(json!({"id": end}));
            }
        }
        (item["source"], item["target"]) = (u.into(), v.into());
        edges.push(item);
    }
    json!({"directed": words.contains('>'), "nodes": nodes, "edges": edges}).to_string()
}

/// A problem on graphs that are written in words.
pub fn request(problem: &str, graphs: &[&str]) -> Request {
    let request = Problem::find(problem).unwrap().request();
    graphs.iter().fold(request, |request, words| request.content("graph.json", graph(words)))
}

#[track_caller]
pub fn gives(model: &Model, options: &Options, status: Status, value: Option<i32>) {
    let solution = model.solve(options).unwrap();
    let expected = (status, value.map(Decimal::from));
    assert_eq!((solution.status(), solution.objective()), expected, "with {options:?}");
}

#[track_caller]
fn gives_by_both_routes(request: &Request, status: Status, value: Option<i32>) {
    let model = request.build().unwrap();
    gives(&model, &default_route(), status, value);
    gives(&model, &natural_program(), status, value);
}

#[track_caller]
pub fn has_optimum(request: &Request, value: i32) {
    gives_by_both_routes(request, Status::Optimal, Some(value));
}

#[track_caller]
pub fn is_feasible(request: &Request) {
    gives_by_both_routes(request, Status::Feasible, None);
}

#[track_caller]
pub fn is_infeasible(request: &Request) {
    gives_by_both_routes(request, Status::Infeasible, None);
}
