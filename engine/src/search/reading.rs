//! Reading a verified refutation: the prices that its steps stand for, and the cuts that those leave.
//!
//! A certificate holds only recipes. Their tables are computed again here, under its own limits.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use super::cuts::{Bound, Enumeration, Judge, Judgement};
use crate::control::{Control, Halt, Stop};
use crate::model::{Budget, Outcome, Part, Pick, State};
use crate::prices::{Blend, Function, Grid, Halves, Learner, LpBackend, PricePool, Prices, Restorer};
use crate::proof::{Certificate, Hint, Ledger, Mix, Recipe, Step, StepId};
use crate::work::Work;

/// Counting the cuts that prices leave ends after this much work.
const COUNTING_WORK: Work = Work::seconds(1);
/// About what it takes to evaluate a bound on one pick.
const CHECKING_NANOS: u64 = 20;

/// The price functions of a verified certificate, as they bear on one state.
pub struct Reading<'a> {
    state: &'a State,
    budget: Budget,
    control: &'a Control,
    prices: Prices,
    tables: Restorer,
}

/// What a function charges for one part.
pub struct Charge {
    /// Unlike a table, this does not cut the sum of a pick's pieces off just above the capacity.
    pub price: u64,
    /// Under a `split` function, the pick of that price, unless every pick is barred.
    pub cheapest: Option<Pick>,
}

/// The cuts of a state that meet every inequality of a step, one of each class.
pub struct CutsLeft {
    /// The likeliest first.
    pub cuts: Vec<Vec<Pick>>,
    /// False if there may be more.
    pub is_complete: bool,
}

impl<'a> Reading<'a> {
    /// Requires that a `price` or `cuts` step of the certificate refutes this state in this budget.
    pub fn new(certificate: &Certificate, state: &'a State, budget: Budget, control: &'a Control) -> Self {
        let ledger = Arc::new(Ledger::default());
        ledger.import(certificate);
        let pool = |level: Budget| {
            // The limits of a level do not change its own functions.
            let limits = certificate.limits.iter().filter(|limits| limits.level == level && level < budget);
            let barred = limits.flat_map(|limits| &limits.cites).map(|&id| ledger.parts_of(id)[0]);
            PricePool::new(Grid::new(state.reach(), barred), Vec::new(), 0)
        };
        let pools = (0..=budget).map(pool).collect();
        let prices = Prices {
            pools,
            hull: None,
            backend: LpBackend::default(),
            parameters: Default::default(),
            ledger,
        };
        Reading { state, budget, control, prices, tables: Restorer::default() }
    }

    /// What a function of the state's own level charges for each distinct part.
    pub fn charges(&mut self, function: StepId) -> Result<Vec<Charge>, Stop> {
        let function = self.own_level(function)?;
        let charge = |&part: &Part| {
            let cheapest = function.halves.as_ref().and_then(|halves| {
                let below = &self.prices.pool(self.budget - 1).grid;
                let price = |pick| {
                    let [zero, one, other, two] = below.piece_cells(part, pick).map(|cell| cell as usize);
                    let pieces =
                        [halves.pure[zero], halves.mixed[one], halves.mixed[other], halves.pure[two]];
                    pieces.iter().map(|&price| price as u64).sum::<u64>()
                };
                below.options(part).map(|pick| (price(pick), pick)).min()
            });
            let listed = function.total(&self.prices.pool(self.budget).grid, &[part]) as u64;
            Charge {
                price: cheapest.map_or(listed, |(price, _)| price),
                cheapest: cheapest.map(|(_, pick)| pick),
            }
        };
        Ok(self.state.parts().iter().dedup().map(charge).collect())
    }

