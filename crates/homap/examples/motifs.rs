//! Lists the squares of a grid, each once.

use homap::{Graph, MappingKind, Model, Options};

fn main() -> homap::Result<()> {
    let model = Model::builder(Graph::cycle(4), Graph::grid(&[3, 4]))
        .mapping(MappingKind::Injection)
        .build()?;
    let all = model.for_each(&Options::new().copies(), |square| {
        let cells = square.mapping().into_iter().flatten().filter_map(|(_, cell)| cell);
        println!("{}", cells.map(|cell| cell.to_string()).collect::<Vec<_>>().join(" "));
        true
    })?;
    assert_eq!(all.count().and_then(|count| count.to_u128()), Some(6));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
