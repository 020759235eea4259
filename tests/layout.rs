//! The layout of the sources: imports run one way, and circles stay small.
//!
//! The files are parsed, so a path counts wherever it stands: in a `use`, in an expression or inside a macro.
//! Comments and strings do not count, and neither does a method call, which names no path.

#[path = "layout/sources.rs"]
mod sources;

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use sources::{Crate, Import};

/// The top-level modules of `src/`. Each may import only those after it.
const LAYERS: &[&str] = &[
    "cli",
    "api",
    "bench",
    "cluster",
    "results",
    "explain",
    "strategy",
    "solve",
    "evidence",
    "certify",
    "run",
    "statements",
    "input",
    "formats",
    "error",
];

/// Helpers of tests. They may import any layer, and only tests may import them.
const TESTING: &str = "testing";

const CRATES: [&str; 4] = ["src", "engine/src", "encodings/src", "verifier/src"];

/// The most files of the search that may depend on each other in a circle.
const LARGEST_CIRCLE: usize = 3;

fn upward_imports(sources: &Crate) -> Vec<String> {
    let rank = |layer: &str| LAYERS.iter().position(|&known| known == layer);
    let mut faults = Vec::new();
    for module in sources.modules.keys() {
        if let [layer] = &module[..]
            && layer != TESTING
            && rank(layer).is_none()
        {
            faults.push(format!("{layer} has no place in LAYERS"));
        }
    }
    for import in sources.imports() {
        let (Some(from), Some(to)) = (import.from.first(), import.to.first()) else { continue };
        let is_allowed = if from == TESTING {
            true
        } else if to == TESTING {
            import.in_test
        } else {
            rank(from) <= rank(to)
        };
        if !is_allowed {
            faults.push(import.to_string());
        }
    }
    faults
}

/// The two sibling folders whose border an import crosses, if it crosses one.
fn crossed_folders(sources: &Crate, import: &Import) -> Option<(String, String)> {
    let depth = import.from.iter().zip(&import.to).position(|(from, to)| from != to)?;
    let (from, to) = (&import.from[..=depth], &import.to[..=depth]);
    (sources.is_folder(from) && sources.is_folder(to)).then(|| (from.join("/"), to.join("/")))
}

/// The groups of more than `largest` nodes that all reach each other.
fn circles(arrows: &BTreeSet<(String, String)>, largest: usize) -> Vec<Vec<String>> {
    let graph = DiGraphMap::<&str, ()>::from_edges(arrows.iter().map(|(from, to)| (&from[..], &to[..])));
    let mut circles = Vec::new();
    for mut group in tarjan_scc(&graph) {
        if group.len() > largest {
            group.sort_unstable();
            circles.push(group.into_iter().map(str::to_owned).collect());
        }
    }
    circles
}

/// Sibling folders that import each other, directly or through others.
fn folder_circles(sources: &Crate) -> Vec<Vec<String>> {
    // A layer's tests use `testing`, which uses that layer. `upward_imports` checks this border.
    let imports =
        sources.imports().into_iter().filter(|import| import.to.first().is_none_or(|to| to != TESTING));
    circles(&imports.filter_map(|import| crossed_folders(sources, &import)).collect(), 1)
}

/// Circles of too many files under a top-level folder, apart from their tests.
fn file_circles(sources: &Crate, folder: &str) -> Vec<Vec<String>> {
    let is_inside = |module: &[String]| module.first().is_some_and(|first| first == folder);
    let imports = sources.imports().into_iter();
    let inside = imports.filter(|import| !import.in_test && is_inside(&import.from) && is_inside(&import.to));
    circles(&inside.map(|import| (import.from.join("/"), import.to.join("/"))).collect(), LARGEST_CIRCLE)
}

/// What lets a file under a top-level folder use another without naming it, apart from tests.
fn hidden_imports(sources: &Crate, folder: &str) -> Vec<String> {
    let mut faults = Vec::new();
    for (module, file) in &sources.modules {
        if module.first().is_none_or(|first| first != folder) || sources.is_test_file(module) {
            continue;
        }
        if file.has_own_glob {
            faults.push(format!("{} imports `*` from its own crate", file.path));
        }
        for name in &file.extended_types {
            faults.push(format!("{} has methods of {name}, which another file defines", file.path));
        }
    }
    faults
}

