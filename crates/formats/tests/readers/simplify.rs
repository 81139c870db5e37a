use homap_formats::{Parallel, RawGraph, Reading};
use homap_model::{Names, Number};

use crate::{assert_error, graph, joined};

const DIRECTED: Reading = Reading { directed: Some(true), ignore_loops: false };

fn edges(raw: &RawGraph, reading: Reading) -> Vec<(usize, usize)> {
    raw.simplify(reading).graph.edges().collect()
}

#[test]
fn repeats_merge_in_order_of_first_mention() {
    let raw = graph("g", "2 1 5\n0 0\n1 2 5.0\n");
    let simple = raw.simplify(Reading::default());
    assert_eq!(edges(&raw, Reading::default()), [(2, 1), (0, 0)]);
    assert_eq!((joined(simple.stored(0)), simple.multiplicity(0)), ("0 2".to_owned(), 1));
    assert_eq!(joined(simple.weights("weight", Parallel::Sum).unwrap()), "5 1");
    assert_eq!(edges(&raw, Reading { ignore_loops: true, ..DIRECTED }), [(2, 1), (1, 2)]);
    assert_error(simple.weights("cost", Parallel::Sum), "g", "they have `weight`");
}

#[test]
fn conflicting_repeats_name_both_lines() {
    let raw = graph("g", "a b 1\nb c 1\nb a 2\n");
    let simple = raw.simplify(Reading::default());
    assert_error(simple.weights("weight", Parallel::Least), "g:3", "weight 2 here but 1 on line 1");
    assert_error(simple.labels("weight", 0), "g:3", "on line 1");
    assert_eq!(joined(raw.simplify(DIRECTED).weights("weight", Parallel::Agree).unwrap()), "1 1 2");
}

#[test]
fn parallel_edges_count_and_combine() {
    let raw = graph("g", "graph { a -- b [w=0.1, k=x]; b -- a [w=0.2] }");
    let simple = raw.simplify(Reading::default());
    assert_eq!(simple.multiplicity(0), 2);
    assert_eq!(simple.labels("k", 0).unwrap(), [Some(&"x".into()), None]);
    for (parallel, weight) in
        [(Parallel::Sum, "0.3"), (Parallel::Least, "0.1"), (Parallel::Greatest, "0.2")]
    {
        assert_eq!(joined(simple.weights("w", parallel).unwrap()), weight);
    }
    assert_error(simple.weights("k", Parallel::Sum), "g:1", "not a finite number");
    assert_eq!(
        graph("g", "strict graph { a -- b; b -- a }").simplify(Reading::default()).multiplicity(0),
        1
    );
}

#[test]
fn half_of_a_symmetric_matrix_gives_arcs_both_ways() {
    let raw = graph("g", "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 7\n");
    assert_eq!(edges(&raw, DIRECTED), [(1, 0), (0, 1)]);
    assert_eq!(joined(raw.simplify(DIRECTED).weights("value", Parallel::Agree).unwrap()), "7 7");
}

#[test]
fn a_graph_can_be_built_in_memory() {
    let mut raw = RawGraph::new("graph", Names::numbered(0, 2), true);
    raw.add_edge(1, 0, 0).unwrap();
    raw.set_vertex_value("size", 1, "2.5".into()).unwrap();
    assert_eq!(edges(&raw, Reading::default()), [(1, 0)]);
    assert_eq!(joined(raw.vertex_numbers("size", Some(Number::ONE)).unwrap()), "1 2.5");
    assert_error(raw.vertex_numbers("size", None), "graph", "vertex `0` has no `size`");
    assert_error(raw.add_edge(0, 2, 0), "graph", "no vertex 2");
}
