use super::package::packed;
use super::*;
use crate::formats::text::MAX_FILE_BYTES;
use crate::input::grid::{MAX_COLUMNS, MAX_ROWS};

/// The parts of an `.xlsx` file with one sheet, whose styles from 1 have these formats.
fn xlsx(sheet: &str, formats: &[&str]) -> String {
    let codes =
        formats.iter().zip(200..).map(|(code, id)| format!("<numFmt numFmtId='{id}' formatCode='{code}'/>"));
    let styles = (200..200 + formats.len()).map(|id| format!("<xf numFmtId='{id}'/>")).join("");
    let codes = codes.collect::<String>();
    format!(
        "== _rels/.rels\n<Relationships><Relationship Type='x/relationships/officeDocument' Target='xl/workbook.xml'/></Relationships>\n\
         == xl/_rels/workbook.xml.rels\n<Relationships><Relationship Id='a' Type='x/worksheet' Target='s.xml'/></Relationships>\n\
         == xl/workbook.xml\n<workbook><sheets><sheet name='S' r:id='a'/></sheets><calcPr fullCalcOnLoad='1'/></workbook>\n\
         == xl/styles.xml\n<styleSheet><numFmts>{codes}</numFmts><cellXfs><xf/>{styles}</cellXfs></styleSheet>\n\
         == xl/s.xml\n<worksheet>{sheet}</worksheet>"
    )
}

fn ods(tables: &str) -> String {
    format!(
        "== mimetype\napplication/vnd.oasis.opendocument.spreadsheet\n== content.xml\n<body>{tables}</body>"
    )
}

fn text_of(parts: &str) -> Result<String, String> {
    read(&packed(parts), None, None).map(|sheet| sheet.grid.text(true))
}

#[track_caller]
fn assert_refused(parts: &str, cause: &str) {
    let found = text_of(parts);
    assert!(found.as_ref().is_err_and(|message| message.contains(cause)), "{found:?}");
}

#[test]
fn a_number_keeps_what_its_format_adds_and_loses_no_digit() {
    for (value, format, expected) in [
        ("1002", "General", "1002"),
        ("7", "000", "007"),
        ("12345", "000", "12345"),
        ("12", "\"S-\"0000", "S-0012"),
        ("12", "\\P00\"x\"", "P12x"),
        ("12345", "000\\-000", "012-345"),
        ("7", "[Red]00_);(00)", "07"),
        ("1.1", "0.00", "1.10"),
        ("1.4", "0", "1.4"),
        ("1.004", "0.00", "1.004"),
        ("1002", "#,##0", "1002"),
        ("123456789012", "0.00E+00", "123456789012"),
        ("0.5", "0%", "0.5"),
        ("-7", "000", "-7"),
        ("7", ";;;", "7"),
        ("0.30000000000000004", "General", "0.3"),
        ("1234567890123450", "0", "#ROUNDED!"),
        ("45352", "d-mmm", "2024-03-01"),
        ("45352.5", "m/d/yy h:mm", "2024-03-01 12:00:00"),
        ("0.50763888888888886", "h:mm", "12:11"),
        ("1.5868055555555556", "[h]:mm:ss", "38:05"),
        ("1e300", "d-mmm", "#ROUNDED!"),
    ] {
        let sheet = format!("<sheetData><row><c s='1'><v>{value}</v></c></row></sheetData>");
        assert_eq!(text_of(&xlsx(&sheet, &[format])), Ok(format!("{expected}\n")), "{value} as {format}");
    }
}

#[test]
fn a_formula_gives_its_stored_result_or_says_that_it_has_none() {
    let cells = "<c><f>1+1</f><v>2</v></c><c><f>1+1</f><v/></c><c><f>1+1</f></c><c><f>1+1</f><v>0</v></c>\
                 <c t='str'><f>A9</f><v/></c><c t='e'><f>1/0</f><v>#DIV/0!</v></c><c><v>0</v></c>";
    assert_eq!(
        text_of(&xlsx(&format!("<sheetData><row>{cells}</row></sheetData>"), &[])).unwrap(),
        "2;#UNCALCULATED!;#UNCALCULATED!;#UNCALCULATED!;;#DIV/0!;0\n"
    );
}

