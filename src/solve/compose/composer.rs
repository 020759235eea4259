//! Proving what the products promise, with the cheapest factors that will do.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::sync::Arc;

use itertools::Itertools;
use qgt_engine::control::Stop;
use qgt_engine::model::{Budget, Part, Pick, State, words};
use qgt_engine::proof::{Induction, Ledger, StepId, Strategy, Subject, Test, Verdict};
use qgt_engine::search::{Engine, Frontier};

use super::products::Products;
use crate::certify::Claim;
use crate::solve::known::PriorProofs;
use crate::solve::tuning::compose::{
    GROWTHS, MOST_FAILURES, MOST_PROGRAMS, QUESTION_WORK, SEARCHED, SHORTCUT_DEPTH,
};

/// Frontiers up to this level are computed, in hundredths of a second. Higher ones are forecast.
pub const LAST_EXACT_LEVEL: Budget = SEARCHED - SHORTCUT_DEPTH;
/// Frontiers up to this level take the engine no noticeable time.
pub const FIRST_LEVEL: Budget = LAST_EXACT_LEVEL - SHORTCUT_DEPTH;
/// The highest budget of a factor that the engine is asked to solve.
pub const HIGHEST_FACTOR: Budget = SEARCHED + 1;
/// The place of the expected ratio in `GROWTHS`.
pub const EXPECTED_GROWTH: usize = GROWTHS.len() - 2;

/// Which factors may be used: those up to `level`, whose frontier is forecast with `GROWTHS[growth]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stage {
    /// The highest budget of a factor.
    pub level: Budget,
    /// How bold the forecast for that level is.
    pub growth: usize,
    /// Whether known strategies of any budget are factors too. Reading their proofs takes a little time.
    pub uses_known: bool,
}

/// Builds strategies from factors, and remembers the forecasts that failed.
pub struct Composer<'a> {
    /// Proves the factors, and owns the ledger.
    pub engine: &'a mut Engine,
    /// What needs no search.
    pub known: PriorProofs<'a>,
    /// From level 1.
    exact: Vec<Frontier>,
    products: HashMap<Stage, Products>,
    /// What `adds_nothing` has found.
    is_idle: HashMap<Stage, bool>,
    /// Forecast parts that the engine did not solve.
    failed: Vec<(Budget, Part)>,
    /// Whether the engine has left a factor open. No more forecasts are tried then.
    gave_up: bool,
    /// The engine's count of linear programs at the start.
    programs_before: u64,
    solved: HashMap<(Subject, Budget), StepId>,
}

/// The stages up to a level, cheapest first. A large budget would need several factors from the very
/// frontier of the highest level, at seconds each, so it stays inside.
fn stages(highest: Budget, budget: Budget) -> impl Iterator<Item = Stage> {
    (FIRST_LEVEL..=highest.min(budget).max(FIRST_LEVEL)).flat_map(move |level| {
        let (exact, with_known) = match level {
            ..LAST_EXACT_LEVEL => (true, 0),
            LAST_EXACT_LEVEL => (true, 1),
            HIGHEST_FACTOR if budget > 2 * HIGHEST_FACTOR => (false, 1),
            _ => (false, GROWTHS.len()),
        };
        let plain = exact.then_some(Stage { level, growth: 0, uses_known: false });
        plain.into_iter().chain((0..with_known).map(move |growth| Stage { level, growth, uses_known: true }))
    })
}

