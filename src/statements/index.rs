//! What a set of statements implies. The only inference is monotonicity: a subgraph, or a larger budget, is
//! no harder.

use std::collections::BTreeSet;
use std::ops::Range;

use indexmap::IndexMap;
use qgt_engine::model::{Budget, Part};
use qgt_engine::proof::{Conclusion, Ledger, StepId, Subject};
use qgt_engine::search::MAX_SEARCHED_SHORE;
use rustc_hash::FxBuildHasher;

use super::Interval;
use crate::formats::certificate::Claim;

/// Whether a statement on this subject bounds a threshold or a cell. A certificate offers each such step,
/// even if it does not claim it.
pub fn is_tabulated(subject: &Subject) -> bool {
    matches!(subject, Subject::Clique(_)) || subject.single_part().is_some()
}

/// Statements in the order in which they came. Each stands once, with the place where it was first found.
#[derive(Clone, Debug)]
pub struct Statements<Place = ()>(IndexMap<Claim, Place, FxBuildHasher>);

impl<Place> Default for Statements<Place> {
    fn default() -> Self {
        Statements(IndexMap::default())
    }
}

impl<Place> FromIterator<(Claim, Place)> for Statements<Place> {
    fn from_iter<I: IntoIterator<Item = (Claim, Place)>>(found: I) -> Self {
        let mut statements = Statements::default();
        found.into_iter().for_each(|(claim, place)| statements.add(claim, place));
        statements
    }
}

impl FromIterator<Claim> for Statements {
    fn from_iter<I: IntoIterator<Item = Claim>>(claims: I) -> Self {
        claims.into_iter().map(|claim| (claim, ())).collect()
    }
}

impl<Place> Statements<Place> {
    /// Adds a statement, unless it is there.
    pub fn add(&mut self, claim: Claim, place: Place) {
        self.0.entry(claim).or_insert(place);
    }

    /// Every statement.
    pub fn claims(&self) -> impl ExactSizeIterator<Item = &Claim> {
        self.0.keys()
    }

    /// The statements that imply a claim.
    pub fn implying(&self, claim: &Claim) -> impl Iterator<Item = (&Claim, &Place)> {
        self.0.iter().filter(move |(stated, _)| stated.implies(claim))
    }

    /// Among the statements at these positions, the place of the claim itself, or else of the first that
    /// implies it.
    pub fn place_of(&self, claim: &Claim, positions: Range<usize>) -> Option<&Place> {
        match self.0.get_full(claim) {
            Some((position, _, place)) if positions.contains(&position) => Some(place),
            _ => self.0[positions].iter().find(|(stated, _)| stated.implies(claim)).map(|(_, place)| place),
        }
    }

    /// How many statements come before the first whose place is not early. The early ones have to come first.
    pub fn partition_point(&self, is_early: impl Fn(&Place) -> bool) -> usize {
        self.0.partition_point(|_, place| is_early(place))
    }

    /// The budgets of the statements that decide `subject` in this way.
    pub fn budgets_deciding(&self, subject: &Subject, solvable: bool) -> impl Iterator<Item = Budget> {
        let mut claim = Claim { solvable, budget: 0, subject: subject.clone() };
        self.claims().filter_map(move |stated| {
            claim.budget = stated.budget;
            stated.implies(&claim).then_some(stated.budget)
        })
    }

    /// The budgets of the statements on cliques and single parts, rising.
    pub fn budgets(&self) -> BTreeSet<Budget> {
        self.claims().filter(|claim| is_tabulated(&claim.subject)).map(|claim| claim.budget).collect()
    }

    /// The subjects that are stated to be solvable in at most `budget` tests, or unsolvable in at least that.
    fn subjects(&self, solvable: bool, budget: Budget) -> impl Iterator<Item = (&Subject, &Place)> {
        let holds = move |claim: &Claim| {
            claim.solvable == solvable
                && if solvable { claim.budget <= budget } else { claim.budget >= budget }
        };
        self.0.iter().filter(move |(claim, _)| holds(claim)).map(|(claim, place)| (&claim.subject, place))
    }

    fn parts(&self, solvable: bool, budget: Budget) -> impl Iterator<Item = (Part, &Place)> {
        self.subjects(solvable, budget).filter_map(|(subject, place)| Some((subject.single_part()?, place)))
    }

