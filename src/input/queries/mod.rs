//! Lists of queries, for `--batch` and `bench`: plain lines, or a table with a column of states.

mod columns;

use std::collections::HashMap;

use itertools::Itertools;
use qgt_engine::model::Budget;
use qgt_engine::proof::Subject;

use super::table::{Content, Dialect, InputTable, Row, Separator};
use crate::error::{Error, Result};
use crate::formats::notation;
use crate::formats::text::Text;
use columns::{Columns, headed};

/// One query of a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListedQuestion {
    /// Its line in the file.
    pub line: usize,
    /// The subject as it is printed. It stays text, since `1:1^65536` is large when it is written out.
    pub state: String,
    /// The number of tests, if the line has one.
    pub budget: Option<Budget>,
    /// The cell in the column of expected verdicts, which only benchmark suites use.
    pub verdict: Option<String>,
}

/// The queries of a file.
pub struct Questions {
    /// In the order of the file.
    pub listed: Vec<ListedQuestion>,
    /// Each assumption, for the user to see.
    pub notes: Vec<String>,
    /// Gives the subject for the `state` of one of these queries.
    pub subject: fn(&str) -> Subject,
}

/// What the user says about a list, in place of what would be detected.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// How the table is written.
    pub dialect: Dialect,
    /// The column of the states and perhaps that of the budgets, from 0; or nothing.
    pub columns: Vec<usize>,
    /// Whether the list is a suite, which has a budget on every row and may have verdicts.
    pub is_suite: bool,
}

/// Reads a list of at least one query.
pub fn parse(text: &Text, layout: &Layout) -> Result<Questions> {
    let mut table = InputTable::split(text, layout.dialect, Content::Values(is_state))?;
    let rules = table.rows.extract_if(.., |row| !row.source.contains(char::is_alphanumeric));
    let rules = rules.map(|row| row.line).collect_vec();
    table.note_lines(&rules, "skipped, since there is no letter or digit");
    table.find_heading(None)?;
    if let Some(heading) = table.heading.clone() {
        let repeats =
            table.rows.extract_if(.., |row| row.cells == heading.cells).map(|row| row.line).collect_vec();
        table.note_lines(&repeats, "the header again");
    }
    if table.rows.is_empty() {
        return Err(Error::input(format!("{} holds no query; write lines such as `K38 7`", text.name)));
    }
    let mut states = States::default();
    let is_titled = headed(&table, &["state"]).is_none() && layout.columns.is_empty();
    let is_plain = match table.separator {
        Separator::None => true,
        Separator::Blanks => is_titled,
        // A title may hold a comma too. Then the budgets stand after blanks.
        Separator::Mark(',') if is_titled && !table.is_separator_named() => {
            let mut ends_in_budget =
                |cell: &str| states.plain(0, cell).is_ok_and(|query| query.budget.is_some());
            let is_cut = |row: &&Row| row.cells.last().is_some_and(|last| last.contains(' '));
            table.rows.iter().filter(is_cut).any(|row| ends_in_budget(row.source))
        }
        Separator::Mark(_) => false,
    };
    if is_plain && !matches!(layout.columns[..], [] | [0, 1]) {
        return Err(
            table.error(&table.rows[0], "--columns needs a table; name its separator with --separator")
        );
    }
    let columns = if is_plain { None } else { Some(Columns::find(&mut table, layout)?) };
    let question = |row: &Row| {
        let parsed = match &columns {
            Some(columns) => states.in_table(row, columns),
            None => states.plain(row.line, row.source),
        };
        parsed.map_err(|cause| text.error(row.line, cause))
    };
    let listed = table.rows.iter().map(question).try_collect()?;
    let is_split = |row: &&Row| columns.as_ref().is_some_and(|columns| columns.is_split(row));
    let split = table.rows.iter().filter(is_split).map(|row| row.line).collect_vec();
    table.note_lines(&split, "the cells beyond the width of the header are read as part of the state");
    Ok(Questions { listed, notes: table.notes, subject: subject_of })
}

