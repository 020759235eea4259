use itertools::Itertools;

use super::*;
use crate::input::graphs::Matrix;

fn document(content: &str, section: Option<&str>) -> Result<Document> {
    let choices = Choices { section: section.map(str::to_owned), ..Choices::default() };
    Document::from_stream("f", content.as_bytes(), &choices)
}

/// The names, each with `@` and its well if it has one; or the message.
fn items_of(content: &str, section: Option<&str>) -> String {
    match document(content, section).and_then(|document| document.items(&items::Layout::default())) {
        Ok(ItemList { names, plates: None, .. }) => names.join("/"),
        Ok(ItemList { names, plates: Some(plates), .. }) => {
            names.iter().enumerate().map(|(item, name)| format!("{name}@{}", plates.label(item))).join("/")
        }
        Err(error) => format!("error: {error}"),
    }
}

fn edges_of(content: &str, layout: &graphs::Layout) -> String {
    match document(content, None).and_then(|document| document.graph(layout)) {
        Ok(NamedGraph { names, edges, .. }) => edges
            .iter()
            .map(|&(u, v)| [u, v].iter().map(|&end| &names[end as usize]).sorted().join("-"))
            .join(" "),
        Err(error) => format!("error: {error}"),
    }
}

#[track_caller]
fn assert_stops(found: String, cause: &str) {
    assert!(found.starts_with("error: ") && found.contains(cause), "no {cause:?} in {found:?}");
}

