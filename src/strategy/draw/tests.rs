use std::process::Command;

use itertools::Itertools;
use qgt_engine::control::Control;
use qgt_engine::model::Outcome;
use qgt_engine::proof::{Question, Subject};
use serde_json::{Value, json};

use super::map::Map;
use super::{dot, html, numbered, svg, table, tree};
use crate::certify::check_any;
use crate::input::plate::{Plates, Well};
use crate::run::RunOptions;
use crate::solve::Route;
use crate::strategy::{Names, Playbook, Session};
use crate::testing::strategies::{engine, playbooks, verified};

const AWKWARD: [&str; 8] = [
    "</script><script>document.title='x'</script>",
    "<img src=x onerror=alert(1)>",
    "=SUM(A1)",
    "a \"b\" \\N &amp; c",
    "<!--<script>",
    "@home, -1",
    "{title} ]]> é",
    "+1\u{7}",
];

fn planned(items: u32) -> Playbook {
    let question = Question::new(Subject::Clique(items), 2 * items.ilog2() - items.ilog2() / 2);
    let options = RunOptions { threads: Some(1), ..RunOptions::default() };
    let playbook = Route::Fastest.execute(&options, |run| {
        let verdict = Route::Fastest.decide(run, &question)?;
        Ok(verified(&run.engine, verdict.step))
    });
    playbook.unwrap()
}

fn awkwardly_named() -> Playbook {
    let mut engine = engine();
    let step = engine.decide_clique(8, 4).unwrap().step;
    let mut playbook = verified(&engine, step);
    playbook.names = Names::Given(AWKWARD.map(str::to_owned).to_vec());
    playbook
}

/// Two plates: a row of one with a gap in it, and four columns of another, top to bottom.
fn on_plates() -> Playbook {
    let across = (0..9).filter(|&column| column != 4).map(|column| (0, Well { row: 1, column }));
    let down = (0..4).cartesian_product(0..8).map(|(column, row)| (1, Well { row, column }));
    let mut playbook = planned(40);
    playbook.names = Names::Given((1..=40).map(|sample| format!("S{sample}")).collect());
    let names = vec!["Red".to_owned(), AWKWARD[1].to_owned()];
    playbook.plates = Some(Plates { names, places: across.chain(down).collect(), is_in_names: false });
    playbook
}

#[test]
fn trees_of_every_rule_verify_as_plain_tests() {
    let (control, mut checked) = (Control::default(), 0);
    for playbook in (10..14).flat_map(|seed| playbooks(seed, 50)).chain([planned(300)]) {
        let problem = playbook.population.subject();
        if matches!(problem, Subject::Graph(_)) || problem.mass() <= 1 {
            continue;
        }
        let mut texts = vec![numbered::write(&playbook, &control).unwrap()];
        if let Subject::Parts(_) = problem {
            texts.push(tree::write(&playbook, false, &control).unwrap());
        }
        for text in texts {
            let report = check_any("the export", text.as_bytes(), &control);
            let conclusions = report.unwrap_or_else(|error| panic!("{error}\n{text}")).conclusions;
            let claim =
                crate::certify::Claim { solvable: true, budget: playbook.budget, subject: problem.clone() };
            assert!(claim.is(&conclusions[0]), "{text}");
            assert!(!text.contains("majorized") && !text.contains("canonical"));
            checked += 1;
        }
    }
    assert!(checked > 150, "only {checked} trees were checked");
}

#[test]
fn a_drawing_has_one_node_a_step_and_links_only_to_its_nodes() {
    for playbook in playbooks(20, 60) {
        let map = Map::new(&playbook, None).unwrap();
        assert!(map.graph.node_weights().map(|node| node.step).all_unique());
        assert!(map.graph.node_weights().map(|node| &node.id).all_unique());
        assert!(!petgraph::algo::is_cyclic_directed(&map.graph));
        assert_eq!(dot::write(&map).matches(" -> ").count(), map.graph.edge_count());
        assert_eq!(svg::write(&map).matches("<g><title>").count(), map.graph.node_count());
        assert_eq!(Map::new(&playbook, Some(1)).unwrap().graph.node_count(), 1);
    }
}

