//! The page of problems is written from the catalogue.

use homap_problems::{CATALOGUE, Group, Problem, ReadingOption, Setting};

use crate::support::root;

const INTRODUCTION: &str = "# Problems

<!-- Written from the catalogue by `HOMAP_WRITE_DOCS=1 cargo test --release -p homap-problems page`. -->

Each problem is a command, `homap <problem> INPUT... [options]`, and each is solved as a map from
one graph into another. Side constraints, `--start` and `--check` use the names of the result's
`mapping`. Where a problem sets no limit on its colours or labels, constraints may name any.
The examples run from the root of the repository.
";

const READING: &str = "
## Reading options

Each problem lists the options of this table that it acts on. It accepts a few more that cannot
change its answer, such as `--ignore-loops` on a layout, and refuses the rest.
";

fn table(settings: impl Iterator<Item = Setting>) -> String {
    let row = |setting: Setting| {
        let value =
            setting.value.map_or(String::new(), |value| format!(" {}", value.replace('|', "\\|")));
        format!("| `--{}{value}` | {} |\n", setting.name, setting.help)
    };
    let rows: String = settings.map(row).collect();
    if rows.is_empty() { rows } else { format!("\n| option | meaning |\n| --- | --- |\n{rows}") }
}

fn section(problem: &Problem) -> String {
    let Problem { name, definition, mapping, reads, example, .. } = problem;
    let inputs = problem.inputs.iter().map(|input| {
        if input.required { format!(" {}", input.name) } else { format!(" [{}]", input.name) }
    });
    let list = |title: &str, words: Vec<String>| {
        if words.is_empty() {
            String::new()
        } else {
            format!("- **{title}** `{}`.\n", words.join("`, `"))
        }
    };
    let reading = problem.honours.iter().map(|option| format!("--{}", option.setting().name));
    format!(
        "\n### {name}\n\n{definition}\n\n- **Usage.** `homap {name}{}`\n- **Model.** {mapping}\n\
         - **Input.** {reads}\n{}{}{}\n```sh\n{example}\n```\n",
        inputs.collect::<String>(),
        list("Reading options.", reading.collect()),
        list("Other names.", problem.aliases.iter().map(|&alias| alias.to_owned()).collect()),
        table(problem.options.iter().copied()),
    )
}

fn page() -> String {
    let mut page = format!("{INTRODUCTION}\n| group | problem | asks for |\n| --- | --- | --- |\n");
    for Problem { name, summary, group, .. } in CATALOGUE {
        page += &format!("| {} | [`{name}`](#{name}) | {summary} |\n", group.title());
    }
    page += READING;
    page += &table(ReadingOption::ALL.into_iter().map(ReadingOption::setting));
    for group in Group::ALL {
        page += &format!("\n## {}\n", group.title());
        page.extend(CATALOGUE.iter().filter(|problem| problem.group == group).map(section));
    }
    page
}

#[test]
fn the_page_of_problems_is_current() {
    let path = root().join("docs/problems.md");
    if std::env::var_os("HOMAP_WRITE_DOCS").is_some() {
        std::fs::write(&path, page()).unwrap();
    }
    let stored = std::fs::read_to_string(&path).unwrap_or_default().replace("\r\n", "\n");
    assert!(stored == page(), "docs/problems.md is stale; run this test with HOMAP_WRITE_DOCS=1");
}