#[test]
fn structure_gives_the_names() {
    for (content, names) in [
        (
            r##"["Water", "S1", "Lee, Bo", "# 4", "a\"b", 12345678901234567890]"##,
            "Water/S1/Lee, Bo/# 4/a\"b/12345678901234567890",
        ),
        (r#"[{"Patient": "Ada", "well": "A1"}, {"well": "B2", "Patient": "Jos\u00e9"}]"#, "Ada@A1/José@B2"),
        (r#"[{"name": "Ada", "well": "A1"}]"#, "Ada@A1"),
        ("{\"name\": \"Ada\", \"tags\": [1, 2]}\n{\"name\": \"Bo\"}\n", "Ada/Bo"),
        (r#"{"run": 7, "samples": ["Ada", "Bo"]}"#, "Ada/Bo"),
        (r#"{"A1": "Ada", "A2": null, "A3": "Bo"}"#, "Ada@A1/Bo@A3"),
        (r#"[["name", "age"], ["Ada", 3], ["Bo", 4]]"#, "Ada/Bo"),
        ("```json\n[\"Ada\", \"Bo\"]\n```\n", "Ada/Bo"),
        (
            "# Run 7\n\nThawed.\n\n| Patient |\n|:--|\n| **Ada** |\n| `B_o` |\n| a\\|b |\n\nSigned",
            "Ada/B_o/a|b",
        ),
        ("Name | Well\n--- | ---\nAda | A1\nBo | A2", "Ada@A1/Bo@A2"),
        ("|   | 1 | 2 |\n|---|---|---|\n| A | Ada | Bo |\n| B | Cy |  |", "Ada@A1/Bo@A2/Cy@B1"),
        ("Samples:\n\n- Ada\n- Lee, Bo\n- [x] Cy\n", "Ada/Lee, Bo/Cy"),
        ("1. Ada\n2. Bo\n", "Ada/Bo"),
        ("---\nsamples:\n  - Ada\n  - Bo\n", "Ada/Bo"),
        (
            "+------+------+\n| Name | Well |\n+======+======+\n| Ada  | A1   |\n| Bo   | A2   |\n+------+------+",
            "Ada@A1/Bo@A2",
        ),
        (" name | well\n------+------\n Ada  | A1\n Bo   | A2\n(2 rows)\n", "Ada@A1/Bo@A2"),
        ("Name\n====\nAda\nBo", "Ada/Bo"),
        ("[Header]\nDate;1\n[Data]\nSample_ID;Sample_Name\nS1;\nS2;\n", "S1/S2"),
        ("[A_Data]\nSample_ID,Index\nS1,AC\nS2,GT\n[B_Data]\nSample_ID,Project\nS1,x\nS2,x\n", "S1/S2"),
        (
            "* Block = 96\n* Date = today\n* Mode = fast\n\n[Sample Setup]\nWell\tSample Name\nA1\tAda\nA2\tBo\n",
            "Ada@A1/Bo@A2",
        ),
        ("[Data]\nSample_ID,I7_Index_ID\nS1,N701\nS2,N702", "S1/S2"),
        // Marks that are no markup.
        ("Ann\n[ctrl]\nBo\nCy", "Ann/[ctrl]/Bo/Cy"),
        ("<LOD\n<http://a>\nBo", "<LOD/<http://a>/Bo"),
        ("Ann\n- control\nBo\n+ control\nCy", "Ann/- control/Bo/+ control/Cy"),
    ] {
        assert_eq!(items_of(content, None), names, "{content:?}");
    }
}

#[test]
fn other_markup_is_refused_by_its_name() {
    for (content, cause) in [
        ("<HTML xmlns:x=\"urn\">\n<body>\n<td>Ada</td>", "this is HTML"),
        ("\n<meta charset=utf-8>\n<table border=1><tr><td>Ada", "this is HTML"),
        ("<ul>\n<li>Ada\n<li>Bo\n</ul>", "HTML or XML"),
        ("<?xml version=\"1.0\"?>\n<Workbook>", "this is XML"),
        ("MIME-Version: 1.0\nAda\nBo", "MHTML"),
        ("\\begin{tabular}{l}\nAda \\\\\nBo", "LaTeX"),
        ("%PDF-1.7\nAda", "PDF"),
        ("ID;PWXL;N;E\nC;Y1;X1;K\"Ada\"", "SYLK"),
        (">S1\nACGTAC\n>S2\nGGTACA", "FASTA"),
        ("[\n\"Ada\",\n\"Bo\",\n]", "JSON with a fault"),
        ("['Ada', 'Bo']", "JSON with a fault"),
        ("names = [\"Ada\", \"Bo\"]", "the code of a program"),
        ("- name: Ada\n- name: Bo", "YAML"),
        ("- name: Ada\n  well: A1\n- name: Bo\n  well: A2", "line 1: this entry of a Markdown or YAML list"),
        ("- Ada\n- Bo\n- Cy\nDee", "line 3: this entry"),
        ("| Name |\n|---|\n| Ada |\n| Bo | Cy |", "line 4: this row has more cells"),
        (r#"["Ada", null, "Bo"]"#, "entry 2 is empty"),
        (r#"["Ada", ["Bo"]]"#, "mixes"),
        (r#"{"A1": "Ada", "A1": "Bo"}"#, "--column"),
        (
            "[Data]\nSample_ID,Sample_Name,Sample_Well\nS1,Ada,A1\nS2,,A2",
            "line 4: column `Sample_Name` is empty here",
        ),
    ] {
        assert_stops(items_of(content, None), cause);
    }
    for (content, cause) in [
        ("graph G {\na -- b\n}", "DOT"),
        ("graph [\nnode [ id 1 ]\n]", "GML"),
        ("*Vertices 2\n*Edges\n1 2", "Pajek"),
        ("<graphml>\n</graphml>", "GraphML"),
    ] {
        assert_stops(edges_of(content, &graphs::Layout::default()), cause);
    }
}

#[test]
fn a_section_is_picked_by_its_flag() {
    for (content, section, names) in [
        (r#"{"old": ["Ada", "Bo"], "new": ["Cy", "Dee"]}"#, "new", "Cy/Dee"),
        ("# Old\n- Ada\n- Bo\n# New\n- Cy\n- Dee", "New", "Cy/Dee"),
        ("|Name|\n|-|\n|Ada|\n\n|Name|\n|-|\n|Cy|\n|Dee|", "2", "Cy/Dee"),
        ("[Old]\nName\nAda\nBo\n[New]\nName\nCy\nDee", "[new]", "Cy/Dee"),
        ("[ctrl]\nAda\nBo", "none", "[ctrl]/Ada/Bo"),
    ] {
        assert_stops(items_of(content, None), "--section NAME or NUMBER");
        assert_eq!(items_of(content, Some(section)), names);
        assert_stops(items_of(content, Some("absent")), "there is no section `absent`");
    }
    assert_stops(items_of("Ada\nBo", Some("1")), "has no sections");
}

#[test]
fn an_edge_list_may_be_json_or_markdown() {
    for content in [
        "[[1, 2], [2, 3]]",
        r#"{"links": [{"source": 1, "target": 2, "w": 5}, {"source": 2, "target": 3, "w": 6}]}"#,
        "| a | b |\n|---|---|\n| 1 | 2 |\n| 2 | 3 |",
    ] {
        assert_eq!(edges_of(content, &graphs::Layout::default()), "1-2 2-3", "{content}");
    }
    assert_eq!(edges_of("[0, 0] [0, 1]\n", &graphs::Layout::default()), "[0, 0]-[0, 1]");
    assert_stops(
        edges_of("a,b\n#N/A,b\nb,c", &graphs::Layout::default()),
        "line 2: `#N/A` is the error value",
    );
}

#[test]
fn each_form_of_matrix_market_gives_its_graph() {
    let read = |rest: &str, matrix| {
        edges_of(&format!("%%MatrixMarket matrix {rest}"), &graphs::Layout { matrix, ..Default::default() })
    };
    for (rest, matrix, edges) in [
        ("coordinate real general\n% a remark\n2 3 3\n1 1 .5\n2 3 -1e3\n1 2 0.0", None, "c1-r1 c3-r2"),
        ("coordinate pattern symmetric\n3 3 3\n1 1\n2 1\n3 2", None, "1-2 2-3"),
        ("coordinate integer skew-symmetric\n3 3 2\n2 1 4\n3 2 -4", None, "1-2 2-3"),
        ("Coordinate Complex Hermitian\n3 3 2\n2 1 0 1\n3 2 1 0", None, "1-2 2-3"),
        ("coordinate pattern general\n2 2 2\n1 2\n2 1", None, "1-2"),
        ("coordinate pattern general\n3 3 2\n1 2\n2 3", Some(Matrix::Adjacency), "1-2 2-3"),
        ("coordinate pattern general\n3 3 2\n1 2\n2 3", Some(Matrix::Bipartite), "c2-r1 c3-r2"),
        ("coordinate pattern symmetric\n2 2 2\n1 1\n2 1", Some(Matrix::Bipartite), "c1-r1 c1-r2 c2-r1"),
        ("array real general\n2 1\n0\n1", None, "c1-r2"),
        ("array real symmetric\n3 3\n0\n1\n0\n0\n1\n0", None, "1-2 2-3"),
        ("array real skew-symmetric\n3 3\n1\n0\n1", None, "1-2 2-3"),
    ] {
        assert_eq!(read(rest, matrix), edges, "{rest}");
    }
    for (rest, cause) in [
        ("coordinate pattern general\n3 3 2\n1 2\n2 3", "pass --matrix adjacency"),
        (
            "coordinate pattern general\n3 4 3\n1 2\n2 3",
            "line 2: this line calls for 3 entries, and the file lists 2",
        ),
        ("coordinate pattern general\n3 4 1\n0 2", "line 3: this entry is outside"),
        ("coordinate real general\n3 4 1\n1 2", "calls for 3 numbers a line"),
        ("coordinate pattern symmetric\n3 4 1\n1 2", "must be square"),
        ("coordinate quaternion general\n3 4 1\n1 2", "line 1: expected"),
    ] {
        assert_stops(read(rest, None), cause);
    }
    let columns = graphs::Layout { columns: Some([0, 1]), ..Default::default() };
    assert_stops(edges_of("3 7 3\n1 4 0.5\n2 5 1.5\n3 6 2.5", &columns), "pass --skip-lines 1");
}
