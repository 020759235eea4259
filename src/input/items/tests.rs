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
        (
            "S1\nS2\nS3\nChecked",
            "S1/S2/S3/Checked",
            "line 4 is read as an item, though it is unlike the rest",
        ),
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

#[track_caller]
fn assert_stops(content: &str, cause: &str) {
    let found = read_with(content, &Layout::default());
    assert!(found.as_ref().is_err_and(|message| message.contains(cause)), "{content:?}: {found:?}");
}

#[test]
fn a_well_goes_with_its_own_plate() {
    for (heading, places) in [
        ("Plate Type,Plate,x,Well,Sample", "Ada@P:A1/Bo@Q:A2"),
        ("Plate Format,RACKID,Lot,Tube Position,Barcode", "Ada@P:A1/Bo@Q:A2"),
        ("Dest Plate,Src Plate ID,x,Source Well,Sample", "Ada@P:A1/Bo@Q:A2"),
        ("Source Plate Type,Source Barcode,x,Source Well,Sample", "Ada@P:A1/Bo@Q:A2"),
        ("Index_Plate,Sample_Plate,Index_Plate_Well,Sample_Well,Sample_ID", "Ada@P:A1/Bo@Q:A2"),
        ("x,Box Name,Box Barcode,Position,Sample", "Ada@P:A1/Bo@Q:A2"),
        ("x,Source Plate,y,Destination Well,Sample", "Ada@A1/Bo@A2"),
    ] {
        assert_read(&format!("{heading}\n96,P,C3,A1,Ada\n96,Q,C4,A2,Bo"), &Layout::default(), places, "");
    }
    let named = Layout { column: Some("3".into()), ..Layout::default() };
    assert_read("R7,A1,S1\nR7,B1,S2\nR8,C1,S3", &named, "S1@A1/S2@B1/S3@C1", "pass --plate-column 1");
    let nested = "Rack,Box,Well,Sample\n1,7,A1,Ada\n1,8,A1,Bo";
    assert_stops(
        nested,
        "column `Rack` or column `Box` may name the plates of column `Well`; pass --plate-column",
    );
    assert_read(
        nested,
        &Layout { plate_column: Some("box".into()), ..Layout::default() },
        "Ada@7:A1/Bo@8:A1",
        "",
    );
    assert_stops("Plate,Source Well,Target Well,Sample\nP,A1,B1,Ada\nQ,A2,B2,Bo", "--plate-column");
    assert_stops(
        "Plate,Well,Sample\nP,A1,Ada\n,A2,Bo\nQ,A3,Cy",
        "line 3: column `Plate` names no plate here",
    );
}

#[test]
fn layers_of_one_plate_are_not_taken_for_plates() {
    let grids =
        |[first, second]: [&str; 2], cells: &str| format!("{first},1,2\nA,S1,S2\n\n{second},1,2\nA,{cells}");
    for (corners, cells) in [
        (["", ""], "41.5,38"),
        (["", ""], "40,38"),
        (["Plate 1", "Plate 2"], "5 uL,6 uL"),
        (["Name", "Barcode"], "FX1,FX2"),
        (["Probe", "Ort"], "Rome,Oslo"),
        (["Probe", "Kennung"], "FX1,FX2"),
    ] {
        let content = grids(corners, cells);
        assert_stops(&content, "--grid NAME or NUMBER");
        assert_read(
            &content,
            &Layout { grids: vec!["1".into()], ..Layout::default() },
            "S1@A1/S2@A2",
            "line 4: the grid",
        );
    }
    for (corners, cells) in [
        (["Rack A", "Rack B"], "7,8"),
        (["", ""], "T1,T2"),
        (["Red", "Blue"], "S3,S4"),
        (["P1", "P2"], "Ann,Bo"),
    ] {
        assert_eq!(read_with(&grids(corners, cells), &Layout::default()).unwrap().0.split('/').count(), 4);
    }
    let all = Layout { grids: vec!["all".into()], ..Layout::default() };
    assert_read(&grids(["Hot", "Cold"], "7,8"), &all, "S1@Hot:A1/S2@Hot:A2/7@Cold:A1/8@Cold:A2", "");
}

