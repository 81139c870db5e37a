//! A named problem with rules of your own: exams that share a student need different sittings.

use homap::{Constraint, Options, Problem};

const CLASHES: &str = "algebra physics\nphysics chemistry\nchemistry biology\nalgebra history\n";

fn main() -> homap::Result<()> {
    let model = Problem::find("coloring")?
        .request()
        .content("clashes.edges", CLASHES)
        .build()?
        .constrain(Constraint::increasing(["algebra", "physics", "biology"]))
        .constrain(Constraint::forbid("history", 0));
    let solution = model.solve(&Options::new())?;
    println!("{}: {}", solution.status(), solution.summary());
    for (exam, sitting) in solution.mapping().unwrap_or_default() {
        println!("{exam} is in sitting {}", sitting.expect("a colouring maps every vertex"));
    }
    assert_eq!(solution.objective(), Some(3.into()));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
