//! Answering a question from a catalog, with no search and no verification.
//!
//! A recorded statement is preferred to a product of recorded strategies, and that to a published formula.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use itertools::Itertools;
use qgt_engine::model::{Budget, Part};
use qgt_engine::proof::Subject;
use serde::Serialize;

use super::catalog::{Backing, Catalog, Proof, Standing};
use super::published;
use super::values::{BoundsTable, Tabulator};
use crate::certify::Claim;
use crate::formats::notation::MAX_WRITTEN_BUDGET;
use crate::formats::words::{counted, excerpt};
use crate::solve::Products;

/// What is recorded about a state. None of it has been verified in this run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Recorded {
    /// The state, in canonical notation.
    pub state: String,
    /// The budget that was asked about, or else the least budget if the bounds meet.
    pub k: Option<Budget>,
    /// The answer for `k`.
    pub known: RecordedAnswer,
    /// The file behind that answer, or the credit for a published formula. A product names its first factor's.
    pub source: Option<String>,
    /// What that source states, if a budget was asked about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stated: Option<String>,
    /// Every source of the answer or of the bounds.
    pub sources: Vec<String>,
    /// The weakest kind of proof that it rests on.
    pub proof: Option<Proof>,
    /// The checkers that have accepted all of it.
    pub checkers: Vec<String>,
    /// The bounds on the least budget, if no budget was asked about.
    #[serde(flatten)]
    pub bounds: Option<RecordedBounds>,
    /// The same for people, one sentence a line.
    #[serde(skip)]
    pub lines: Vec<String>,
}

/// What the records say about one budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum RecordedAnswer {
    /// That many tests suffice.
    Solvable,
    /// They do not.
    Unsolvable,
    /// Nothing recorded decides it.
    Open,
}

/// The recorded bounds on a least budget.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RecordedBounds {
    /// Fewer tests do not suffice.
    pub lower: Budget,
    /// This many do.
    pub upper: Option<Budget>,
    /// The source of `lower`, unless that is 0.
    pub lower_source: Option<String>,
    /// The source of `upper`.
    pub upper_source: Option<String>,
}

/// Which tables are wanted.
pub enum TableQuery {
    /// A(k) for these budgets.
    Thresholds(RangeInclusive<Budget>),
    /// The listed cells of a frontier, or those of some shores.
    Frontier(Budget, Option<RangeInclusive<u32>>),
    /// Every frontier that has a listed cell.
    Frontiers,
    /// A(k) and the frontier.
    Budget(Budget),
    /// The thresholds and every frontier.
    Everything,
}

/// Questions to one catalog.
pub struct Lookup {
    catalog: Catalog,
    products: Products,
    knows_published: bool,
}

impl Lookup {
    /// What these files state, and the products of their strategies.
    pub fn new(catalog: Catalog) -> Lookup {
        let bounds = catalog.bounds(Proof::NotStored);
        let solved = bounds.claims().filter(|claim| claim.solvable && claim.budget <= MAX_WRITTEN_BUDGET);
        // In this order no cell comes before one that holds it.
        let solved = solved.sorted_by_key(|claim| (claim.budget, Reverse(claim.subject.mass())));
        Lookup { products: Products::of_strategies(solved), catalog, knows_published: false }
    }

    /// The same for `certs/`, as it was when the program was built. It gives no published value.
    pub fn built_in() -> Lookup {
        Lookup::new(Catalog::built_in())
    }

    /// Lets the published formulas answer what the files leave open.
    pub fn with_published(self) -> Lookup {
        Lookup { knows_published: true, ..self }
    }

    /// The answer for `budget`, or with none the bounds on the least budget.
    pub fn state(&mut self, subject: &Subject, budget: Option<Budget>) -> Recorded {
        let mut find = |solvable, budget| {
            let claim = Claim { solvable, budget, subject: subject.clone() };
            self.backing(&claim).map(|backing| (claim, backing))
        };
        let budgets = budget.map_or(0..=MAX_WRITTEN_BUDGET, |only| only..=only);
        let solved = budgets.clone().find_map(|budget| find(true, budget));
        let unsolved =
            budgets.filter(|&budget| solved.as_ref().is_none_or(|(claim, _)| budget < claim.budget));
        let refuted = unsolved.rev().find_map(|budget| find(false, budget));
        Recorded::new(subject.to_string(), budget, refuted, solved)
    }

    /// The tables. One budget that is asked for by itself has the products and the published cells too.
    pub fn tables(&mut self, query: TableQuery) -> Vec<BoundsTable> {
        let tabulator = Tabulator::new(&self.catalog);
        let mut tables = match query {
            TableQuery::Everything => return tabulator.all(),
            TableQuery::Frontiers => return tabulator.frontiers(),
            TableQuery::Thresholds(budgets) if budgets.start() != budgets.end() => {
                return vec![tabulator.thresholds(budgets)];
            }
            TableQuery::Thresholds(budgets) => vec![tabulator.thresholds(budgets)],
            TableQuery::Frontier(budget, ref shores) => vec![tabulator.frontier(budget, shores.clone())],
            TableQuery::Budget(k) => vec![tabulator.thresholds(k..=k), tabulator.frontier(k, None)],
        };
        for table in &mut tables {
            self.sharpen(table);
        }
        tables
    }

