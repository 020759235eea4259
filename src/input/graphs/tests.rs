use itertools::Itertools;
use petgraph::graph::UnGraph;
use petgraph::graph6::ToGraph6;
use proptest::prelude::*;

use super::*;
use crate::testing::mutations::{mutated, seeded};

/// The edges as `a-b`, sorted, or the message.
fn edges_with(content: &str, layout: &Layout) -> std::result::Result<String, String> {
    let input = Text::decode("g", content.as_bytes()).and_then(|text| read(&text, layout));
    let graph = input.map_err(|error| error.to_string())?;
    let edges = graph.edges.iter().map(|&(u, v)| [u, v].map(|end| &graph.names[end as usize]));
    Ok(edges.map(|ends| ends.iter().sorted().join("-")).sorted().join(" "))
}

fn edges(content: &str) -> std::result::Result<String, String> {
    edges_with(content, &Layout::default())
}

#[test]
fn a_path_is_read_as_people_save_it() {
    for content in [
        "1 2\n2 3\n3 4",
        "\u{feff}1,2\r\n2,3\r\n\r\n3,4\r\n",
        " 1 ; 2 ;;\n;;\n2;3;;\n\"3\" ; \"4\"",
        "1\t2\n2 3\n3\t\t4 # the last",
        ",1,2\n,2,3\n,3,4",
        "# a path\n1 2 {}\n2 3 {'weight': 2}\n3 4 {}\n4 3 {}\n1 2 {}",
        "1 -- 2\n2 -- 3\n3 - 4",
        "Source,Target\n1,2\n2,3\n3,4",
        "u v\n1 2\n2 3\n3 4",
        "Pairs of 3 March, batch 2, final\n\nnode1;node2\n1;2\n2;3\n3;4",
        "Path graph\n1 2\n2 3\n3 4",
        ",FromNodeId,ToNodeId,weight\n0,1,2,0.5\n1,2,3,1\n2,3,4,7",
        "Erster Zweiter\n1 2\n2 3\n3 4",
        "#source\ttarget\n1\t2\n2\t3\n3\t4",
        "sep=|\n1|2\n2|3\n3|4",
        "1,2,{'weight': 1, 'color': 'red'}\n2,3,{}\n3,4,{'note': \"it's }\"}",
        "c a path\np edge 9 3\ne 1 2\nE 2 3\ne\t3\t4",
        "A title\nP,EDGE,4,3\ne,1,2,\ne,2,1,\ne,2,3,\ne,03,4,",
    ] {
        assert_eq!(edges(content).as_deref(), Ok("1-2 2-3 3-4"), "{content:?}");
    }
}

#[test]
fn names_are_kept_whole_and_a_first_edge_is_not_a_header() {
    for (content, expected) in [
        ("Ann Lee,Bo\n\"Roe, J \"\"Jr\"\"\",Bo", "Ann Lee-Bo Bo-Roe, J \"Jr\""),
        ("u v\nv w", "u-v v-w"),
        ("a b\nc d", "a-b c-d"),
        ("node1 node2\nnode3 node4", "node1-node2 node3-node4"),
        ("alice bob\ncarol dave", "alice-bob carol-dave"),
        ("source a\na target", "a-source a-target"),
        ("#1,#2\n#2,#3", "#1-#2 #2-#3"),
        ("p e\ne c", "c-e e-p"),
        ("a A", "A-a"),
        ("bob #ai\n#ai #ml\n#ml eve\n# a remark", "#ai-#ml #ai-bob #ml-eve"),
        ("(0, 0) (0, 1) {}\n(0, 1) ('a b', (1, 2)) {}", "('a b', (1, 2))-(0, 1) (0, 0)-(0, 1)"),
        ("(0, 0),(0, 1)\n(0, 1),(1, 1)", "(0, 0)-(0, 1) (0, 1)-(1, 1)"),
        ("a,b c {}\nc d,e {}", "a,b-c c-d,e"),
        ("sp|P1 sp|P2\nsp|P2 sp|P3", "sp|P1-sp|P2 sp|P2-sp|P3"),
    ] {
        assert_eq!(edges(content).as_deref(), Ok(expected), "{content:?}");
    }
}

