use homap_formats::*;
use homap_model::{Names, Number};

use crate::samples::{DD, POINTS, QAP, ROW, TOUR, TSP, UAI};
use crate::{assert_error, assert_refused, file, joined};

fn matrix_of(text: &str) -> (String, bool) {
    let Tsplib { distances: Distances::Matrix(matrix), directed, .. } =
        Tsplib::read(&file("t", text)).unwrap()
    else {
        panic!("expected a matrix");
    };
    (joined(matrix.entries), directed)
}

#[test]
fn every_tsplib_layout_gives_the_same_matrix() {
    let layouts = [
        ("FULL_MATRIX", "9 1 2 3 1 9 4 5 2 4 9 6 3 5 6 9"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ];
    let text = |order, layout, numbers| {
        format!(
            "DIMENSION: {order}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\n"
        )
    };
    for (layout, numbers) in layouts {
        assert_eq!(
            matrix_of(&text(4, layout, numbers)),
            ("0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0".into(), false)
        );
    }
    assert_eq!(matrix_of(&text(2, "FULL_MATRIX", "999 1 2 999")), ("0 1 2 0".into(), true));
}

#[test]
fn every_tsplib_metric_is_mapped() {
    let plane =
        [("EUC_2D", 5), ("CEIL_2D", 6), ("MAN_2D", 7), ("MAX_2D", 4), ("ATT", 2), ("GEO", 572)];
    let space = [("EUC_3D", 13), ("MAN_3D", 19), ("MAX_3D", 12), ("XRAY1", 1200), ("XRAY2", 1043)];
    for (kinds, points) in [(&plane[..], "1 0 0\n2 3 4.1"), (&space[..], "1 0 0 0\n2 3 4 12")] {
        for &(kind, distance) in kinds {
            let text =
                format!("DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{points}");
            let Distances::Points(points) = Tsplib::read(&file("t", text)).unwrap().distances
            else {
                panic!("expected points");
            };
            assert_eq!(points.distance(0, 1), distance, "{kind}");
        }
    }
}

#[test]
fn fixed_edges_are_kept_or_refused_but_never_dropped() {
    let instance = Tsplib::read(&file("t", TSP)).unwrap();
    assert_eq!(instance.fixed_edges, [(0, 2)]);
    assert_eq!(instance.display.unwrap()[2], [0.0, 2.5]);
    assert_error(RawGraph::read(&file("t", TSP)), "t", "fixes edges");
    assert_eq!(Tour::read(&file("t", TOUR)).unwrap().nodes, [0, 2, 1]);
}

#[test]
fn broken_tables_are_refused_with_their_line() {
    let points = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n";
    assert_refused(&[
        ("t:1", points, "gives 2 nodes but the file has 1"),
        ("t:5", &format!("{points}1 1 1\n"), "node 1 occurs twice"),
        ("t:5", &format!("{points}2 inf 1\n"), "finite"),
        ("t:2", &points.replace("EUC_2D", "SPECIAL"), "`SPECIAL`"),
        ("t:2", &TSP.replace("TSP (by hand)", "CVRP"), "`CVRP`"),
        ("t:10", &TSP.replace("1 2\n3\n", "1 2\n"), "2 of the 3 numbers"),
        ("t:5", &TOUR.replace("\n2\n", "\n3\n"), "node 3 occurs twice"),
        ("t:3", "name,x,y\na,1,2\na,3,4\n", "two points are called `a`"),
        ("t:3", "name,x,y\na,1,2\nTotal,1,2\n", "totals"),
        ("t:3", ",a,b\na,0,1\nb,1\n", "1 entries"),
        ("t:2", &DD.replace("e 0 1 0.25\n", ""), "gives 1 pairs"),
        ("t:4", &DD.replace("a 0 0 1", "a 0 1 0"), "repeats"),
        ("t:12", &UAI.replace("4\n1 0", "3\n1 0"), "scope needs 4"),
        ("t:13", &UAI.replace("\n0 1\n", "\n"), "2 of the 4 numbers"),
        ("t.srflp", "2\n1 1\n0 1\n2 0\n", "symmetric"),
        ("t.qap:8", &format!("{QAP}7\n"), "a third matrix"),
    ]);
}

#[test]
fn points_come_with_or_without_headings() {
    let read = |text| {
        let table = Coordinates::read(&file("p", text)).unwrap();
        (joined(table.names.iter()), table.points, table.geographic)
    };
    let points = vec![[2.0, 1.5, 0.0], [-3.0, 0.0, 0.0]];
    assert_eq!(read(POINTS), ("a b".into(), points.clone(), false));
    assert_eq!(read("2 1.5\n-3 0\n"), ("1 2".into(), points.clone(), false));
    assert_eq!(read("a,2,1.5\nb,-3,0\n"), ("a b".into(), points.clone(), false));
    assert_eq!(read("town,Longitude,Lat\na,1.5,2\nb,0,-3\n"), ("a b".into(), points, true));
}

#[test]
fn distance_tables_come_in_many_shapes() {
    let shapes = [
        (",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n", "a b c"),
        ("Distances\nkm;a;b;c\nc;2;3;0\na;0;1,0;2\nb;1;0;3\n", "a b c"),
        ("a b c\na 0 1 2\nb 1 0 3\nc 2 3 0\n", "a b c"),
        ("a,b,c\n0,1,2\n1,0,3\n2,3,0\n", "a b c"),
        ("a,0,1,2\nb,1,0,3\nc,2,3,0\n", "a b c"),
        (",a,b,c\na,0,1,2\nb,,0,3\nc,,,0\n", "a b c"),
        (",a,b,c\na,0\nb,1,0\nc,2,3,0\n", "a b c"),
        (",0,1,2\n0,0,1,2\n1,1,0,3\n2,2,3,0\n", "0 1 2"),
        ("3\n0 1 2\n1 0 3\n2 3 0\n", "1 2 3"),
    ];
    for (text, names) in shapes {
        assert_eq!(file("d", text).format(&[]), Ok(Format::Matrix), "{text}");
        let table = DistanceTable::read(&file("d", text)).unwrap();
        assert_eq!(joined(table.names.iter()), names, "{text}");
        assert_eq!(joined(table.entries.iter().flatten()), "0 1 2 1 0 3 2 3 0", "{text}");
    }
    let gap = DistanceTable::read(&file("d", ",a,b\na,-,inf\nb,4,\n")).unwrap();
    assert_eq!(gap.entries, [None, None, Some(Number::integer(4)), None]);
}

#[test]
fn assignment_matrices() {
    let plain = Qaplib::read(&file("q", QAP)).unwrap();
    assert_eq!(
        (joined(&plain.flows.entries), joined(&plain.distances.entries)),
        ("0 1 2 0".into(), "0 3.5 4 0".into())
    );
    assert_eq!(Qaplib::read(&file("q", QAP.replacen('2', "2 11", 1))).unwrap(), plain);
    let linear = Qaplib::read(&file("q", format!("{QAP}5 6 7 8"))).unwrap().linear;
    assert_eq!((plain.linear, joined(linear.unwrap().entries)), (None, "5 6 7 8".into()));
    for text in ["3 10\n2,3,1", "3 10\n1 2 0"] {
        assert_eq!(QaplibSolution::read(&file("s", text)).unwrap().permutation, [1, 2, 0]);
    }
    let row = RowLayout::read(&file("r", ROW)).unwrap();
    assert_eq!(
        (joined(row.lengths), joined(row.weights.entries)),
        ("1 2 3 4".into(), "0 5 0 0 5 0 0 0 0 0 0 6 0 0 6 0".into())
    );
}

#[test]
fn matching_blocks_are_ordered_by_id() {
    let blocks = Dd::read_all(&file("d", DD)).unwrap();
    assert_eq!([blocks[0].graphs, blocks[1].graphs], [Some((0, 1)), Some((0, 2))]);
    assert_eq!(
        blocks[0].assignments[1],
        DdAssignment { left: 1, right: 0, cost: Number::decimal(-15, 1) }
    );
    assert_eq!(blocks[0].pairs, [DdPair { first: 0, second: 1, cost: Number::decimal(25, 2) }]);
    assert_error(Dd::read(&file("d", DD)), "d", "holds 2");
}

#[test]
fn identical_uai_tables_are_shared() {
    let model = Uai::read(&file("u", UAI)).unwrap();
    assert_eq!(joined(model.factors.iter().map(|factor| factor.table)), "0 0 1");
    assert_eq!(model.factors[2], Factor { scope: vec![1, 0], table: 1, line: 12 });
    assert_eq!(joined(model.tables.concat()), "1 0.5 1 0 0 1");
}

#[test]
fn celar_folders_take_any_case() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("celar");
    std::fs::create_dir_all(&folder).unwrap();
    let files = [
        ("VAR.TXT", " 7 1\n 9 1 30 2\0"),
        ("dom.txt", "1 2 30 16\n"),
        ("Ctr.txt", "9 7 C > 14 3\n7 9 D = 0\n"),
        ("cst.txt", "Least cost, where\n a3 = 10\n b2 =  5"),
    ];
    files.iter().for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
    let celar = Celar::read(&folder).unwrap();
    assert_eq!(joined(celar.names.iter()), "7 9");
    assert_eq!(
        celar.links[1],
        CelarLink { frequencies: [16, 30].into(), preset: Some(30), mobility: 2 }
    );
    let soft =
        CelarConstraint { links: (1, 0), separation: Separation::Greater, distance: 14, class: 3 };
    let hard =
        CelarConstraint { links: (0, 1), separation: Separation::Equal, distance: 0, class: 0 };
    assert_eq!(celar.constraints, [soft, hard]);
    assert_eq!(celar.violation_costs, [None, None, Some(10.into()), None]);
    assert_eq!(celar.mobility_costs[1], Some(5.into()));
    let [variables, domains] = [0, 1].map(|at| file(files[at].0, files[at].1));
    assert_error(
        Celar::from_inputs(&variables, &domains, &file("ctr", "\n7 8 C > 1"), None),
        "ctr:2",
        "`8`",
    );
}