    fn cliques(&self, solvable: bool, budget: Budget) -> impl Iterator<Item = u32> {
        self.subjects(solvable, budget).filter_map(|(subject, _)| match subject {
            Subject::Clique(items) => Some(*items),
            _ => None,
        })
    }

    /// The widest solved part that holds a shore of m, and the narrowest refuted one that such a shore holds.
    fn sides(&self, budget: Budget, m: u32) -> [Option<(Part, &Place)>; 2] {
        let solved = self.parts(true, budget).filter(|(part, _)| part.m >= m);
        let refuted = self.parts(false, budget).filter(|(part, _)| part.m <= m);
        [solved.max_by_key(|(part, _)| part.n), refuted.min_by_key(|(part, _)| part.n)]
    }

    /// n(k,m), the largest n ≥ m with n:m solvable. From the excluded diagonal on, `upper` is below m.
    pub fn cell(&self, budget: Budget, m: u32) -> Interval {
        let [solved, refuted] = self.sides(budget, m).map(|side| side.map(|(part, _)| part.n));
        let in_clique = self.cliques(true, budget).max().map(|items| items.saturating_sub(m));
        Interval { lower: solved.max(in_clique).filter(|&n| n >= m), upper: refuted.map(|n| n - 1) }
    }

    /// The least m for which m:m is known to be unsolvable.
    pub fn excluded_diagonal(&self, budget: Budget) -> Option<u32> {
        self.parts(false, budget).map(|(part, _)| part.n).min()
    }

    /// The cells `(m, bounds)` that are exact, or where a statement of this very budget sets a bound.
    /// The bounds on all other cells follow from these and from other budgets.
    pub fn frontier(&self, budget: Budget) -> Vec<(u32, Interval)> {
        let at_budget = self.claims().filter(|claim| claim.budget == budget);
        let mut shores: BTreeSet<u32> =
            at_budget.filter_map(|claim| claim.subject.single_part()).map(|part| part.m).collect();
        shores.extend(1..shores.last().map_or(0, |&last| last.min(MAX_SEARCHED_SHORE)));
        let is_stated =
            |solvable, n, m| self.0.contains_key(&Claim { solvable, budget, subject: Part { n, m }.into() });
        let is_listed = |&(m, cell): &(u32, Interval)| {
            cell.exact().is_some()
                || cell.lower.is_some_and(|n| is_stated(true, n, m))
                || cell.upper.is_some_and(|n| n >= m && is_stated(false, n + 1, m))
        };
        shores.into_iter().map(|m| (m, self.cell(budget, m))).filter(is_listed).collect()
    }

    /// A(k), the largest n with Kn solvable.
    pub fn threshold(&self, budget: Budget) -> Interval {
        let holding_parts = self.parts(false, budget).map(|(part, _)| part.n + part.m);
        let least_refuted = self.cliques(false, budget).chain(holding_parts).min();
        Interval {
            lower: self.cliques(true, budget).max(),
            upper: least_refuted.map(|items| items.saturating_sub(1)),
        }
    }

    /// The thresholds `(k, bounds)` that are exact, or at whose budget there is a statement on a clique.
    pub fn thresholds(&self) -> Vec<(Budget, Interval)> {
        let is_stated =
            |k| self.claims().any(|claim| claim.budget == k && matches!(claim.subject, Subject::Clique(_)));
        let all = (0..=self.budgets().last().copied().unwrap_or(0)).map(|k| (k, self.threshold(k)));
        all.filter(|&(k, bounds)| bounds.exact().is_some() || is_stated(k)).collect()
    }

    /// Graphs that are both solved and refuted, parts first. There are none unless a receipt is false or the
    /// verifier is unsound.
    pub fn contradictions(&self) -> Vec<String> {
        let mut found = BTreeSet::new();
        for Claim { budget, subject, .. } in self.claims().filter(|claim| claim.solvable) {
            let (is_clique, n, m, bounds) = match (subject, subject.single_part()) {
                (&Subject::Clique(items), _) => (true, items, 0, self.threshold(*budget)),
                (_, Some(Part { n, m })) => (false, n, m, self.cell(*budget, m)),
                _ => continue,
            };
            if bounds.upper.is_some_and(|upper| n > upper) {
                let text = format!("{subject} is solved for k = {budget}, but a subgraph of it is refuted");
                found.insert(((is_clique, *budget, n, m), text));
            }
        }
        found.into_iter().map(|(_, text)| text).collect()
    }
}

