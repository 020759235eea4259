//! The frontier beside fixed parts. Each cell is two claims on whole states, and its row is read from those that
//! the verifier has accepted.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::RangeInclusive;

use qgt_engine::control::Stop;
use qgt_engine::model::{Budget, Part};
use qgt_engine::proof::{Question, Subject};
use qgt_engine::search::MAX_SEARCHED_BUDGET;

use super::error::{Error, Result};
use super::outcome::{Outcome, Status};
use super::prover::{Asking, Prover};
use super::state::State;
use super::table::{Table, check_domain, rows};
use crate::certify::{self, Claim, Proved};
use crate::error;
use crate::formats::notation::MAX_WRITTEN_PARTS;
use crate::run::Run;
use crate::solve::{Bracket, Route};
use crate::statements::Interval;

impl Prover {
    /// Like [`Prover::frontier`], for the states that have the parts of `fixed` beside n:m.
    ///
    /// ```
    /// let mut prover = qgt::Prover::new(qgt::Options::default())?;
    /// let table = prover.frontier_with(3, &"4:2".parse()?, 1..=u32::MAX, None)?;
    /// let widest = table.rows[0].n;
    /// assert_eq!(prover.solve(&qgt::State::from_parts([(widest, 1), (4, 2)])?, 3)?.solvable(), Some(true));
    /// assert_eq!(prover.solve(&qgt::State::from_parts([(widest + 1, 1), (4, 2)])?, 3)?.solvable(), Some(false));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn frontier_with(
        &mut self,
        k: u32,
        fixed: &State,
        shores: RangeInclusive<u32>,
        within: Option<u32>,
    ) -> Result<Outcome<Table>> {
        check_domain(&shores, within)?;
        let parts = match fixed.subject() {
            Subject::Parts(parts) if parts.len() < MAX_WRITTEN_PARTS => parts,
            Subject::Parts(_) => {
                return Err(Error::Input(format!(
                    "a state has at most {MAX_WRITTEN_PARTS} parts, n:m included"
                )));
            }
            _ => {
                return Err(Error::Input(format!(
                    "only parts such as 8:7,5:2 can stand beside n:m, not {fixed}"
                )));
            }
        };
        if k > MAX_SEARCHED_BUDGET {
            return Err(Error::Input(format!(
                "a frontier beside fixed parts stops at {MAX_SEARCHED_BUDGET} tests"
            )));
        }
        let blank = Table { with: Some(fixed.clone()), budget: k, ..Table::default() };
        self.ask(blank, |Asking { run, route, output, .. }, outcome| {
            let (found, built_in) = Default::default();
            let mut walk = Walk { run, route, fixed: parts, budget: k, found, built_in };
            let stopped = walk.along(shores.clone(), within.unwrap_or(0)).err();
            let stopped = stopped.map(|stop| error::Error::from(stop).into_limit()).transpose()?;
            let Walk { found, built_in, .. } = walk;

            let claims = Vec::from_iter(found.values().map(|(_, proved)| proved.clone()));
            let bounds = certify::bounds(run, &claims, output)?;
            let verified: HashSet<&Claim> = bounds.claims.iter().collect();
            let mut cells = BTreeMap::<u32, Interval>::new();
            for (&(m, solvable), &(n, _)) in
                found.iter().filter(|(_, (_, (claim, _)))| verified.contains(claim))
            {
                match solvable {
                    true => cells.entry(m).or_default().lower = Some(n),
                    false if n == m => outcome.answer.excluded_diagonal = Some(m),
                    false => cells.entry(m).or_default().upper = Some(n - 1),
                }
            }
            outcome.answer.rows =
                cells.into_iter().flat_map(|(m, cell)| rows(k, Some(m), cell.rows())).collect();
            (outcome.status, outcome.answer.built_in) = (Status::Verified, built_in);
            if let Some(stop) = stopped.or(bounds.stopped.clone()) {
                outcome.stop(&stop);
                outcome.advise_after(&stop, run);
            }
            outcome.keep(bounds);
            Ok(())
        })
    }
}

/// The search for the cells, by rising m.
struct Walk<'a> {
    run: &'a mut Run,
    route: &'a Route,
    fixed: &'a [Part],
    budget: Budget,
    /// For each m and each verdict, the n nearest to the frontier, with its claim. None is verified yet.
    found: BTreeMap<(u32, bool), (u32, Proved)>,
    built_in: BTreeSet<String>,
}

impl Walk<'_> {
    /// Bisects each cell until its bounds are at most `percent` apart. Only the last questions of a bisection are
    /// close to the frontier, where they are dear.
    fn along(&mut self, shores: RangeInclusive<u32>, percent: u32) -> Result<(), Stop> {
        // No star of more than 2^k edges is solvable, and the cells do not grow with m.
        let mut refuted = (1 << self.budget) + 1;
        for m in shores {
            refuted = refuted.max(m);
            if self.is_solvable(refuted, m)? {
                return Err(Stop::Failed(format!("{refuted}:{m} was solved, and a smaller part refuted")));
            }
            let mut solved = m - 1;
            while refuted > m && (solved < m || (refuted - 1) * 100 > solved * (100 + percent)) {
                let n = solved.midpoint(refuted);
                *(if self.is_solvable(n, m)? { &mut solved } else { &mut refuted }) = n;
            }
            if refuted == m {
                break;
            }
        }
        Ok(())
    }

    fn is_solvable(&mut self, n: u32, m: u32) -> Result<bool, Stop> {
        self.run.control().check()?;
        let parts = self.fixed.iter().copied().chain([Part { n, m }]).collect();
        let mut bracket =
            Bracket::at(self.route, self.run, &Question::new(Subject::Parts(parts), self.budget));
        bracket.stopped.map_or(Ok(()), Err)?;
        let (claim, step) = bracket.claims.remove(0);
        let solvable = claim.solvable;
        self.found.insert((m, solvable), (n, (claim, step)));
        self.built_in.append(&mut bracket.built_in);
        Ok(solvable)
    }
}
