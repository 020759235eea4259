//! Frontiers and thresholds. Every row comes from the verifier, not from the search.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use itertools::Itertools;
use qgt_engine::search::{self, MAX_SEARCHED_BUDGET};
use qgt_verifier::Conclusion;
use serde::Serialize;

use super::error::{Error, Result};
use super::outcome::{Outcome, Status};
use super::prover::{Asking, Prover, budget};
use super::state::State;
use crate::certify::{self, Claim};
use crate::error;
use crate::formats::notation::MAX_WRITTEN_SHORE;
use crate::statements::Statements;

/// The answer of [`Prover::frontier`], [`Prover::frontier_with`] and [`Prover::threshold`].
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// One for each exact value, and one for each bound on a value that is still open.
    pub rows: Vec<Row>,
    /// The least m for which m:m is not solvable, if a frontier reaches it. No cell lies at or past it.
    pub excluded_diagonal: Option<u32>,
    /// The fixed parts that stand beside each n:m, in a table of [`Prover::frontier_with`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub with: Option<State>,
    /// The built-in certificates that such a table rests on.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub built_in: BTreeSet<String>,
    /// The number of tests of a frontier, which may have no row.
    #[serde(skip)]
    pub(super) budget: u32,
}

/// A verified value of n(k,m) or A(k), or a bound on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// The number of tests.
    pub k: u32,
    /// The smaller shore, in a frontier.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub m: Option<u32>,
    /// The larger shore, or the number of items.
    pub n: u32,
    /// `max` if `n` is exact, and else `lower` or `upper`.
    pub bound: &'static str,
}

impl Prover {
    /// Finds n(k,m), the largest n ≥ m with n:m solvable in k tests, for each m in `shores` that has one.
    /// With `within`, it stops once each upper bound is at most so many percent above the lower one.
    ///
    /// ```
    /// let table = qgt::Prover::new(qgt::Options::default())?.frontier(4, 1..=u32::MAX, None)?;
    /// assert_eq!(Vec::from_iter(table.rows.iter().map(|row| row.n)), [16, 15, 12, 10, 9, 7]);
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn frontier(
        &mut self,
        k: u32,
        shores: RangeInclusive<u32>,
        within: Option<u32>,
    ) -> Result<Outcome<Table>> {
        let k = budget(k)?;
        check_domain(&shores, within)?;
        let with_cell =
            |excluded: Option<u32>| shores.clone().take_while(move |&m| excluded.is_none_or(|end| m < end));
        let is_whole = |found: &[Conclusion]| {
            matches!(found, [Conclusion::Frontier { budget, rows, excluded }]
                if *budget == k && rows.iter().map(|&(m, _)| m).eq(with_cell(*excluded)))
        };
        self.ask(Table { budget: k, ..Table::default() }, |asking, outcome| {
            let found = match within {
                None => asking.run.engine.frontier(k, shores.clone()),
                Some(percent) => asking.run.engine.frontier_within(k, shores.clone(), percent),
            };
            let known = certified(asking, &found, within.is_none().then_some(&is_whole), outcome)?;
            let last_reached = found.cells.iter().map(|cell| cell.index).max().unwrap_or(0);
            let reached = with_cell(known.excluded_diagonal(k)).take_while(|&m| m <= last_reached);
            outcome.answer.rows = reached.flat_map(|m| rows(k, Some(m), known.cell(k, m).rows())).collect();
            outcome.answer.excluded_diagonal = found.excluded_diagonal.and(known.excluded_diagonal(k));
            Ok(())
        })
    }

    /// Finds A(k), the most items that k tests can search, for each k from 0 to `highest`.
    ///
    /// ```
    /// let table = qgt::Prover::new(qgt::Options::default())?.threshold(6)?;
    /// assert_eq!(Vec::from_iter(table.rows.iter().map(|row| row.n)), [2, 2, 3, 5, 8, 13, 22]);
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn threshold(&mut self, highest: u32) -> Result<Outcome<Table>> {
        if highest > MAX_SEARCHED_BUDGET {
            let limit = format!("thresholds stop at {MAX_SEARCHED_BUDGET} tests");
            return Err(Error::Input(format!(
                "--k {highest}: {limit}; `qgt plan N` serves larger populations"
            )));
        }
        let is_whole = |found: &[Conclusion]| matches!(found, [Conclusion::Threshold { rows }] if rows.iter().map(|&(k, _)| k).eq(0..=highest));
        self.ask(Table::default(), |asking, outcome| {
            let found = asking.run.engine.threshold(highest);
            let known = certified(asking, &found, Some(&is_whole), outcome)?;
            outcome.answer.rows =
                (0..=highest).flat_map(|k| rows(k, None, known.threshold(k).rows())).collect();
            Ok(())
        })
    }
}

/// Refuses a frontier over no shores, or to no sensible precision.
pub(super) fn check_domain(shores: &RangeInclusive<u32>, within: Option<u32>) -> Result<()> {
    let is_shore = |&shore: &u32| (1..=MAX_WRITTEN_SHORE).contains(&shore);
    if shores.is_empty()
        || !is_shore(shores.start())
        || !(is_shore(shores.end()) || *shores.end() == u32::MAX)
    {
        return Err(Error::Input(format!("the shores must rise, from 1 to at most {MAX_WRITTEN_SHORE}")));
    } else if within.is_some_and(|percent| !(1..=100).contains(&percent)) {
        return Err(Error::Input("`within` is a percentage from 1 to 100".to_owned()));
    }
    Ok(())
}

/// What the verifier accepts of a table. `is_whole` says whether it concluded one whole table, over the domain
/// that was asked for. Without that, or after a stop, each bound is a claim of its own.
fn certified(
    Asking { run, output, .. }: &Asking,
    found: &search::ProvedCells,
    is_whole: Option<&impl Fn(&[Conclusion]) -> bool>,
    outcome: &mut Outcome<Table>,
) -> error::Result<Statements> {
    let stopped = found.stopped.clone().map(|stop| error::Error::from(stop).into_limit()).transpose()?;
    let ledger = run.engine.ledger();
    let claims =
        found.steps().unique().filter_map(|step| Some((Claim::of(ledger.get(step))?, step))).collect_vec();
    let bounds = match is_whole.filter(|_| stopped.is_none()) {
        Some(is_whole) => {
            certify::whole_or_bounds(run, found.conclusions.clone(), is_whole, &claims, output)?
        }
        None => certify::bounds(run, &claims, output)?,
    };
    let statements = bounds.certified.iter().flat_map(|certified| &certified.checked.statements);
    let known = statements.filter_map(Claim::stated).collect();
    outcome.status = Status::Verified;
    if let Some(stop) = stopped.or(bounds.stopped.clone()) {
        outcome.stop(&stop);
        outcome.advise_after(&stop, run);
        outcome.next.push("`qgt lookup` prints the tables that are recorded in certs/".to_owned());
    }
    outcome.keep(bounds);
    Ok(known)
}

pub(super) fn rows(k: u32, m: Option<u32>, bounds: Vec<(u32, &'static str)>) -> impl Iterator<Item = Row> {
    bounds.into_iter().map(move |(n, bound)| Row { k, m, n, bound })
}
