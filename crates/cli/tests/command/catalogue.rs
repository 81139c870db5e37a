//! Every problem has help, and an example that runs.

use homap::Problem;

use crate::scratch::{Run, Scratch};

#[test]
fn every_example_gives_a_map_that_checks_and_a_model_with_the_same_value() {
    let (root, scratch) = (Scratch::repository(), Scratch::new());
    let [result, model] = ["result.json", "model.json"].map(|name| scratch.0.join(name));
    let examples =
        Problem::all().map(Problem::example).chain(["homap solve examples/services.json"]);
    for example in examples {
        let line = format!("{} --json --threads 1", example.strip_prefix("homap ").unwrap());
        let with = |option, path| root.command(&line).arg(option).arg(path).output().unwrap();
        let solved = Run::from(with("--output", &result)).json(0);
        assert_eq!(solved["objective"], solved["bound"], "{example}");
        let checked = Run::from(with("--check", &result)).json(0);
        assert_eq!(checked["objective"], solved["objective"], "{example}");
        assert!(with("--export", &model).status.success(), "{example}");
        let again = scratch.run("solve model.json --json --threads 1").json(0);
        assert_eq!(again["objective"], solved["objective"], "{example}");
    }
}

#[test]
fn help_lists_and_explains_every_problem() {
    let scratch = Scratch::new();
    let (help, completions) = (scratch.run("--help"), scratch.run("completions bash"));
    for problem in Problem::all() {
        help.says(0, &format!("\n  {} ", problem.name()));
        completions.says(0, problem.name());
        scratch.run(&format!("{} --help", problem.name())).says(0, "As a mapping:");
    }
}

#[test]
fn aliases_work_and_slips_get_a_suggestion() {
    let scratch = Scratch::new();
    assert_eq!(scratch.run("chromatic_number k4.edges --json").json(0)["problem"], "coloring");
    scratch.run("bandwith k4.edges").says(2, "'bandwidth'");
    scratch.run("coloring k4.edges --time-limit -1").says(2, "seconds");
    scratch.run("coloring k4.edges --threads 0").says(2, "--threads");
    scratch.run("coloring missing.col").says(2, "missing.col");
    scratch.run("").says(2, "Usage");
}

#[test]
fn info_counts_what_is_stored() {
    let scratch = Scratch::new();
    scratch.write("twice.col", "p edge 3 3\ne 1 2\ne 2 1\ne 3 3\n");
    let info = scratch.run("info twice.col --json").json(0);
    assert_eq!([&info["vertices"], &info["edges"], &info["loops"]], [3, 3, 1]);
    scratch.run("info twice.col").says(0, "format: dimacs");
}