    /// Up to `most` of the cuts that neither a barred piece nor a price hint covers.
    pub fn cuts_left(&mut self, hints: &[Hint], most: usize) -> Result<CutsLeft, Stop> {
        let mut bounds = Vec::new();
        for hint in hints {
            match *hint {
                Hint::Split(id) => bounds.push(Bound::Split(self.own_level(id)?)),
                Hint::Mixed(id) => bounds.push(Bound::on(Outcome::One, self.function(id)?)),
                Hint::Pure(id) => bounds.push(Bound::on(Outcome::Zero, self.function(id)?)),
                Hint::Inequality(ref mixes) => {
                    let [zero, one, two] = mixes.each_ref().map(|mix| self.blend(mix));
                    let (zero, one, two) = (zero?, one?, two?);
                    bounds.push(Bound::Blended(Box::new([two.clone(), one.clone(), zero.clone()])));
                    bounds.push(Bound::Blended(Box::new([zero, one, two])));
                }
                Hint::Refuted(_) => {}
            }
        }
        // An enumeration needs an inequality, and every cut meets the empty one.
        bounds.push(Bound::Blended(Box::default()));
        let mut cuts = Enumeration::under(&self.prices, self.state, self.budget, &bounds);
        let mut collector =
            Collector { reading: self, bounds: &bounds, learner: Learner::new(0), cuts: Vec::new(), most };
        let ended = cuts.pass(&mut collector, None).map(drop);
        let is_complete = ended.is_ok();
        Halt::only_stop(ended)?;
        Ok(CutsLeft { cuts: collector.cuts, is_complete })
    }

    /// A function of the state's own level. A `split` is priced on the state's parts alone, since no limit
    /// keeps the grid of this level small.
    fn own_level(&mut self, id: StepId) -> Result<Arc<Function>, Stop> {
        let ledger = self.prices.ledger.clone();
        let Step::Price { recipe: Recipe::Split { pure, mixed }, .. } = ledger.get(id) else {
            return self.function(id);
        };
        let (pure, mixed) = (self.blend(pure)?, self.blend(mixed)?);
        let below = &self.prices.pool(self.budget - 1).grid;
        let halves = Halves::new(&pure, &mixed, below);
        let priced = |&part: &Part| (part, halves.part_price(below, part) as u32);
        let listed = self.state.parts().iter().dedup().map(priced);
        let function = Function::listed(id, listed, &self.prices.pool(self.budget).grid);
        Ok(Arc::new(Function { halves: Some(halves), ..function }))
    }

    fn blend(&mut self, mix: &Mix) -> Result<Blend, Stop> {
        mix.iter().map(|&(weight, id)| Ok((weight, self.function(id)?))).collect::<Result<_, _>>().map(Blend)
    }

    /// Computes what the function rests on first, so that a limit is noticed between any two tables.
    fn function(&mut self, id: StepId) -> Result<Arc<Function>, Stop> {
        let (mut needed, mut pending) = (BTreeSet::new(), vec![id]);
        while let Some(next) = pending.pop() {
            if !self.tables.holds(self.prices.ledger.get(next).level(), next) && needed.insert(next) {
                pending.extend(self.prices.ledger.get(next).citations());
            }
        }
        for next in needed {
            self.control.check()?;
            self.tables.function_of(&self.prices, next);
        }
        Ok(self.tables.function_of(&self.prices, id).expect("the verifier has accepted the function"))
    }
}

/// Keeps each cut that meets every inequality exactly. The board only rounds.
struct Collector<'a> {
    reading: &'a Reading<'a>,
    bounds: &'a [Bound],
    /// Only counts the work.
    learner: Learner,
    cuts: Vec<Vec<Pick>>,
    most: usize,
}

impl Judge for Collector<'_> {
    fn learner(&mut self) -> &mut Learner {
        &mut self.learner
    }

    fn poll(&mut self) -> Result<(), Halt> {
        self.reading.control.check()?;
        if self.learner.work > COUNTING_WORK { Err(Halt::OutOfWork) } else { Ok(()) }
    }

    fn judge(&mut self, cut: &[Pick], _: bool) -> Result<Judgement, Halt> {
        self.learner.work += Work::nanos((self.bounds.len() * cut.len()) as u64 * CHECKING_NANOS);
        self.poll()?;
        let Reading { state, budget, prices, .. } = self.reading;
        let grid = &prices.pool(budget - 1).grid;
        let cells = state.parts().iter().zip(cut).map(|(&part, &pick)| grid.piece_cells(part, pick));
        let cells = cells.collect_vec();
        if let Some(bound) = self.bounds.iter().find(|bound| bound.rules_out(&cells)) {
            return Ok(Judgement::Breaks(bound.clone()));
        } else if self.cuts.len() == self.most {
            return Err(Halt::OutOfWork);
        }
        self.cuts.push(cut.to_vec());
        Ok(Judgement::Listed)
    }
}