#[test]
fn refusals_name_the_line_and_the_cause() {
    for (content, cause) in [
        ("a b\n\nc c", "line 3: a loop at `c`"),
        ("a b\nb c d\nc d", "line 2: an edge is two vertex names, and this line has 3 fields"),
        ("a b c\nc d", "line 1: an edge is two vertex names"),
        ("a b\nc d\nc", "line 3: an edge is two vertex names, and this line has 1 field"),
        ("1 2 0.5\n2 3 1", "--columns A,B"),
        ("a b\nb c\nc,d", "line 3: blanks separate the names on other lines"),
        ("a,b\nb,c\n\"c,d", "line 3: a quote is not closed"),
        ("4 3\n1 2\n2 3\n3 4", "line 1: `4 3` may be an edge or the numbers of vertices and edges"),
        (
            "donor,recipient\nAnn,Bo\nBo,Cy",
            "line 1: `donor,recipient` may be an edge or a header; pass --skip-lines 1",
        ),
        ("from,to\n1,2\nfrom,to\n2,3", "line 3: the header comes a second time"),
        ("1,2.0\n2,3.0", "`2.0` and `2` may be one vertex"),
        ("Zoë,Bo\nBo,ZOE\u{308}.", "may be one vertex; spell them alike, or pass --exact-names"),
        ("1,2\n２,3", "`2` and `２` may be one vertex"),
        ("# nothing\n", "holds no edge"),
        ("source,target\n", "holds no edge"),
        ("p edge 3 2\ne 1 2\ne 3 3", "line 3: a loop at `3`"),
        ("p edge 3 2\ne 1 2", "line 1: this line declares 2 edges, and the file lists 1"),
        ("p edge 3 1\ne 1 4", "line 2: vertex 4 is not between 1 and 3"),
        ("p edge 3 1\ne 1 -2", "line 2: `-2` is not a whole number"),
        ("p cnf 3 1\n1 2 0", "line 1: expected `p edge"),
        ("DQ", "a graph6 code on 5 vertices has 2 more characters, not 1"),
        ("DQc\nDQc", "line 2: a second graph"),
        ("DQc\nDQc\nDQ\nDQc", "line 3: this is not an edge of two names"),
        (":Fa@x^\n;a@", "line 2: incremental sparse6"),
        ("&DI?AO?", "digraph6"),
        (":Af", "a loop"),
        ("source,target\nsource,a\na,target", "line 1: `source,target` may be an edge or a header"),
        ("V1,V2\nS1,S2\nS2,S3", "line 1: `V1,V2` may be an edge or a header"),
        ("a b\n#c a\nb d", "line 2: `#c a` may be a comment or an edge; pass --hash names"),
        ("1 2\n#2 3\n3 1", "may be a comment or an edge"),
        ("a,b\nb,Tube # 4", "`# 4` may be a comment or part of a name"),
        ("0,0 0,1\n0,1 1,1", "--separator blank for the second"),
        ("0 1 1\n1 0 1\n1 1 0", "an adjacency matrix is not read"),
    ] {
        let found = edges(content);
        assert!(found.as_ref().is_err_and(|message| message.contains(cause)), "{content:?}: {found:?}");
    }
}

#[test]
fn options_settle_what_is_in_doubt() {
    let skip = |lines| Layout {
        dialect: Dialect { skip_lines: Some(lines), ..Dialect::default() },
        ..Layout::default()
    };
    assert_eq!(edges_with("3 2\n1 2\n1 3", &skip(0)).as_deref(), Ok("1-2 1-3 2-3"));
    assert_eq!(edges_with("3 2\n1 2\n1 3", &skip(1)).as_deref(), Ok("1-2 1-3"));
    let exact = Layout { exact_names: true, ..Layout::default() };
    assert_eq!(edges_with("abc ABC", &exact).as_deref(), Ok("ABC-abc"));
    let columns = Layout { columns: Some([2, 1]), ..Layout::default() };
    assert_eq!(edges_with("0.5 a b\n0.7 b c", &columns).as_deref(), Ok("a-b b-c"));
}

#[test]
fn graph6_is_read_with_short_and_long_orders() {
    // The example of the format's specification.
    assert_eq!(edges(">>graph6<<DQc\n").as_deref(), Ok("0-2 0-4 1-3 3-4"));
    let far: UnGraph<(), ()> = UnGraph::from_edges([(0, 99), (62, 63)]);
    assert_eq!(edges(&far.graph6_string()).as_deref(), Ok("0-99 62-63"));
}

#[test]
fn sparse6_is_read_with_its_padding_and_long_orders() {
    // The example of the format's specification.
    assert_eq!(edges(">>sparse6<<:Fa@x^\n").as_deref(), Ok("0-1 0-2 1-2 5-6"));
    // With four vertices, padding of ones alone would read as a loop at the last.
    assert_eq!(edges(":CcJ").as_deref(), Ok("0-1 0-2 1-2"));
    assert_eq!(edges(":~?@cnrzb?N").as_deref(), Ok("0-99 62-63"));
}

#[test]
fn columns_are_advised_only_where_they_are_certain() {
    for content in [
        "New York Rome\nRome San Jose",
        "Tube 1 Tube 2\nTube 2 Tube 3",
        "0 1 2 3\n1 2\n2 3",
        "a b c {}\nc d e {}",
    ] {
        assert!(edges(content).is_err_and(|message| !message.contains("--columns")), "{content:?}");
    }
    let columns = Layout { columns: Some([0, 1]), ..Layout::default() };
    assert!(edges_with("a b 1\nb c 2\nNew York b 3\nc a 1", &columns).is_err());
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_mutated_file_is_a_simple_graph_or_a_message(content in mutated(&[
        "source,target\n\"a b\",c\nc,d\n", "1 2 {}\n2 3 {}\n3 1 {}\n", "x;y;1\nz;y;2\n",
        "c hi\np edge 3 2\ne 1 2\ne 2 3\n", ">>graph6<<DQc\n", "IheA@GUAo", "~??BW",
    ])) {
        match Text::decode("g", content.as_bytes()).and_then(|text| read(&text, &Layout::default())) {
            Ok(NamedGraph { names, edges, .. }) => {
                prop_assert!(names.iter().all_unique() && names.iter().all(|name| !name.is_empty()));
                prop_assert!(edges.iter().all_unique() && edges.iter().all(|(u, v)| u < v));
            }
            Err(error) => prop_assert!(error.to_string().starts_with('g')),
        }
    }
}