    fn sharpen(&mut self, table: &mut BoundsTable) {
        let frontier = table.budget();
        for value in table.values.iter_mut().filter(|value| value.bounds.exact().is_none()) {
            let (budget, m) = (frontier.unwrap_or(value.index), value.index);
            let n = if frontier.is_some() {
                self.products.width(budget, m)
            } else {
                self.products.clique(budget)
            };
            let subject = if frontier.is_some() { Part { n, m }.into() } else { Subject::Clique(n) };
            if n >= m
                && value.bounds.lower < Some(n.into())
                && let Some(backing) = self.product(&subject, budget)
            {
                (value.bounds.lower, value.sides[0]) = (Some(n.into()), Some(backing));
            }
        }
        for (m, n, backing) in
            frontier.filter(|_| self.knows_published).into_iter().flat_map(published::cells)
        {
            table.settle(m, n, backing);
        }
    }

    fn backing(&mut self, claim: &Claim) -> Option<Backing> {
        (self.catalog.backing(claim))
            .or_else(|| claim.solvable.then(|| self.product(&claim.subject, claim.budget))?)
            .or_else(|| self.knows_published.then(|| published::backing(claim))?)
    }

    /// The recorded strategies that together solve a clique or a single part. A clique is tested so that its
    /// mixed child is a product, until its pure children are recorded.
    fn product(&mut self, subject: &Subject, budget: Budget) -> Option<Backing> {
        let solved = |budget, subject| self.catalog.backing(&Claim { solvable: true, budget, subject });
        let (mut factors, mut parts) =
            (Vec::new(), Vec::from_iter(subject.single_part().map(|part| (part, budget))));
        if let Subject::Clique(mut items) = *subject {
            while items > 2 {
                let least = (1..=budget).find(|&least| items <= self.products.clique(least))?;
                if let Some(recorded) = solved(least, Subject::Clique(items)) {
                    factors.push(recorded);
                    break;
                }
                let taken = self.products.first_test(items, least);
                parts.push((Part { n: taken, m: items - taken }, least - 1));
                items = taken;
            }
        }
        for (part, budget) in parts {
            let least = (0..=budget).find(|&least| self.products.holds(part, least))?;
            for factor in self.products.factorise(part, least) {
                // A star needs no record: it is a binary search.
                if let Some(cell) =
                    Part::new(factor.shores[0], factor.shores[1]).filter(|cell| !cell.is_star())
                {
                    factors.push(solved(factor.budget, cell.into())?);
                }
            }
        }
        let stated = factors.iter().map(|factor| &factor.stated).unique().join(", ");
        Some(Backing {
            standing: Standing::joint(&factors)?,
            sources: factors.iter().flat_map(|factor| &factor.sources).unique().cloned().collect(),
            stated: format!("{stated}; products give the rest"),
        })
    }
}

/// A claim, and why it is believed.
type Finding = (Claim, Backing);

impl Recorded {
    fn new(
        state: String,
        asked: Option<Budget>,
        refuted: Option<Finding>,
        solved: Option<Finding>,
    ) -> Recorded {
        let source_of = |side: &Option<Finding>| side.as_ref().map(|(_, backing)| backing.sources[0].clone());
        let bounds = RecordedBounds {
            lower: refuted.as_ref().map_or(0, |(claim, _)| claim.budget + 1),
            upper: solved.as_ref().map(|(claim, _)| claim.budget),
            lower_source: source_of(&refuted),
            upper_source: source_of(&solved),
        };
        let k = asked.or(bounds.upper.filter(|&upper| upper == bounds.lower));
        let findings = refuted.into_iter().chain(solved).collect_vec();
        let answer = findings.last().filter(|_| k.is_some());

        let mut lines = findings.iter().flat_map(describe).collect_vec();
        match (k.map(|k| counted(k, "test")), answer) {
            (None, _) => {
                lines.push(format!("open: nothing recorded settles the least budget of {}", excerpt(&state)))
            }
            (Some(tests), None) => lines.extend([
                format!("open: nothing recorded decides {} in {tests}", excerpt(&state)),
                "next: `qgt solve` may decide it".to_owned(),
            ]),
            (Some(tests), Some(_)) => {
                lines.extend(asked.is_none().then(|| format!("recorded least budget: {tests}")))
            }
        }
        let standing = Standing::joint(findings.iter().map(|(_, backing)| backing));
        Recorded {
            state,
            k,
            known: match answer {
                Some((claim, _)) if claim.solvable => RecordedAnswer::Solvable,
                Some(_) => RecordedAnswer::Unsolvable,
                None => RecordedAnswer::Open,
            },
            source: answer.map(|(_, backing)| backing.sources[0].clone()),
            stated: asked.and(answer).map(|(_, backing)| backing.stated.clone()),
            sources: findings.iter().flat_map(|(_, backing)| &backing.sources).unique().cloned().collect(),
            proof: standing.as_ref().map(|standing| standing.proof),
            checkers: standing.into_iter().flat_map(|standing| standing.checkers).collect(),
            bounds: asked.is_none().then_some(bounds),
            lines,
        }
    }
}

fn describe((claim, Backing { standing, sources, stated }): &Finding) -> [String; 3] {
    let because = if *stated == claim.to_string() { String::new() } else { format!(", by which {stated}") };
    let again = if standing.proof == Proof::NotStored { "; `qgt recheck` proves receipts again" } else { "" };
    [
        format!("recorded: {claim}"),
        format!("source: {}{because}", sources.join(", ")),
        format!("proof: {standing}{again}"),
    ]
}
