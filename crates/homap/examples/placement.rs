//! A problem with no name: put services on a row of racks, so that their traffic travels least.

use std::time::Duration;

use homap::{Constraint, Graph, Model, Objective, Options};

fn main() -> homap::Result<()> {
    let memory = [("db", 4), ("cache", 2), ("api", 2), ("web", 3)];
    let traffic = Graph::new(memory.map(|(service, _)| service))
        .weighted_edge("db", "api", 5)
        .weighted_edge("cache", "api", 3)
        .weighted_edge("api", "web", 1);
    // The loops let two services that talk share a rack.
    let model = Model::builder(traffic, Graph::line(3).with_loops())
        .objective(Objective::Total)
        .build()?
        .constrain(Constraint::capacity(memory, (0..3).map(|rack| (rack, 6))));
    let options = Options::new().time_limit(Duration::from_secs(60)).on_progress(|progress| {
        if let Some(better) = progress.improved {
            eprintln!("so far: {}", better.summary());
        }
    });
    let solution = model.solve(&options)?;
    println!("{}", solution.to_json());
    assert_eq!(solution.objective(), Some(4.into()));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
