//! Lists of samples as instruments, sequencers and spreadsheets save them.

use itertools::Itertools;

use crate::support::{Ran, Sandbox, repository};

/// Runs a command in the folder of the files. Arguments are split at blanks, and `_` stands for a blank in one.
fn run(line: &str) -> Ran {
    let mut command = Sandbox::new().command("");
    command.args(line.split(' ').map(|word| word.replace('_', " ")));
    command.current_dir(repository("tests/fixtures/samples")).output().unwrap().into()
}

/// The items that a strategy for the file can name, sorted, each with its well.
#[track_caller]
fn items(file_and_flags: &str) -> String {
    let ran = run(&format!("export --format csv --items {file_and_flags}"));
    let mut table = csv::Reader::from_reader(ran.exits(0).stdout.as_bytes());
    let rows = table.records().map(|row| row.unwrap().iter().skip(2).join("@"));
    rows.filter(|item| !item.trim_matches('@').is_empty()).sorted().dedup().join("/")
}

#[test]
fn a_well_goes_with_its_own_plate_column() {
    run("play --items echo-plate-type.csv --simulate Ada,Cy").exits(0).prints("RK01:A1 and RK02:B1");
    assert_eq!(items("echo-mixed-columns.csv"), "Ada@A1/Bo@A2/Cy@A3/Dee@A4");
    assert_eq!(items("echo-named-wells.csv --wells Destination_Well"), "Ada@A1/Bo@A2/Cy@A3/Dee@A4");
    assert_eq!(items("echo-named-wells.csv"), "Ada@StockX:C3/Bo@StockX:C4/Cy@StockY:D7/Dee@StockY:E1");
    run("play --items echo-named-wells.csv")
        .prints("column `Destination Well` has wells too; --wells picks it");
    assert_eq!(items("two-racks.csv"), "FX1001@R7:A1/FX1002@R7:B1/FX1003@R8:C1/FX1004@R8:D1");
    assert_eq!(items("two-racks.csv --plate-column none"), "FX1001@A1/FX1002@B1/FX1003@C1/FX1004@D1");
}

#[test]
fn a_flag_picks_the_layer_that_has_the_samples() {
    run("play --items plate-layers.csv").exits(2).complains("--grid NAME or NUMBER: 1 `Donor`, 2 `Volume`");
    assert_eq!(items("plate-layers.csv --grid Donor"), "Ada@A1/Bo@A2/Cy@A3/Dee@B1/Eli@B2/Fay@B3");
}

#[test]
fn a_sample_sheet_gives_its_data_section() {
    for flags in ["", " --skip-lines 20", " --section Data"] {
        assert_eq!(items(&format!("sample-sheet-v1.csv{flags}")), "Ada@A1/Bo@A2/Cy@A3/Dee@A4/Eli@A5");
    }
    for flags in ["", " --column 1", " --skip-lines 9"] {
        assert_eq!(items(&format!("sample-sheet-v2.csv{flags}")), "S1/S2/S3/S4/S5");
    }
}

#[test]
fn a_total_and_a_failed_read_are_not_pooled() {
    assert_eq!(items("with-total.csv"), "Ada/Bo/Cy/Dee");
    run("play --items with-total.csv").prints("line 6 is left out as a summary: `Total,10`");
    assert_eq!(items("with-total.csv --keep Total"), "Ada/Bo/Cy/Dee/Total");
    run("play --items rack-noread.csv")
        .exits(2)
        .complains("line 3: `NOREAD` in well B1")
        .complains("--empty");
    assert_eq!(items("rack-noread.csv --empty NOREAD"), "FX1001@A1/FX1003@C1/FX1004@D1/FX1005@E1");
}

#[test]
fn markup_is_read_or_named() {
    assert_eq!(items("names.md"), "Ada@A1/Bo@A2/Cy@A3/Dee@A4");
    assert_eq!(items("names.json"), "Ada/Bo/Cy/Dee");
    run("play --items names.rtf").exits(2).complains("this is RTF");
    let sandbox = Sandbox::new();
    sandbox.write(
        "names.xls",
        "<html>\n<table>\n<tr><td>Ada</td></tr>\n<tr><td>Bo</td></tr>\n</table>\n</html>\n",
    );
    sandbox.run("play --items names.xls").exits(2).complains("this is HTML");
    sandbox.write("old.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1");
    sandbox.run("play --items old.xls").exits(2).complains("(.xls, .doc)").complains("save it as .xlsx");
}

#[test]
fn the_sizes_of_a_matrix_are_no_edge() {
    for flags in ["", " --columns 1,2", " --skip-lines 1 --columns 1,2", " --skip-lines 2 --columns 1,2"] {
        run(&format!("solve --graph weighted.mtx{flags}")).exits(0).prints("3 edges on 6 vertices");
    }
}

#[test]
fn a_workbook_is_read_whatever_its_name() {
    for flags in ["", " --sheet Run_7", " --sheet 1"] {
        assert_eq!(items(&format!("samples.xlsx{flags}")), "007@B1/1002@A2/Cy@A3/Eli@B2/José@A1");
    }
    run("play --items samples.xlsx --sheet Run_8").exits(2).complains("the sheets are 1 `Run 7`");
    run("play --items names.md --sheet 1").exits(2).complains("--sheet needs a workbook");
    let bytes = std::fs::read(repository("tests/fixtures/samples/samples.xlsx")).unwrap();
    Sandbox::new().run_with_input("export --items - --format csv", bytes).exits(0).prints("007,B1");
}

/// LibreOffice saved one workbook in both formats. It has merged cells, formats, formulas, errors and a comment.
#[test]
fn both_kinds_of_workbook_give_what_their_cells_show() {
    let shown =
        "007@R7:A1/1.10@R8:A5/123456789012@R8:A3/2024-03-01@R7:A3/Lee; Bo & Cy@R8:A2/S-0012@R7:A2/T42@R8:A1";
    for file in ["libreoffice.xlsx", "libreoffice.ods"] {
        let play = |flags: &str| run(&format!("play --items {file}{flags}"));
        play("").exits(2).complains("--sheet NAME or NUMBER: 1 `Samples`, 2 `Pairs`, 3 `Queries`\n");
        play(" --sheet samples").exits(2).complains("line 10: hidden; pass --hidden-rows");
        assert_eq!(items(&format!("{file} --sheet Samples --hidden-rows skip")), shown);
        play(" --sheet 1 --hidden-rows read").prints("8 items").prints("cell C6 is, `2024-03-01`");
        play(" --sheet Lists --skip-lines 0")
            .exits(2)
            .complains("sheet `Lists`, line 1: `#N/A` is the error value");
        run(&format!("solve --graph {file} --sheet Pairs")).exits(0).prints("3 edges on 3 vertices");
        run(&format!("solve --batch {file} --sheet Queries"))
            .prints("5:4\t4\tsolvable\n12:11\t5\tunsolvable\n");
    }
}
