use proptest::prelude::*;

use super::*;
use crate::testing::mutations::{mutated, seeded};

/// The names, each with `@` and its well if it has one, and the notes; or the message.
fn read_with(content: &str, layout: &Layout) -> Result<(String, String), String> {
    let list = Text::decode("l", content.as_bytes()).and_then(|text| read(&text, layout));
    let ItemList { names, plates, notes, .. } = list.map_err(|error| error.to_string())?;
    let placed = |(item, name)| {
        plates.as_ref().map_or(String::clone(name), |plates| format!("{name}@{}", plates.label(item)))
    };
    Ok((names.iter().enumerate().map(placed).join("/"), notes.join("\n")))
}

#[track_caller]
fn assert_read(content: &str, layout: &Layout, names: &str, note: &str) {
    let found = read_with(content, layout);
    assert!(
        found.as_ref().is_ok_and(|found| found.0 == names && found.1.contains(note)),
        "{content:?}: {found:?}"
    );
}

#[test]
fn a_heading_is_found_by_its_shape_and_an_item_is_never_one() {
    for (content, names, note) in [
        ("CA\nFL\nID\nIL", "CA/FL/ID/IL", "line 1 is read as an item"),
        ("Blank\nControl\nSample\nStd1\nStd2", "Blank/Control/Sample/Std1/Std2", "--skip-lines 1"),
        ("Probe\nX-101\nX-102", "X-101/X-102", "line 1 is taken for a title or header: `Probe`"),
        ("样本\n101\n102", "101/102", "if line 1 is an item, pass --skip-lines 0"),
        ("name\nash\nelm", "ash/elm", "line 1 is taken for"),
        ("Name\nControl\nS1\nS2", "Control/S1/S2", "line 1 is taken for"),
        ("Run 4\n\nSamples\nAnn\nBo", "Ann/Bo", "`Run 4`"),
        ("Date,2024-03-01\nOperator,Kim\n\nNo,Name\n1,Ann\n2,Bo", "Ann/Bo", "`Operator,Kim`"),
        ("# tubes\nS1\n#2\nS3", "S1/#2/S3", "line 1: skipped as a comment"),
        ("#,Name\n1,Ann\n2,Bo", "Ann/Bo", "column `Name`"),
        ("S1\nS2\nS3\nTotal", "S1/S2/S3/Total", "line 4 is read as an item, though it is unlike the rest"),
        ("Ann\nLee, Bo\n\"Big\" Joe", "Ann/Lee, Bo/\"Big\" Joe", "--separator comma"),
        ("name\n\"Ann\nLee\"\nBo", "Ann Lee/Bo", "line 2: a quoted cell runs on"),
        ("CA, FL, ID", "CA/FL/ID", "the only row"),
    ] {
        assert_read(content, &Layout::default(), names, note);
    }
}

#[test]
fn doubt_names_its_flag() {
    for (content, cause) in [
        ("ID\nIL\nIN", "line 1: `ID` may be an item or a header; pass --skip-lines 1"),
        ("Tube1\nS1\nS2", "`Tube1` may be an item or a header"),
        ("Plate 7\nName\nAnn\nBo", "pass --skip-lines 2 to skip it, or --skip-lines 0"),
        ("Ann\tnew\nBo\nCy", "or --separator none"),
        ("Control\nS1\nS2", "--skip-lines 0 to read it as an item"),
        ("Run 4\n\nAnn\nBo", "may be an item or a title"),
        ("0\nAnn\nBo", "may be an item or a header"),
        ("Name\nSample\nS1\nS2", "line 2: `Sample` may be an item or a second header"),
        ("Name\nAnn\nName\nBo", "line 3: the header comes a second time"),
        ("Ann\n#Bo\nCy", "line 2: `#Bo` may be a comment or an item; pass --hash names"),
        ("Ann\n\"Bo\nCy\nDee", "line 2: a quote is not closed"),
        ("id,name\n1,Ann\n2,Lee, Bo", "line 3: this row has more cells than the header"),
        ("S1,S2,S3\nS4,S5,S6", "if every cell is a sample, pass --plate-map"),
        ("Well,Ct\nA1,20.5\nA2,31", "choose the names with --column"),
        (
            "Ann\nann\nJos\u{e9}\nJose\u{301}",
            "`Jos\u{e9}` and `Jose\u{301}` may be one item, a repeated name",
        ),
        ("Bo\nAnn\nA\u{200b}nn", "a repeated name"),
        ("Bo\nAnn\nANN", "pass --exact-names"),
        (",1,2\nA,S1,NTC\nB,S2,NTC", "If A2 and B2 hold no sample, pass --empty \"NTC\""),
        (",1,2\nA,S1,S2\nA,S3,S4", "line 3: well A1 is also on line 2"),
        (",1,2\nA,S1,S2\nB,Lee, Bo,S4", "line 3: column 4 is outside the plate map"),
        (",1,2\nA,S1,S2\n,S3,S4", "line 3: `,S3,S4` has no label"),
    ] {
        let found = read_with(content, &Layout::default());
        assert!(found.as_ref().is_err_and(|message| message.contains(cause)), "{content:?}: {found:?}");
    }
}

