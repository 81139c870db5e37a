//! What is written, and what happens when it cannot be.

use crate::scratch::Scratch;

#[test]
fn names_stay_text_and_read_back() {
    let scratch = Scratch::new();
    let names = r#"["=SUM(A1)", "'+1", "a,\"b\"", "x;@y", "\u001b[2J"]"#;
    let graph = format!(r#"{{"path": 5, "vertices": {names}}}"#);
    let model = format!(r#"{{"source": {graph}, "target": {graph}, "mapping": "bijection"}}"#);
    scratch.write("model.json", &model);
    let solved = scratch.run("solve model.json --pin =SUM(A1)==SUM(A1) --output map.csv");
    solved.says(0, r"\u{1b}[2J");
    assert!(!solved.output.contains('\u{1b}'));
    let start = "vertex,image\n'=SUM(A1),'=SUM(A1)\n''+1,''+1\n\"a,\"\"b\"\"\",";
    assert!(scratch.read("map.csv").starts_with(start), "{}", scratch.read("map.csv"));
    let checked = scratch.run("solve model.json --check map.csv --json").json(0);
    assert_eq!(checked["mapping"]["'+1"], "'+1");
}

#[test]
fn the_map_is_shown_unless_another_field_says_all() {
    let scratch = Scratch::new();
    scratch.run("subset-coloring k4.edges --colors 2").says(0, "mapping:");
    let clique = scratch.run("clique k4.edges");
    clique.says(0, "vertices: w x y z");
    assert!(!clique.output.contains("mapping:"));
}

#[test]
fn a_long_map_is_abridged() {
    let scratch = Scratch::new();
    scratch.write("model.json", r#"{"source": {"path": 500}, "target": {"complete": 2}}"#);
    let solved = scratch.run("solve model.json");
    solved.says(0, "500 in all");
    assert!(solved.output.len() < 1000 && solved.errors.is_empty());
}

#[test]
fn exports_are_written_and_nothing_is_lost() {
    let scratch = Scratch::new();
    for (name, mark) in [("tour.lp", "End"), ("tour.mps", "ENDATA")] {
        scratch
            .run(&format!("tsp roads.edges --formulation natural --export {name}"))
            .says(0, name);
        assert_eq!(scratch.read(name).lines().last(), Some(mark));
    }
    scratch.run("tsp roads.edges --export tour.txt").says(2, ".lp");
    scratch.write("edges.csv", "source,target\na,b\n");
    scratch.run("coloring edges.csv --output ./edges.csv").says(2, "is an input");
    scratch.run("coloring k4.edges --output nowhere/out.json").says(2, "cannot write");
    scratch.run("coloring k4.edges --output best.json").says(0, "optimal");
    let best = scratch.read("best.json");
    scratch.run("coloring k4.edges --colors 3 --start best.json --output best.json").says(1, "no");
    assert_eq!(scratch.read("best.json"), best);
    let mut left = std::fs::read_dir(&scratch.0).unwrap().map(|entry| entry.unwrap().path());
    assert!(left.all(|path| path.extension().is_some_and(|extension| extension != "tmp")));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let scratch = Scratch::new();
    for line in ["coloring k4.edges", "coloring k4.edges --colors 1000 --all", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let done = scratch.command(line).stdout(writer).output().unwrap();
        assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()), "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink("/dev/full", scratch.0.join("full.json")).unwrap();
    for option in ["--output", "--export", "--all --output"] {
        scratch.run(&format!("coloring k4.edges {option} full.json")).says(2, "cannot write");
    }
    let full = std::fs::File::create("/dev/full").unwrap();
    let done = scratch.command("coloring k4.edges").stdout(full).output().unwrap();
    assert_eq!(done.status.code(), Some(2));
}