#[test]
fn names_stay_text() {
    let playbook = awkwardly_named();
    let map = Map::new(&playbook, None).unwrap();
    let picture = svg::write(&map);
    assert!(picture.contains("&lt;/script&gt;") && !picture.contains("<script") && !picture.contains("<img"));
    assert!(dot::write(&map).contains(r#"a \"b\" \\N &amp;amp; c"#));
    let page = html::write(&playbook);
    assert_eq!((page.matches("<script").count(), page.matches("</script").count()), (2, 2));
    let text = table::write(&playbook, &Control::default()).unwrap();
    let rows = csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap);
    let cells = rows.map(|row| row[2].to_owned()).unique().collect_vec();
    assert_eq!(cells.len(), AWKWARD.len());
    for cell in ["'=SUM(A1)", "'@home, -1", "'+1\u{fffd}", AWKWARD[3]] {
        assert!(cells.iter().any(|found| found == cell), "no {cell} in {cells:?}");
    }
}

#[test]
fn the_title_of_the_page_names_the_list() {
    let title = |playbook| {
        html::write(&playbook).lines().find(|line| line.starts_with("<title>")).unwrap().to_owned()
    };
    assert_eq!(title(planned(40)), "<title>40 items, 1 to 40</title>");
    assert!(title(on_plates()).starts_with("<title>40 items, S1 to S40, on 2 plates, Red to &lt;img"));
}

/// Clicks through each list of answers in a page's frame, and reports what the page showed. How the page treats its
/// user is tested in `scripts/test_page.py`.
const DRIVER: &str = r##"
const all = selector => [...document.querySelectorAll(selector)];
const ranges = plate => [...plate.querySelectorAll(".entry")].map(range => `${plate.firstChild.textContent}:${range.textContent.replace(",", "")}`);
const wells = () => `${all("#wells p").flatMap(ranges).join(", ")}; ${all("#plates .pooled").length}; `;
const read = () => (element("wells").hidden ? "" : wells()) + element("pool").textContent;
function click(id) {
  pauseTimer = undefined;
  element(id).click();
}
const shown = PATHS.map(path => {
  restart();
  const texts = path.map(answer => {
    const text = read();
    click(`answer${[0, 1, 2].find(other => other !== answer && !element(`answer${other}`).disabled)}`);
    click("undo");
    click(`answer${answer}`);
    return text;
  });
  return [...texts, read()];
});
const foreign = all("img").length + Number(document.title === "x");
parent.postMessage([INDEX, { shown, foreign }], "*");
"##;

/// Gathers the frames' reports. Writing their bytes as numbers carries them through the dump of the page unchanged.
const GATHERER: &str = r#"<body><script>
const reports = [];
addEventListener("message", ({ data: [index, report] }) => {
  reports[index] = report;
  document.body.dataset.reports = [...new TextEncoder().encode(JSON.stringify(reports))].join(" ");
});
</script>"#;

/// The answers for some pairs, and the pools and the result that the page must show for them.
fn transcripts(playbook: &Playbook) -> (Vec<Vec<u8>>, Vec<Vec<String>>) {
    let placed = |item| match playbook.well(item) {
        Some(well) => format!("{} ({well})", playbook.names.entry(item)),
        None => playbook.names.entry(item),
    };
    let transcript = |pair: [u64; 2]| {
        let (mut session, mut texts) = (Session::new(playbook), Vec::new());
        while session.position.pair().is_none() {
            let pool = session.position.pool();
            texts.push(match playbook.well_ranges(&pool) {
                Some(ranges) => {
                    format!("{}; {}; {}", ranges.join(", "), pool.size(), pool.items().map(placed).join(", "))
                }
                None => playbook.names.entries(&pool).join(", "),
            });
            session.answer(Outcome::ALL[pool.count(pair)]).unwrap();
        }
        texts.push(pair.map(placed).join(" and "));
        (session.answers(), texts)
    };
    crate::strategy::pairs::sample(&playbook.population, 8).into_iter().map(transcript).unzip()
}

#[test]
#[ignore = "needs chromium on the PATH"]
fn the_page_shows_the_same_tests_in_a_browser() {
    let directory = tempfile::tempdir().unwrap();
    let is_small = |playbook: &Playbook| {
        matches!(playbook.population.subject(), Subject::Graph(_)) || playbook.population.items() < 150
    };
    let examples = playbooks(30, 48).into_iter().filter(is_small).chain([
        awkwardly_named(),
        on_plates(),
        planned(1_000_000),
    ]);
    let (mut frames, mut expected) = (GATHERER.to_owned(), Vec::new());
    for (index, playbook) in examples.enumerate() {
        let (paths, shown) = transcripts(&playbook);
        let driver = DRIVER.replace("PATHS", &json!(paths).to_string()).replace("INDEX", &index.to_string());
        let page = format!("{}<script>{driver}</script>", html::write(&playbook));
        std::fs::write(directory.path().join(format!("{index}.html")), page).unwrap();
        frames += &format!("<iframe hidden src=\"{index}.html\"></iframe>");
        expected.push(json!({"shown": shown, "foreign": 0}));
    }
    std::fs::write(directory.path().join("all.html"), frames).unwrap();

    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--virtual-time-budget=10000",
    ]);
    // Chromium refuses to start as root with its sandbox on.
    if Command::new("id").arg("-u").output().is_ok_and(|user| user.stdout == b"0\n") {
        chromium.arg("--no-sandbox");
    }
    chromium.arg(format!("--user-data-dir={}", directory.path().join("profile").display()));
    let dump = chromium
        .arg("--dump-dom")
        .arg(directory.path().join("all.html"))
        .output()
        .expect("chromium must be installed");
    let (page, log) = (String::from_utf8_lossy(&dump.stdout), String::from_utf8_lossy(&dump.stderr));
    let bytes = page.split("data-reports=\"").nth(1).and_then(|rest| rest.split('"').next());
    let bytes: Vec<u8> =
        bytes.unwrap_or_else(|| panic!("no report: {log}")).split(' ').flat_map(str::parse).collect();
    let reports: Vec<Value> = serde_json::from_slice(&bytes).unwrap();
    assert_eq!(reports.len(), expected.len());
    for (index, (report, expected)) in reports.iter().zip(&expected).enumerate() {
        assert_eq!(report, expected, "page {index}");
    }
}