impl<'a> Composer<'a> {
    /// A composer that has asked the engine nothing yet.
    pub fn new(engine: &'a mut Engine, known: PriorProofs<'a>) -> Composer<'a> {
        let (products, is_idle, solved) = Default::default();
        let programs_before = engine.control().progress.linear_programs.get();
        Composer {
            engine,
            known,
            exact: Vec::new(),
            products,
            is_idle,
            failed: Vec::new(),
            gave_up: false,
            programs_before,
            solved,
        }
    }

    /// Where the steps go.
    pub fn ledger(&self) -> &Arc<Ledger> {
        self.engine.ledger()
    }

    /// The engine's answer on a clique, by a complete search.
    pub fn decide_clique(&mut self, items: u32, budget: Budget) -> Result<Verdict, Stop> {
        self.engine.decide_clique(items, budget)
    }

    /// One test above the highest level only two factors are dear, so the programs are not counted there.
    fn has_patience(&self, budget: Budget) -> bool {
        let programs = self.engine.control().progress.linear_programs.get() - self.programs_before;
        !self.gave_up
            && self.failed.len() < MOST_FAILURES
            && (programs < MOST_PROGRAMS || budget <= HIGHEST_FACTOR + 1)
    }

    /// A step on exactly `subject` and `budget`, from known factors and others of budget at most `highest`.
    pub fn solve_exactly(
        &mut self,
        subject: &Subject,
        budget: Budget,
        highest: Budget,
    ) -> Result<Option<StepId>, Stop> {
        let claim = Claim { solvable: true, budget, subject: subject.clone() };
        Ok(self.solve(subject, budget, highest)?.map(|step| claim.restated(self.ledger(), step)))
    }

    /// The same, but the step may be on a supergraph, or have a lower budget.
    fn solve(&mut self, subject: &Subject, budget: Budget, highest: Budget) -> Result<Option<StepId>, Stop> {
        if let Some(&step) = self.solved.get(&(subject.clone(), budget)) {
            return Ok(Some(step));
        } else if subject.mass() > words(budget) {
            return Ok(None);
        }
        for stage in stages(highest, budget) {
            if self.adds_nothing(stage)? {
                continue;
            }
            // Each failure lowers the forecast, so the same stage may have another way.
            while stage.level <= LAST_EXACT_LEVEL || self.has_patience(budget) {
                self.engine.control().check()?;
                let failures = self.failed.len();
                let found = match subject {
                    Subject::Clique(items) => self.clique(*items, budget, stage)?,
                    Subject::Parts(parts) => self.union(&parts.iter().copied().collect(), budget, stage)?,
                    Subject::Graph(_) => None,
                };
                if let Some(step) = found {
                    self.solved.insert((subject.clone(), budget), step);
                    return Ok(found);
                } else if self.failed.len() == failures {
                    break;
                }
            }
        }
        Ok(None)
    }

    /// The engine's answer, if a bounded effort finds it.
    pub fn attempt(&mut self, state: &State, budget: Budget) -> Result<Option<Verdict>, Stop> {
        match self.engine.attempt(state, budget, QUESTION_WORK) {
            Err(Stop::TooLarge(_)) => Ok(None),
            verdict => verdict,
        }
    }

    /// What the factors of a stage promise. Computes the exact frontiers on first use.
    pub fn products(&mut self, stage: Stage) -> Result<&mut Products, Stop> {
        if !self.products.contains_key(&stage) {
            let products = Products::new(&self.frontiers(stage)?, self.known_at(stage, true));
            self.products.insert(stage, products);
        }
        Ok(self.products.get_mut(&stage).expect("it was just inserted"))
    }

    /// Whether a stage promises no more than an earlier one: it forecasts only what is known, or it is there
    /// for the known strategies and there are none. Its products would be dear to work out again.
    fn adds_nothing(&mut self, stage: Stage) -> Result<bool, Stop> {
        if let Some(&is_idle) = self.is_idle.get(&stage) {
            return Ok(is_idle);
        }
        let is_idle = if self.known_at(stage, true).next().is_none() {
            stage.uses_known && stage.level == LAST_EXACT_LEVEL
        } else {
            let forecasts = (1..).zip(self.frontiers(stage)?).skip(LAST_EXACT_LEVEL as usize);
            let mut cells =
                forecasts.flat_map(|(level, frontier)| frontier.0.into_iter().map(move |cell| (level, cell)));
            let known = self
                .known_at(stage, true)
                .filter_map(|claim| Some((claim.budget, claim.subject.single_part()?)));
            let known = known.collect_vec();
            stage.level > LAST_EXACT_LEVEL
                && cells
                    .all(|(level, cell)| known.iter().any(|&(at, part)| at <= level && cell.fits_in(part)))
        };
        self.is_idle.insert(stage, is_idle);
        Ok(is_idle)
    }

    /// The known statements of one kind that a stage uses. The exact levels have no need of them.
    fn known_at(&self, stage: Stage, solvable: bool) -> impl Iterator<Item = &Claim> {
        let is_used = move |claim: &&Claim| claim.solvable == solvable && claim.budget > LAST_EXACT_LEVEL;
        self.known.claims().take_while(move |_| stage.uses_known).filter(is_used)
    }

    /// A step on exactly `subject` and `budget`, if the stage uses a known strategy for it.
    fn recall(&mut self, subject: Subject, budget: Budget, stage: Stage) -> Result<Option<StepId>, Stop> {
        match stage.uses_known && budget > LAST_EXACT_LEVEL {
            true => self.known.prove(&Claim { solvable: true, budget, subject }),
            false => Ok(None),
        }
    }

    fn frontiers(&mut self, stage: Stage) -> Result<Vec<Frontier>, Stop> {
        for level in self.exact.len() as Budget + 1..=stage.level.min(LAST_EXACT_LEVEL) {
            let table = self.engine.frontier(level, 1..=u32::MAX);
            table.stopped.map_or(Ok(()), Err)?;
            let cells = table.cells.iter().filter_map(|cell| Some(Part { n: cell.lower?.0, m: cell.index }));
            self.exact.push(Frontier(cells.collect()));
        }
        let mut frontiers = self.exact.iter().take(stage.level as usize).cloned().collect_vec();
        for level in LAST_EXACT_LEVEL + 1..=stage.level {
            let growth = GROWTHS[if level == stage.level { stage.growth } else { EXPECTED_GROWTH }];
            let refuted = self
                .known_at(stage, false)
                .filter_map(|claim| Some((claim.budget, claim.subject.single_part()?)));
            let failed = self.failed.iter().copied().chain(refuted);
            let failed = failed.filter(|&(at, _)| at == level).map(|(_, part)| part).collect_vec();
            frontiers.push(frontiers[level as usize - 2].next(level, growth, &failed));
        }
        Ok(frontiers)
    }

    /// One test, with a smaller clique for both pure outcomes.
    fn clique(&mut self, items: u32, budget: Budget, stage: Stage) -> Result<Option<StepId>, Stop> {
        if items <= 2 {
            return Ok(Some(self.push(0, Subject::Clique(items), Strategy::Edge)));
        }
        let products = self.products(stage)?;
        let Some(budget) = (1..=budget).find(|&budget| items <= products.clique(budget)) else {
            return Ok(None);
        };
        if let Some(step) = self.recall(Subject::Clique(items), budget, stage)? {
            return Ok(Some(step));
        }
        let taken = self.products(stage)?.first_test(items, budget);
        let across = Subject::from(Part { n: taken, m: items - taken });
        let Some(mixed) = self.solve(&across, budget - 1, stage.level)? else { return Ok(None) };
        let Some(pure) = self.solve(&Subject::Clique(taken), budget - 1, stage.level)? else {
            return Ok(None);
        };
        let by = Induction::strategy(taken, pure, mixed);
        Ok(Some(self.push(budget, Subject::Clique(items), by)))
    }

    /// Tests that take each part whole, or one shore of it, or none of it, until one part is left.
    /// Merging the three cheapest groups again and again gives the best such tree.
    fn union(&mut self, state: &State, budget: Budget, stage: Stage) -> Result<Option<StepId>, Stop> {
        let products = self.products(stage)?;
        let mut runs = Vec::new();
        for (count, &part) in state.core().parts().iter().dedup_with_count() {
            let Some(least) = (1..=budget).find(|&budget| products.holds(part, budget)) else {
                return Ok(None);
            };
            runs.push((count, part, least));
        }
        let needed = runs.iter().map(|&(count, _, least)| count as u128 * words(least));
        if needed.sum::<u128>() > words(budget) {
            return Ok(None);
        }
        let mut groups = BinaryHeap::new();
        for (count, part, least) in runs {
            let Some(step) = self.product(part, least, stage)? else { return Ok(None) };
            groups.extend(std::iter::repeat_n(Reverse((least, step, vec![part])), count));
        }
        if groups.len() % 2 == 0 {
            groups.push(Reverse((0, self.push(0, Subject::Parts(Vec::new()), Strategy::Edge), Vec::new())));
        }
        while groups.len() > 1 {
            let [zero, one, two] = [(); 3].map(|()| groups.pop().expect("the number of groups is odd").0);
            let picks = |parts: &[Part], a: u32, b: u32| {
                parts.iter().map(|part| Pick { a: a * part.n, b: b * part.m }).collect_vec()
            };
            let test = Test::Cut([picks(&zero.2, 0, 0), picks(&one.2, 1, 0), picks(&two.2, 1, 1)].concat());
            let (by, parts) =
                (Strategy::Test { test, children: [zero.1, one.1, two.1] }, [zero.2, one.2, two.2].concat());
            groups.push(Reverse((two.0 + 1, self.push(two.0 + 1, Subject::Parts(parts.clone()), by), parts)));
        }
        Ok(groups.pop().map(|Reverse((_, step, _))| step))
    }

    /// A step on exactly `part`, by `blocks` over its factors.
    fn product(&mut self, part: Part, budget: Budget, stage: Stage) -> Result<Option<StepId>, Stop> {
        let mut inner: Option<(Budget, [u32; 2], StepId)> = None;
        for factor in self.products(stage)?.factorise(part, budget) {
            let Some(cell) = Part::new(factor.shores[0], factor.shores[1]).filter(|&cell| cell != Part::UNIT)
            else {
                continue;
            };
            let Some(outer) = self.factor(cell, factor.budget, stage)? else { return Ok(None) };
            inner = Some(match inner {
                None => (factor.budget, factor.shores, outer),
                Some((used, [n, m], inner)) => {
                    let n = n.saturating_mul(factor.shores[0]).min(part.n);
                    let m = m.saturating_mul(factor.shores[1]).min(part.m);
                    let (used, subject) =
                        (used + factor.budget, Subject::Parts(Vec::from_iter(Part::new(n, m))));
                    (used, [n, m], self.push(used, subject, Strategy::Blocks { outer, inner }))
                }
            });
        }
        Ok(inner.map(|(_, _, step)| step))
    }

    fn factor(&mut self, cell: Part, budget: Budget, stage: Stage) -> Result<Option<StepId>, Stop> {
        let verdict = if budget <= LAST_EXACT_LEVEL || cell.is_star() {
            Some(self.engine.decide(&cell.into(), budget)?)
        } else if let Some(step) = self.recall(cell.into(), budget, stage)? {
            return Ok(Some(step));
        } else {
            self.attempt(&cell.into(), budget)?
        };
        if let Some(Verdict { solvable: true, step }) = verdict {
            return Ok(Some(step));
        } else if budget <= LAST_EXACT_LEVEL {
            return Err(Stop::Failed(format!(
                "{cell} is inside the frontier of {budget} tests, yet refuted"
            )));
        }
        self.gave_up |= verdict.is_none();
        self.failed.push((budget, cell));
        self.products.retain(|stage, _| stage.level < budget);
        Ok(None)
    }

    fn push(&self, budget: Budget, subject: Subject, by: Strategy) -> StepId {
        self.ledger().solved(subject, budget, by).step
    }
}
