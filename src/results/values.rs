//! Tables of A(k) and n(k,m), in which each value has what backs it, and their layouts.

use std::collections::BTreeMap;
use std::iter::once;
use std::ops::RangeInclusive;

use itertools::Itertools;
use qgt_engine::model::{Budget, Part};
use qgt_engine::proof::Subject;
use serde::Serialize;

use super::catalog::{Backing, Catalog, Proof, Standing};
use crate::certify::Claim;
use crate::formats::sheet::{Align, Sheet};
use crate::formats::words::counted;
use crate::statements::{Interval, Statements};

/// Follows a value that rests on a receipt.
pub const NOT_STORED: &str = "†";
/// The most cells that may be asked for in one table.
pub const MAX_CELLS: u32 = qgt_engine::search::MAX_SEARCHED_SHORE;
/// The most values side by side.
const VALUES_ACROSS: usize = 12;

/// A threshold or a cell.
pub struct Value {
    /// The k of a threshold, or the m of a cell.
    pub(super) index: u32,
    /// A published cell may be as large as 2^64.
    pub(super) bounds: Interval<i128>,
    /// For the lower and the upper bound, as far as they are known.
    pub(super) sides: [Option<Backing>; 2],
}

/// The thresholds, or one frontier.
pub struct BoundsTable {
    /// That of a frontier.
    budget: Option<Budget>,
    pub(super) values: Vec<Value>,
    /// The shores that were asked for.
    shores: RangeInclusive<u32>,
    /// The least m with m:m unsolvable, if the table has to say it.
    excluded: Option<(u32, Backing)>,
}

/// Makes tables of all that a catalog holds, stored or not.
pub struct Tabulator<'a> {
    catalog: &'a Catalog,
    bounds: Statements,
}

impl<'a> Tabulator<'a> {
    /// Pools the statements.
    pub fn new(catalog: &'a Catalog) -> Tabulator<'a> {
        Tabulator { catalog, bounds: catalog.bounds(Proof::NotStored) }
    }

    /// The thresholds and then the frontiers, as far as they are not empty.
    pub fn all(&self) -> Vec<BoundsTable> {
        once(self.thresholds(0..=Budget::MAX))
            .filter(|table| !table.values.is_empty())
            .chain(self.frontiers())
            .collect()
    }

    /// Every frontier that has a listed cell.
    pub fn frontiers(&self) -> Vec<BoundsTable> {
        let frontiers = self.bounds.budgets().into_iter().map(|budget| self.frontier(budget, None));
        frontiers.filter(|table| !table.values.is_empty()).collect()
    }

    /// The listed thresholds within a range. A single one is given even if only other budgets bound it.
    pub fn thresholds(&self, budgets: RangeInclusive<Budget>) -> BoundsTable {
        let found = match *budgets.start() {
            only if only == *budgets.end() => vec![(only, self.bounds.threshold(only))],
            _ => self.bounds.thresholds().into_iter().filter(|(k, _)| budgets.contains(k)).collect(),
        };
        let values = found.into_iter().map(|(k, bounds)| self.value(k, bounds, k, Subject::Clique));
        BoundsTable { budget: None, values: values.collect(), shores: 1..=u32::MAX, excluded: None }
    }

    /// The listed cells, or every cell of `shores`. A range that ends at `u32::MAX` has only listed cells.
    pub fn frontier(&self, budget: Budget, shores: Option<RangeInclusive<u32>>) -> BoundsTable {
        let diagonal = self.bounds.excluded_diagonal(budget);
        let mut cells = self.bounds.frontier(budget);
        // A diagonal that is no nearer than a refuted cell's n says nothing new.
        let is_news = |&m: &u32| {
            cells.iter().all(|(_, cell)| cell.upper != Some(m - 1))
                || cells.last().is_some_and(|&(last, _)| last + 1 == m)
        };
        let mut excluded = diagonal.filter(is_news);
        match shores.clone() {
            None => {}
            Some(shores) if *shores.end() == u32::MAX => cells.retain(|(m, _)| shores.contains(m)),
            Some(shores) => {
                excluded = diagonal.filter(|m| m <= shores.end());
                let with_cell = shores.take_while(|&m| diagonal.is_none_or(|end| m < end));
                cells = with_cell.map(|m| (m, self.bounds.cell(budget, m))).collect();
            }
        }
        let part = |n, m| Subject::Parts(Vec::from_iter(Part::new(n, m)));
        let values = cells.into_iter().map(|(m, bounds)| self.value(m, bounds, budget, |n| part(n, m)));
        let excluded = excluded.and_then(|m| Some((m, self.backing(false, budget, part(m, m))?)));
        BoundsTable {
            budget: Some(budget),
            values: values.collect(),
            shores: shores.unwrap_or(1..=u32::MAX),
            excluded,
        }
    }

    fn value(&self, index: u32, bounds: Interval, budget: Budget, of_size: impl Fn(u32) -> Subject) -> Value {
        let lower = bounds.lower.and_then(|n| self.backing(true, budget, of_size(n)));
        let upper = bounds.upper.and_then(|n| self.backing(false, budget, of_size(n + 1)));
        let bounds = Interval { lower: bounds.lower.map(i128::from), upper: bounds.upper.map(i128::from) };
        Value { index, bounds, sides: [lower, upper] }
    }

    fn backing(&self, solvable: bool, budget: Budget, subject: Subject) -> Option<Backing> {
        self.catalog.backing(&Claim { solvable, budget, subject })
    }
}

impl Value {
    fn standing(&self) -> Option<Standing> {
        Standing::joint(self.sides.iter().flatten())
    }