/// A frontier as far as steps close it. A range of shores runs from `first` to `last`, or with no `last` to the
/// excluded diagonal.
impl Statements<StepId> {
    /// What the steps of a ledger say now, as far as `is_wanted` holds of their subject and budget.
    pub fn of_ledger(ledger: &Ledger, is_wanted: impl Fn(&Subject, Budget) -> bool) -> Self {
        let wanted =
            ledger.since(0).filter(|(_, step)| step.subject().is_some_and(|of| is_wanted(of, step.level())));
        wanted.filter_map(|(id, step)| Some((Claim::of(step)?, id))).collect()
    }

    /// For each shore m, the steps that solve n:m and refute (n+1):m, if there is such an n.
    pub fn closing_steps(
        &self,
        budget: Budget,
        first: u32,
        last: Option<u32>,
    ) -> impl Iterator<Item = (u32, Option<[StepId; 2]>)> {
        let diagonal = self.excluded_diagonal(budget).unwrap_or(u32::MAX);
        let shores = (first..=last.unwrap_or(u32::MAX)).take_while(move |&m| m < diagonal);
        shores.map(move |m| match self.sides(budget, m) {
            [Some((solved, &yes)), Some((refuted, &no))] if refuted.n <= solved.n + 1 => (m, Some([yes, no])),
            _ => (m, None),
        })
    }

    /// The `frontier` record for these shores, unless a cell is open.
    pub fn conclusion(&self, budget: Budget, first: u32, last: Option<u32>) -> Option<Conclusion> {
        let mut cites = BTreeSet::new();
        for (_, steps) in self.closing_steps(budget, first, last) {
            cites.extend(steps?);
        }
        let diagonal = self.parts(false, budget).min_by_key(|(part, _)| part.n);
        cites.extend(
            diagonal.filter(|(part, _)| last.is_none_or(|last| part.n <= last)).map(|(_, step)| step),
        );
        Some(Conclusion::Frontier { budget, first, last, cites: Vec::from_iter(cites) })
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// Statements `(solvable, k, n, m)`, where m = 0 stands for the clique Kn.
    pub fn knowing(statements: &[(bool, Budget, u32, u32)]) -> Statements {
        let claim = |&(solvable, budget, n, m)| {
            let subject = if m == 0 { Subject::Clique(n) } else { Part { n, m }.into() };
            Claim { solvable, budget, subject }
        };
        statements.iter().map(claim).collect()
    }

    #[test]
    fn bounds_carry_to_subgraphs_and_other_budgets() {
        let known = knowing(&[(true, 5, 20, 4), (false, 6, 21, 2), (true, 4, 8, 0), (false, 5, 12, 11)]);
        assert_eq!(known.cell(5, 3), Interval::exactly(20));
        assert_eq!(known.cell(5, 1), Interval { lower: Some(20), upper: None });
        assert_eq!(known.cell(4, 3), Interval { lower: Some(5), upper: Some(20) });
        assert_eq!(known.cell(4, 5).lower, None);
        assert_eq!(known.cell(7, 2), Interval { lower: Some(20), upper: None });
        assert_eq!(known.threshold(5), Interval { lower: Some(8), upper: Some(22) });
        assert_eq!(known.excluded_diagonal(5), Some(12));
        assert_eq!(known.frontier(5).iter().map(|&(m, _)| m).collect::<Vec<_>>(), [2, 3, 4, 11]);
        assert!(known.contradictions().is_empty());
    }

    #[test]
    fn a_refuted_subgraph_of_a_solved_graph_is_a_contradiction() {
        let found = knowing(&[(true, 3, 6, 3), (false, 4, 5, 3), (true, 4, 8, 0)]).contradictions();
        assert_eq!(found.len(), 2);
        assert!(found[0].starts_with("6:3 is solved for k = 3") && found[1].starts_with("K8 is solved"));
    }
}