#[test]
fn empty_ranges_take_no_room() {
    let far = "<dimension ref='A1:XFD1048576'/><sheetData><row r='1'><c r='A1'><v>1</v></c></row>\
               <row r='1048576'><c r='XFD1048576'><v>2</v></c></row></sheetData>";
    let expected = format!("1{}{}2\n", "\n".repeat(MAX_ROWS - 1), ";".repeat(MAX_COLUMNS - 1));
    assert!(text_of(&xlsx(far, &[])) == Ok(expected));
    let repeated = "<table name='S'><table-row number-rows-repeated='2'>\
        <table-cell number-columns-repeated='2'><p>a<s c='4000000000'/>b</p></table-cell>\
        <table-cell number-columns-repeated='4000000000'/></table-row>\
        <table-row number-rows-repeated='4000000000'><table-cell number-columns-repeated='16384'/></table-row></table>";
    assert_eq!(text_of(&ods(repeated)).unwrap().replace("        ", "_"), "a_b;a_b\na_b;a_b\n");
}

#[test]
fn repeats_are_counted_against_the_limits() {
    let filled = |rows: u32, skipped: u32, text: &str| {
        ods(&format!(
            "<table name='S'><table-row number-rows-repeated='{rows}'><table-cell number-columns-repeated='{skipped}'/>\
             <table-cell><p>{text}</p></table-cell></table-row></table>"
        ))
    };
    assert_refused(&filled(1_000_000, 16_383, "a"), "cell XFD257: a table has at most 4194304 cells");
    assert_refused(&filled(1, 16_384, "a"), "cell XFE1: a table has at most 1048576 rows and 16384 columns");
    assert_refused(&ods(&"<table name='S'/>".repeat(MAX_SHEETS + 1)), "at most 4096 sheets");
    assert_refused(&xlsx("<sheetData/>", &[&"0".repeat(2000)]), "a style or a path is too long");
}

#[test]
fn an_archive_is_held_to_its_stated_size() {
    let stating = |size: u32| {
        let mut bytes = packed("== a\n0123456789");
        let directory = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
        bytes[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
        read(&bytes, None, None).err().unwrap()
    };
    assert_eq!(stating(MAX_FILE_BYTES as u32 + 1), "a workbook is at most 256 MiB, packed or unpacked");
    assert!(stating(3).starts_with("the workbook is damaged"), "{}", stating(3));
}

#[test]
fn a_merged_cell_shows_its_first_value_alone() {
    let rows = "<row><c><v>1</v></c><c><v>9</v></c></row><row><c><v>2</v></c><c><v>3</v></c></row>\
                <row><c><v>9</v></c><c><v>4</v></c></row>";
    let merged = "<mergeCell ref='A1:XFD1'/><mergeCell ref='A2:A1048576'/>";
    let sheet = format!("<sheetData>{rows}</sheetData><mergeCells>{merged}</mergeCells>");
    assert_eq!(text_of(&xlsx(&sheet, &[])).unwrap(), "1;\n2;3\n2;4\n");
}

#[test]
fn a_hidden_sheet_is_read_only_if_it_is_named() {
    let table = |name, style| {
        format!(
            "<table name='{name}' style-name='{style}'><table-row><table-cell><p>{name}</p></table-cell></table-row></table>"
        )
    };
    let styles = "<style name='off'><table-properties display='false'/></style>";
    let book =
        packed(&ods(&format!("{styles}{}<table name='3'/>{}", table("Old", "off"), table("New", "on"))));
    let sheet = read(&book, None, None).unwrap();
    assert_eq!(
        (&*sheet.name, &*sheet.notes[0]),
        ("New", "hidden sheets are not read: 1 `Old`; --sheet picks one")
    );
    for wanted in ["old", "1"] {
        assert_eq!(read(&book, Some(wanted), None).unwrap().name, "Old");
    }
    assert_eq!(read(&book, Some("3"), None).err().unwrap(), "sheet `3` is empty");
    assert_refused(&ods(&format!("{styles}{}", table("Old", "off"))), "only hidden sheets hold anything");
}

#[test]
fn another_archive_and_a_damaged_one_are_named() {
    let office = |target| {
        format!("== _rels/.rels\n<Relationship Type='x/relationships/officeDocument' Target='{target}'/>")
    };
    assert_refused("== names.csv\nAda", "a ZIP archive and no workbook");
    assert_refused(&office("word/document.xml"), "a Word document");
    assert_refused(&office("xl/workbook.bin"), ".xlsb");
    assert_refused("== Index/Document.iwa\n", "Numbers");
    assert_refused("== mimetype\napplication/vnd.oasis.opendocument.text", "no spreadsheet");
    assert_refused(&(ods("") + "\n== META-INF/manifest.xml\n<m:encryption-data/>"), "a password");
    assert_refused(ods("<table name='S'>").trim_end_matches("</body>"), "damaged");
    assert_refused(
        &xlsx("<sheetData><row><c r='A1'><v>1</v></c><c r='A1'><v>2</v></c></row></sheetData>", &[]),
        "comes twice",
    );
    let whole = packed(&ods(""));
    assert!(read(&whole[..whole.len() - 30], None, None).err().unwrap().contains("damaged"));
}