/// The query on a plain line, as a list of one.
pub fn one_line(number: usize, line: &str) -> Result<Questions, String> {
    let query = States::default().plain(number, line)?;
    Ok(Questions { listed: vec![query], notes: Vec::new(), subject: subject_of })
}

/// The subject for the `state` of a query that is no graph.
fn subject_of(state: &str) -> Subject {
    notation::subject(state).expect("a printed state reads back")
}

/// Whether a cell starts as a state does, even if it goes on wrong.
fn is_state(cell: &str) -> bool {
    let start: String = cell.chars().filter(|c| !c.is_whitespace() && *c != '"').take(24).collect();
    let start = start.to_ascii_lowercase();
    let after_digits = start.trim_start_matches(|c: char| c.is_ascii_digit());
    let size = start.strip_prefix('k').map(|size| size.trim_start_matches(['_', '{', '(', '-']));
    size.is_some_and(|size| size.starts_with(|c: char| c.is_ascii_digit()))
        || after_digits.starts_with(':') && after_digits.len() < start.len()
        || ["sa(", "sb(", "f("].iter().any(|prefix| start.starts_with(prefix))
}

/// Reads states, and remembers those with a repeat, which are slow to write out.
#[derive(Default)]
struct States(HashMap<String, String>);

impl States {
    /// The state as it is printed.
    fn printed(&mut self, written: &str) -> Result<String, String> {
        if let Some(known) = self.0.get(written) {
            return Ok(known.clone());
        }
        let state = notation::subject(written).map_err(|error| error.to_string())?.to_string();
        if written.contains('^') {
            self.0.insert(written.to_owned(), state.clone());
        }
        Ok(state)
    }

    /// `STATE`, or `STATE K` with spaces, a tab, `;`, `@` or `--k` between. A comma is part of the state.
    fn plain(&mut self, line: usize, text: &str) -> Result<ListedQuestion, String> {
        let is_gap = |c: char| c.is_whitespace() || ";@\"".contains(c);
        let text = text.split('#').next().unwrap_or_default().replace("\",", "\" ");
        let text = text.trim_matches(is_gap);
        if let Some((state, budget)) = text.rsplit_once(is_gap)
            && let Ok(state) = self.printed(state.trim_end().trim_end_matches("--k").trim_matches(is_gap))
            && !budget.contains([',', ':', '^', '+'])
        {
            return Ok(ListedQuestion { line, state, budget: Some(budget_of(budget)?), verdict: None });
        }
        Ok(ListedQuestion { line, state: self.printed(text)?, budget: None, verdict: None })
    }

    fn in_table(&mut self, row: &Row, columns: &Columns) -> Result<ListedQuestion, String> {
        if let Some(fault) = row.fault {
            return Err(fault.to_owned());
        }
        let mut read = |count: usize| {
            let cells = columns.cells(row, count);
            let cell = |column: usize| cells.get(column).map_or("", String::as_str);
            let verdict = columns.verdict.map(|column| cell(column).to_owned());
            match columns.budget.map(cell).filter(|budget| !budget.is_empty()) {
                Some(budget) => {
                    let state = self.printed(cell(columns.state))?;
                    Ok(ListedQuestion { line: row.line, state, budget: Some(budget_of(budget)?), verdict })
                }
                None => Ok(ListedQuestion { verdict, ..self.plain(row.line, cell(columns.state))? }),
            }
        };
        // Empty cells at the end are padding, unless the row only makes sense with them.
        read(row.cells.len()).or_else(|cause: String| read(row.padded_width).map_err(|_| cause))
    }
}