#[test]
fn a_summary_is_left_out_or_is_a_stop() {
    for below in [
        "TOTAL:,7",
        "Grand Total (uL),7",
        "Summe,7",
        "Sum,7\nMean,2.3\nMax,4",
        ",Total,7",
        "n = 3",
        "3 samples",
        "Total samples: 3",
        "End of report",
    ] {
        assert_read(
            &format!("Name,Volume\nAda,1\nBo,2\nMax,4\n{below}"),
            &Layout::default(),
            "Ada/Bo/Max",
            "left out as a summary",
        );
    }
    assert_read("Name,n\nAda,1\nSubtotal,1\nBo,2", &Layout::default(), "Ada/Bo", "line 3 is left out");
    assert_read(
        "Well,Name\nA1,Ada\nA2,Total\nTotal,2",
        &Layout::default(),
        "Ada@A1/Total@A2",
        "line 4 is left out",
    );
    assert_read(",1,2\nA,S1,S2\nCount,1,1", &Layout::default(), "S1@A1/S2@A2", "line 3 is left out");
    assert_read("Name\nSum\nTotal RNA\nSD4\nMax", &Layout::default(), "Sum/Total RNA/SD4/Max", "");
    assert_read(
        "Name\nAda\nTotal",
        &Layout { keep: vec!["total".into()], ..Layout::default() },
        "Ada/Total",
        "",
    );
    assert_stops("Name,ml\nAda,1.5\nBo,2\nCy,3\nKokku,6.5", "line 5: `Kokku,6.5` may be an item or a total");
    assert_stops("No,Name\n1,Ada\n2,Bo\n3,Total", "pass --empty \"Total\" to leave it out, or --keep");
    assert_stops("Fraction,Sample\nTotal,1001\nNuclear,1002\nFree,1003", "may be an item or a summary");
    let remark = "Well,Name\nA1,Ada\nA2,Bo\n\nOperator,Kim";
    assert_stops(remark, "line 5: `Operator,Kim` has no well, and may be an item or a remark");
    assert_read(
        remark,
        &Layout { last_line: Some(4), ..Layout::default() },
        "Ada@A1/Bo@A2",
        "line 5: left out",
    );
    assert_read(
        remark,
        &Layout { empty: vec!["Operator".into()], ..Layout::default() },
        "Ada@A1/Bo@A2",
        "line 5",
    );
}

#[test]
fn a_failed_read_is_a_stop_and_a_missing_tube_is_left_out() {
    let rack = |marker: &str| format!("Position,Barcode\nA01,FX1\nB01,{marker}\nC01,FX3\nD01,FX4");
    for marker in
        ["No Read", "NO_CODE", "ERROR", "???", "0000000000", "NA", "KeinCode", "#N/A", "1.23457E+11"]
    {
        assert_stops(&rack(marker), &format!("line 3: `{marker}` in well B1"));
        let with = |empty, keep| Layout { empty, keep, ..Layout::default() };
        assert_read(
            &rack(marker),
            &with(vec![marker.into()], vec![]),
            "FX1@A1/FX3@C1/FX4@D1",
            "left out: B1",
        );
        assert_read(
            &rack(marker),
            &with(vec![], vec![marker.into()]),
            &format!("FX1@A1/{marker}@B1/FX3@C1/FX4@D1"),
            "",
        );
    }
    for marker in ["NO TUBE", "Empty", "----------"] {
        assert_read(&rack(marker), &Layout::default(), "FX1@A1/FX3@C1/FX4@D1", "1 empty well left out: B1");
    }
    assert_stops("Ada\n#REF!\nBo", "line 2: `#REF!` is the error value");
    assert_stops(",1,2\nA,FX1,NOREAD", "`NOREAD` in well A2");
    assert_read(
        "S1\nS2\nleer\nNTC\nS3\nS4",
        &Layout::default(),
        "S1/S2/leer/NTC/S3/S4",
        "line 3: `leer` is read as an item",
    );
    assert_read("Name\nAda\nNan\nND", &Layout::default(), "Ada/Nan/ND", "");
}

#[test]
fn a_header_is_found_below_the_settings_of_an_instrument() {
    let settings = (1..=30).map(|number| format!("Setting {number},on\n")).join("");
    for table in ["Well,Sample Name,Ct\nA1,Ada,20\nA2,Bo,30", "\nWell,Sample\nA1,Ada\nA2,Bo"] {
        assert_read(&format!("{settings}{table}"), &Layout::default(), "Ada@A1/Bo@A2", "lines 1-30: skipped");
    }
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
