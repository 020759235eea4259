//! Lists of queries for `--batch`: plain lines, or a table with a column `state`.

use qgt_engine::model::Budget;

use super::text::Text;
use crate::error::{Error, Result};
use crate::notation::{self, Problem};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub line: usize,
    pub problem: Problem,
    pub budget: Option<Budget>,
    /// The cell in the column of expected verdicts, which only benchmark suites use.
    pub verdict: Option<String>,
}

/// Where a table keeps its states and budgets.
struct Header {
    delimiter: char,
    width: usize,
    state: usize,
    budget: Option<usize>,
    verdict: Option<usize>,
}

pub fn parse(text: &Text) -> Result<Vec<Query>> {
    // Only spaces are trimmed: a leading tab is an empty first column.
    let lines = (1..).zip(text.content.lines().map(|line| line.trim_matches(' ')));
    let lines: Vec<(usize, &str)> = lines.filter(|(_, line)| !is_filler(line)).collect();
    let header = lines.iter().find_map(|&(number, line)| Some((number, Header::parse(line)?)));
    let mut queries = Vec::new();
    for (number, line) in lines {
        let parsed = match &header {
            Some((start, _)) if number < *start && plain(line).is_err() => continue,
            Some((start, header)) if number >= *start => match Header::parse(line) {
                Some(_) => continue,
                None => header.row(line),
            },
            _ => plain(line),
        };
        let (problem, budget) = parsed.map_err(|cause| text.error(number, cause))?;
        let table = header.as_ref().filter(|(start, _)| number > *start);
        let verdict = table.and_then(|(_, header)| header.cells(line).into_iter().nth(header.verdict?));
        queries.push(Query { line: number, problem, budget, verdict });
    }
    if queries.is_empty() {
        return Err(Error::input(format!("{} holds no query; write lines such as `K38 7`", text.name)));
    }
    Ok(queries)
}

fn is_filler(line: &str) -> bool {
    let content = line.trim_start_matches(|c: char| c.is_whitespace() || ",;|\"".contains(c));
    content.is_empty() || content.starts_with('#')
}

/// `STATE`, or `STATE K` with spaces, a tab, `;`, `@` or `--k` between. A comma is part of the state.
fn plain(line: &str) -> Result<(Problem, Option<Budget>), String> {
    let is_gap = |c: char| c.is_whitespace() || ";@\"".contains(c);
    let line = line.split('#').next().unwrap_or_default().replace("\",", "\" ");
    let line = line.trim_matches(is_gap);
    if let Some((state, budget)) = line.rsplit_once(is_gap)
        && let Ok(problem) = state.trim_end().trim_end_matches("--k").trim_matches(is_gap).parse()
        && !budget.contains([',', ':', '^', '+'])
    {
        return Ok((problem, Some(budget_of(budget)?)));
    }
    Ok((state_of(line)?, None))
}

fn state_of(text: &str) -> Result<Problem, String> {
    text.parse().map_err(|error: notation::NotationError| error.to_string())
}

/// Spreadsheets may write 7 as `7.0`.
fn budget_of(text: &str) -> Result<Budget, String> {
    let whole = text.split_once('.').filter(|(_, rest)| rest.bytes().all(|digit| digit == b'0'));
    notation::budget(whole.map_or(text, |(whole, _)| whole))
        .map_err(|cause| format!("{cause}, not `{}`", crate::console::excerpt(text)))
}

impl Header {
    fn parse(line: &str) -> Option<Header> {
        ['\t', ';', '|', ',', ' ']
            .into_iter()
            .filter(|&delimiter| line.contains(delimiter))
            .chain(['\t'])
            .find_map(|delimiter| {
                let names = fields(&line.to_lowercase(), delimiter);
                let column = |known: &[&str]| names.iter().position(|name| known.contains(&name.as_str()));
                let (state, budget) = (column(&["state"])?, column(&["k", "budget", "tests"]));
                // A title can hold the word "state" too.
                (delimiter != ' ' || budget.is_some()).then_some(Header {
                    delimiter,
                    width: names.len(),
                    state,
                    budget,
                    verdict: column(&["verdict", "expected", "expected verdict", "expected_verdict"]),
                })
            })
    }

    fn cells(&self, line: &str) -> Vec<String> {
        let mut fields = fields(line, self.delimiter);
        if fields.len() > self.width && [',', ' '].contains(&self.delimiter) {
            // The surplus delimiters are those of an unquoted state, unless they only pad the row.
            while fields.len() > self.width && fields.last().is_some_and(String::is_empty) {
                fields.pop();
            }
            let pieces: Vec<String> =
                fields.drain(self.state..=self.state + fields.len() - self.width).collect();
            fields.insert(self.state, pieces.join(&self.delimiter.to_string()));
        }
        fields
    }

    fn row(&self, line: &str) -> Result<(Problem, Option<Budget>), String> {
        let fields = self.cells(line);
        let field = |column: usize| fields.get(column).map_or("", String::as_str);
        let budget = self.budget.map(field).filter(|text| !text.is_empty());
        Ok((state_of(field(self.state))?, budget.map(budget_of).transpose()?))
    }
}

fn fields(line: &str, delimiter: char) -> Vec<String> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.has_headers(false).delimiter(delimiter as u8).from_reader(line.as_bytes());
    let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
    let fields = record.iter().map(|field| field.trim().trim_matches('"').to_owned());
    fields.filter(|field| delimiter != ' ' || !field.is_empty()).collect()
}