#[test]
fn vertex_weights_come_in_order_or_by_name() {
    let read = |text| read_vertex_weights(&file("w", text), &Names::numbered(1, 2));
    let texts = [
        "5\n2.5\n",
        "5 2.5",
        "weight\n5\n2.5",
        "2 2.5\n1 5\n",
        "Weight;Node\n5;1\n2,5;2\n",
        "[5, 2.5]",
        r#"{"2": 2.5, "1": 5}"#,
    ];
    for text in texts {
        assert_eq!(joined(read(text).unwrap()), "5 2.5", "{text}");
    }
    assert_error(read("5\n"), "w", "1 weights for 2 vertices");
    assert_error(read("5\nnan\n"), "w:2", "finite");
    assert_error(read("1 5\n3 5\n"), "w:2", "no vertex `3`");
    assert_error(read("1 5\n1 5\n"), "w:2", "second weight");
}

#[test]
fn lists_come_as_rows_or_json() {
    let names = Names::listed(vec!["a".into(), "b".into()]).unwrap();
    let read = |text| read_lists(&file("l", text), &names);
    let expected = [
        List { vertex: 1, values: vec!["1".into(), "red".into()], line: 2 },
        List { vertex: 0, values: vec![], line: 3 },
    ];
    for text in [
        "# lists\nb 1 red\na\n",
        "\nb: 1, red\na:\n",
        "vertex,colours\nb,1,red\na,\n",
        "{\n\"b\": [1, \"red\"],\n\"a\": []}",
    ] {
        assert_eq!(read(text).unwrap(), expected, "{text}");
    }
    assert_error(read("a 1\nc 2\n"), "l:2", "no vertex `c`");
    assert_error(read("a 1\na 2\n"), "l:2", "second list");
}