    fn text(&self) -> String {
        format!("{}{}", self.bounds, self.standing().map_or("", |standing| mark(standing.proof)))
    }

    fn fields(&self, is_cell: bool) -> ValueFields {
        let (standing, Interval { lower, upper }) = (self.standing(), self.bounds);
        let [lower_source, upper_source] =
            self.sides.each_ref().map(|side| Some(side.as_ref()?.sources[0].clone()));
        let proof = standing.as_ref().map(|standing| standing.proof);
        let checkers = standing.into_iter().flat_map(|standing| standing.checkers).collect();
        let (k, m) = if is_cell { (None, Some(self.index)) } else { (Some(self.index), None) };
        ValueFields { checkers, k, lower, lower_source, m, proof, upper, upper_source }
    }
}

/// What follows a value with this kind of proof.
fn mark(proof: Proof) -> &'static str {
    match proof {
        Proof::Stored => "",
        Proof::NotStored => NOT_STORED,
        Proof::Published => "‡",
    }
}

impl BoundsTable {
    /// Makes the cell of shore `m` exact, unless it is so already or was not asked for.
    pub(super) fn settle(&mut self, m: u32, n: i128, backing: Backing) {
        let value =
            Value { index: m, bounds: Interval::exactly(n), sides: [Some(backing.clone()), Some(backing)] };
        match self.values.binary_search_by_key(&m, |value| value.index) {
            Ok(at) if self.values[at].bounds.exact().is_none() => self.values[at] = value,
            Err(at) if self.shores.contains(&m) => self.values.insert(at, value),
            _ => {}
        }
    }

    /// The budget of a frontier, or `None` for the thresholds.
    pub fn budget(&self) -> Option<Budget> {
        self.budget
    }

    /// What the values are called, and what they are indexed by.
    pub fn names(&self) -> (String, &'static str) {
        self.budget.map_or(("A(k)".to_owned(), "k"), |budget| (format!("n({budget},m)"), "m"))
    }

    /// How much of a frontier is exact, as a sentence.
    pub fn extent(&self) -> String {
        let exact = self.values.iter().filter(|value| value.bounds.exact().is_some()).count();
        let is_complete = self.excluded.as_ref().is_some_and(|&(m, _)| m == exact as u32 + 1);
        format!("{}: {}.", if is_complete { "Complete" } else { "Partial" }, counted(exact, "exact cell"))
    }

    /// Where a frontier ends, as a sentence.
    pub fn end(&self) -> Option<String> {
        let (m, backing) = self.excluded.as_ref()?;
        let proof = if backing.standing.proof == Proof::Stored { "" } else { " (checked, not stored)" };
        Some(format!("{m}:{m} is unsolvable{proof}, so there is no cell for m ≥ {m}."))
    }

    /// The values side by side, in as many sheets as it takes.
    pub fn across(&self) -> Vec<Sheet> {
        let (name, index) = self.names();
        let sheet = |values: &[Value]| {
            let headings = once(index.to_owned()).chain(values.iter().map(|value| value.index.to_string()));
            let mut sheet = Sheet::new(headings).align(Align::Right, 1..=values.len());
            sheet.push(once(name.clone()).chain(values.iter().map(Value::text)));
            sheet
        };
        self.values.chunks(VALUES_ACROSS).map(sheet).collect()
    }