#[test]
fn samples_keep_their_wells() {
    for (content, names, note) in [
        ("Well\nB1\nB2", "B1@B1/B2@B2", "the wells are taken from column `Well`"),
        ("Well,Sample\nA1,P1\nA2,\nA3,\nB01,P2", "P1@A1/P2@B1", "2 empty wells left out: A2-A3"),
        ("Well,Sample\nA1,P1\nA2,P2\nA3\nA4\nA5\nA6", "P1@A1/P2@A2", "4 empty wells"),
        ("Vertiefung;Probe\nA1;Ann\nB1;-\nC1;Bo", "Ann@A1/Bo@C1", "1 empty well left out: B1"),
        (
            "Plate,Row,Column,Name\nX,A,1,Ann\nY,A,1,Bo",
            "Ann@X:A1/Bo@Y:A1",
            "column `Row` and column `Column`",
        ),
        ("name\nP1-A01\nP2-A01", "P1-A01@P1:A1/P2-A01@P2:A1", "--wells none"),
        ("name\nP1\nP2\nP3", "P1/P2/P3", ""),
        ("Well,Name\nA1,Ann\nA1,Bo", "Ann/Bo", "no wells are shown"),
        (",1,2,3\nA,Ann,,Bo\nB,EMPTY,Cy\nC", "Ann@A1/Bo@A3/Cy@B2", "6 empty wells"),
        (
            "Run 7;;\nrack;01;02\nA;1;2\nB;3;4\nSigned: Kim",
            "1@A1/2@A2/3@B1/4@B2",
            "line 5 is taken for a title",
        ),
        ("\tA\tB\n1\tAnn\tBo\n2\tCy\t", "Ann@A1/Bo@B1/Cy@A2", "plate map"),
        ("  1  2\nA S1 S2\nB S3 -", "S1@A1/S2@A2/S3@B1", "B2"),
        ("Red\n,1,2\nA,S1,S2\n\nBlue\n,1,2\nA,S3,", "S1@Red:A1/S2@Red:A2/S3@Blue:A1", "Blue:A2"),
    ] {
        assert_read(content, &Layout::default(), names, note);
    }
}

#[test]
fn flags_settle_what_is_in_doubt() {
    let plain = Layout::default;
    let skip =
        |lines| Layout { dialect: Dialect { skip_lines: Some(lines), ..Dialect::default() }, ..plain() };
    assert_read("ID\nIL\nIN", &skip(0), "ID/IL/IN", "");
    assert_read("ID\nIL\nIN", &skip(1), "IL/IN", "");
    assert_read("x\nTown,Name\nRome,Ann\nOslo,Bo", &skip(2), "Ann/Bo", "column `Name`");
    assert_read("S1,S2\n,\nS3,", &Layout { is_plate_map: true, ..plain() }, "S1@A1/S2@A2/S3@C1", "well A1");
    assert_read("B,S1,S2\nC,S3,S4", &Layout { is_plate_map: true, ..plain() }, "S1@B1/S2@B2/S3@C1/S4@C2", "");
    assert_read(
        ",1,2\nA,S1,ntc\nB,S2,NTC",
        &Layout { empty: vec!["NTC".into()], ..plain() },
        "S1@A1/S2@B1",
        "A2-B2",
    );
    assert_read(
        "Ort,Name\nC3,Ann\nC4,Bo",
        &Layout { wells: Some("ort".into()), ..plain() },
        "Ann@C3/Bo@C4",
        "",
    );
    assert_read("Well,Name\nA1,Ann\nA2,Bo", &Layout { wells: Some("none".into()), ..plain() }, "Ann/Bo", "");
    assert_read("Bo\nAnn\nANN", &Layout { exact_names: true, ..plain() }, "Bo/Ann/ANN", "");
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_mutated_list_has_distinct_names_and_wells_or_is_refused(is_plate_map in any::<bool>(), content in mutated(&[
        "Run 4\n\nname\nAnn\n\"Lee, Bo\"\n# end\n", "Plate;Well;Sample\n1;A1;S1\n1;A2;\n2;A1;S2\n",
        ",1,2,3\nA,S1,S2,S3\nB,S4,,S6\n\nP2,1,2\nA,T1,T2\n", "a,b,c",
    ])) {
        let layout = Layout { is_plate_map, ..Layout::default() };
        match Text::decode("l", content.as_bytes()).and_then(|text| read(&text, &layout)) {
            Ok(ItemList { names, plates, .. }) => {
                prop_assert!(names.iter().all_unique() && !names.contains(&String::new()));
                prop_assert!(plates.is_none_or(|plates| plates.places.len() == names.len() && plates.places.iter().all_unique()));
            }
            Err(error) => prop_assert!(matches!(error, Error::Input(_))),
        }
    }
}