#[test]
fn no_import_runs_upward() {
    let faults = upward_imports(&Crate::read("src"));
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_layer_exists() {
    let sources = Crate::read("src");
    for layer in LAYERS {
        assert!(sources.modules.contains_key(&[layer.to_string()][..]), "src/ has no {layer}");
    }
}

#[test]
fn only_the_command_line_mentions_clap() {
    let mut mentions = BTreeMap::new();
    for directory in CRATES {
        for (module, file) in Crate::read(directory).modules {
            let mut words = file.text.split(|c: char| !c.is_alphanumeric());
            if words.any(|word| word == "clap") {
                mentions
                    .insert(file.path, directory == "src" && module.first().is_some_and(|top| top == "cli"));
            }
        }
    }
    assert!(!mentions.is_empty(), "not even the command line was found to mention it");
    mentions.retain(|_, is_command_line| !*is_command_line);
    assert!(mentions.is_empty(), "{:#?}", mentions.keys());
}

/// The commands parse, call and render. What they know of the search, the library has told them.
#[test]
fn the_command_line_imports_neither_the_search_nor_the_prices() {
    let sources = Crate::read("src");
    let commands =
        sources.modules.iter().filter(|(module, _)| module.first().is_some_and(|top| top == "cli"));
    let mut checked = 0;
    for (_, file) in commands {
        let text = String::from_iter(file.text.split_whitespace());
        // A group or a glob could hide either name.
        for hint in ["qgt_engine::search", "qgt_engine::prices", "qgt_engine::{", "qgt_engine::*", ".engine"]
        {
            assert!(!text.contains(hint), "{} has `{hint}`", file.path);
        }
        checked += 1;
    }
    assert!(checked > 24, "the commands were not found");
}

#[test]
fn no_commands_import_each_other_in_a_circle() {
    let sources = Crate::read("src");
    let is_command = |module: &[String]| module.len() > 1 && module[0] == "cli";
    let imports =
        sources.imports().into_iter().filter(|import| is_command(&import.from) && is_command(&import.to));
    let circles = circles(&imports.map(|import| (import.from[1].clone(), import.to[1].clone())).collect(), 1);
    assert!(circles.is_empty(), "{circles:?}");
}

/// Two provers in one process share nothing. Only the command line, which owns the process, has statics.
#[test]
fn the_library_has_no_global_state() {
    for directory in CRATES {
        for file in Crate::read(directory).modules.values().filter(|file| !file.path.starts_with("cli/")) {
            let is_static = |line: &&str| line.split_whitespace().take(2).any(|word| word == "static");
            // Which instructions the processor has, and which states three tests solve, are facts and no state.
            let is_fact =
                |line: &str| line.contains("fearless_simd::Level") || line.contains("static CORES:");
            let is_state = |line: &&str| is_static(line) && !is_fact(line);
            let mut code = file.text.lines().filter(|line| !line.trim_start().starts_with("//"));
            assert_eq!(code.find(is_state), None, "in {directory}/{}", file.path);
        }
    }
}

#[test]
fn no_folders_import_each_other() {
    for directory in CRATES {
        let circles = folder_circles(&Crate::read(directory));
        assert!(circles.is_empty(), "in {directory}: {circles:?}");
    }
}

#[test]
fn the_search_has_no_large_circle() {
    let engine = Crate::read("engine/src");
    assert!(engine.is_folder(&["search".to_owned()]));
    let circles = file_circles(&engine, "search");
    assert!(circles.is_empty(), "{circles:#?}");
}

/// Neither a method call nor a name from a `*` shows its file, so either could hide a circle.
#[test]
fn the_search_hides_no_import() {
    let faults = hidden_imports(&Crate::read("engine/src"), "search");
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_glob_and_a_scattered_type_are_found() {
    let with_b = |text: &str| {
        let files = [
            ("lib.rs", "mod search;"),
            ("search/mod.rs", "mod a; mod b;"),
            ("search/a.rs", "pub struct Worker; impl Worker {}"),
            ("search/b.rs", text),
        ];
        hidden_imports(&Crate::from_files(&files), "search")
    };
    assert_eq!(with_b("use super::a::*;"), ["search/b.rs imports `*` from its own crate"]);
    assert_eq!(
        with_b("use super::a::Worker; impl Worker {}"),
        ["search/b.rs has methods of Worker, which another file defines"]
    );
    let harmless = "use std::fmt::*; use super::a::Worker; impl Debug for Worker {} struct B; impl B {} \
                    #[cfg(test)] mod tests { use super::*; }";
    assert!(with_b(harmless).is_empty());
}

#[test]
fn an_upward_import_is_found_however_it_is_written() {
    let with_run = |text: &str| {
        Crate::from_files(&[
            ("lib.rs", "mod cli; mod run; mod testing; pub use cli::main;"),
            ("cli/mod.rs", "use crate::run::Run; pub fn main() {}"),
            ("run/mod.rs", text),
            ("testing/mod.rs", "use crate::run::Run;"),
        ])
    };
    for text in [
        "use crate::cli;",
        "use crate::{cli::{self, main as start}};",
        "use super::cli::*;",
        "use crate::main;",
        "fn f() { crate::cli::main() }",
        "fn f() { println!(\"{:?}\", crate::cli::main()) }",
        "#[cfg(test)] mod tests { use super::super::cli::main; }",
    ] {
        assert!(upward_imports(&with_run(text)).contains(&"run imports cli".to_owned()), "{text}");
        assert_eq!(folder_circles(&with_run(text)), [["cli", "run"]], "{text}");
    }
    assert_eq!(upward_imports(&with_run("use crate::testing::graph;")), ["run imports testing"]);

    let harmless =
        with_run("/// Unlike crate::cli::main.\n#[cfg(test)] mod tests { use crate::testing::graph; }");
    assert!(upward_imports(&harmless).is_empty() && folder_circles(&harmless).is_empty());
}

#[test]
fn a_circle_is_followed_through_reexports() {
    let ending_in = |last: &str| {
        Crate::from_files(&[
            ("lib.rs", "mod search;"),
            ("search/mod.rs", "mod a; mod b; mod c; mod d; pub use a::A; pub use self::b::B;"),
            ("search/a.rs", "use super::B;"),
            ("search/b.rs", "use super::c::C;"),
            ("search/c.rs", "use crate::search::d;"),
            ("search/d.rs", last),
        ])
    };
    assert!(file_circles(&ending_in("use super::B;"), "search").is_empty());
    assert_eq!(
        file_circles(&ending_in("use super::A;"), "search"),
        [["search/a", "search/b", "search/c", "search/d"]]
    );
}