/// Spreadsheets may write 7 as `7.0` or `7E+00`.
fn budget_of(text: &str) -> Result<Budget, String> {
    notation::budget(&text.parse::<f64>().map_or(text.to_owned(), |number| number.to_string()))
        .map_err(|cause| format!("{cause}, not `{}`", crate::formats::words::excerpt(text)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::mutations::{mutated, seeded};

    /// The same three queries, as people and spreadsheets save them.
    const LISTS: [&str; 18] = [
        "K38 7\nK12,11 5\n16:12,17:10\n",
        "# queries\n\n  k38 --k 7  # a clique\nK 12, 11 @5\n16:12, 17:10\n",
        "K38\t7\nK12,11;5\n16:12,17:10;\n",
        "\"K38\",7\n\"K12,11\",\"5\"\n\"16:12,17:10\",\n",
        "The state of play\n\nstate\tk\tverdict\nK38\t7\tsolvable\nK12,11\t5\n16:12,17:10\t\t\n",
        "sep=;\nK;State;\n7.0;K38;\n;;\n5;K12,11;\n;16:12,17:10;\n",
        "STATE,K\nK38,7,,\n\"K12,11\",5\n16:12,17:10,\n",
        "state  k\nK38    7\nK12,11 5\n16:12,17:10\n",
        "Queries, March\nK38 7\nK12,11 5\n16:12,17:10\n",
        "#K5,3\nK38 7\nK12,11 5\n16:12,17:10\n",
        "state;k;run 2\nK38;7\nK12,11;5\n16:12,17:10\n",
        "Queries\n\nK38 7\nK12,11 5\n16:12,17:10\n",
        "Zustand\tmax. tests\nK38\t7\nK12,11\t5\n16:12,17:10\n",
        "state,k,note\nK38,7,\"two\nK5,3\"\n\"K12,11\",5,\n\"16:12,17:10\",,\"# no comment\"\n",
        "#,state,k\n#1,K38,7\n#K5,3\n2,\"K12,11\",5\n3,\"16:12,17:10\",\n",
        "| state | k |\n| --- | --- |\n| K38 | 7 |\n| K12,11 | 5 |\n| 16:12,17:10 | |\n",
        "K38\t7\tsolvable\nK12,11\t5\tunsolvable\n16:12,17:10\t\t\n",
        "state;k\nK38;7\nstate;k\nK12,11;5\n#16:12;4\n16:12,17:10\n",
    ];

    fn parsed(list: &str) -> Result<Vec<(String, Option<Budget>)>> {
        let Questions { listed, subject, .. } =
            parse(&Text::decode("list", list.as_bytes())?, &Layout::default())?;
        Ok(listed.into_iter().map(|query| (subject(&query.state).to_string(), query.budget)).collect())
    }

    #[test]
    fn every_layout_gives_the_same_queries() {
        let expected = [("K38".into(), Some(7)), ("12:11".into(), Some(5)), ("16:12,17:10".into(), None)];
        LISTS.iter().for_each(|list| assert_eq!(parsed(list).unwrap(), expected, "{list}"));
    }

    #[test]
    fn a_bad_list_is_refused_at_its_line() {
        for (list, cause) in [
            ("K5 3\n\nK5 -1\n", "list, line 3: the number of tests must be"),
            ("K5 3\n4:x 3\n", "list, line 2: bad state at column 3"),
            ("state;k\nK5;many\n", "list, line 2: the number of tests must be"),
            ("X5 3\nK5 3\n", "list, line 1: bad state"),
            ("state;id\nK5;1\nK6;2\n", "list, line 1: column `id` may be the number of tests"),
            ("state\tlimit\nK5\t3.5\n", "list, line 1: column `limit` may be"),
            ("Queries, March\n16:12,17:10\n", "list, line 2: `17:10` may be part of the state"),
            ("a;b\nK5;K6\n", "list, line 2: several columns hold states"),
            ("state,k,note\nK5,3,\"open\nK6,3,\n", "list, line 2: a quote is not closed"),
            ("# nothing\n", "list holds no query"),
        ] {
            let error = parsed(list).unwrap_err().to_string();
            assert!(error.starts_with(cause), "{error}");
        }
    }

    proptest! {
        #![proptest_config(seeded(600))]

        #[test]
        fn a_mutated_list_is_read_or_is_bad_input(list in mutated(&LISTS)) {
            match parsed(&list) {
                Ok(queries) => prop_assert!(queries.iter().all(|&(_, budget)| budget <= Some(notation::MAX_WRITTEN_BUDGET))),
                Err(error) => prop_assert!(matches!(error, Error::Input(message) if message.starts_with("list"))),
            }
        }
    }
}