    /// A sentence for each standing, which says what values have it.
    pub fn standings(&self) -> Vec<String> {
        // Published values are grouped by their credit too.
        let mut groups: BTreeMap<(Standing, String), Vec<u32>> = BTreeMap::new();
        for value in &self.values {
            let Some(standing) = value.standing() else { continue };
            let published = value.sides[0].iter().filter(|_| standing.proof == Proof::Published);
            let credit = published.map(|backing| format!("; {}", backing.sources[0])).join("");
            groups.entry((standing, credit)).or_default().push(value.index);
        }
        let sentence = |((standing, credit), indices): (&(Standing, String), &Vec<u32>)| {
            let mark = if standing.proof == Proof::Stored {
                String::new()
            } else {
                format!(" ({})", mark(standing.proof))
            };
            match groups.len() {
                1 => format!("Proofs{mark}: {standing}{credit}."),
                _ => format!("Proofs for {} = {}{mark}: {standing}{credit}.", self.names().1, runs(indices)),
            }
        };
        groups.iter().map(sentence).collect()
    }
}

/// `1–6, 9, 93–94`.
fn runs(indices: &[u32]) -> String {
    let run = |run: &[u32]| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run.iter().join(""),
    };
    indices.chunk_by(|a, b| a + 1 == *b).map(run).join(", ")
}

/// One row for each bound on a threshold or a cell, and for each excluded diagonal.
pub fn rows(tables: &[BoundsTable], with_proofs: bool) -> Sheet {
    let headings = ["table", "k", "m", "n", "bound", "proof", "checkers", "source"];
    let columns = if with_proofs { headings.len() } else { 5 };
    let mut sheet =
        Sheet::new(&headings[..columns]).align(Align::Right, 1..=3).align(Align::Ragged, [columns - 1]);
    let mut add =
        |table: &str, k: Budget, m: Option<u32>, (n, bound): (i128, &str), backing: Vec<&Backing>| {
            let standing = Standing::joint(backing.iter().copied());
            let row = [
                table.to_owned(),
                k.to_string(),
                m.iter().join(""),
                n.to_string(),
                bound.to_owned(),
                standing.iter().map(|standing| standing.proof).join(""),
                standing.iter().flat_map(|standing| &standing.checkers).join(" "),
                backing.iter().flat_map(|backing| &backing.sources).dedup().join(" "),
            ];
            sheet.push(&row[..columns]);
        };
    for BoundsTable { budget, values, excluded, .. } in tables {
        for Value { index, bounds, sides: [lower, upper] } in values {
            for row @ (_, bound) in bounds.rows() {
                let backing = lower
                    .iter()
                    .filter(|_| bound != "upper")
                    .chain(upper.iter().filter(|_| bound != "lower"));
                match *budget {
                    Some(k) => add("frontier", k, Some(*index), row, backing.collect()),
                    None => add("threshold", *index, None, row, backing.collect()),
                }
            }
        }
        if let (Some(k), Some((m, backing))) = (budget, excluded) {
            add("diagonal", *k, Some(*m), ((*m).into(), "excluded"), vec![backing]);
        }
    }
    sheet
}

/// Some tables as JSON has them.
#[derive(Default, Serialize)]
pub struct TableFields {
    frontiers: Vec<FrontierFields>,
    thresholds: Vec<ValueFields>,
}

#[derive(Serialize)]
struct FrontierFields {
    cells: Vec<ValueFields>,
    diagonal_proof: Option<Proof>,
    excluded_diagonal: Option<u32>,
    k: Budget,
}

/// A threshold has `k`, and a cell has `m`.
#[derive(Serialize)]
struct ValueFields {
    checkers: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    k: Option<Budget>,
    lower: Option<i128>,
    lower_source: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    m: Option<u32>,
    proof: Option<Proof>,
    upper: Option<i128>,
    upper_source: Option<String>,
}

/// The fields of the JSON output.
pub fn fields(tables: &[BoundsTable]) -> TableFields {
    let mut fields = TableFields::default();
    for BoundsTable { budget, values, excluded, .. } in tables {
        let cells = values.iter().map(|value| value.fields(budget.is_some())).collect_vec();
        let (excluded_diagonal, diagonal_proof) =
            excluded.as_ref().map(|(m, by)| (*m, by.standing.proof)).unzip();
        match *budget {
            Some(k) => fields.frontiers.push(FrontierFields { cells, diagonal_proof, excluded_diagonal, k }),
            None => fields.thresholds.extend(cells),
        }
    }
    fields
}

/// The sheets of a table, and then what backs them.
pub fn markdown(table: &BoundsTable) -> String {
    let paragraphs = table.standings().into_iter().map(|sentence| sentence + "\n");
    table.across().iter().map(Sheet::markdown).chain(paragraphs).map(|block| format!("\n{block}")).collect()
}
