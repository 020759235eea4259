//! How much of the search each child gets.
//!
//! A state is searched in rounds. Each admits children of a little more load than the last, and multiplies
//! the work of those admitted before. Once every load is admitted, the search is complete.

use crate::model::{Budget, Outcome, State};
use crate::search::boundary::{Boundary, Margins, Spread};
use crate::search::forecast;
use crate::search::memory::known::{Source, Track};
use crate::search::memory::shared::Shared;
use crate::tuning::{self, LOAD_STEP, Mechanism, Parameters};
use crate::work::Work;

/// The rounds of one state.
pub struct Schedule<'a> {
    parameters: &'a Parameters,
    /// The state's.
    pub budget: Budget,
    /// Above this load a strategy is unlikely.
    doomed_load: f32,
    /// What is added to the loads of children.
    pub margins: Margins,
}

impl<'a> Schedule<'a> {
    /// For a state whose load is at least `load`. If the cut above it `is_hopeful`, only a strategy is of much use.
    /// Above the high level a refutation is then too dear to be worth a try, so no load dooms the state.
    pub fn new(shared: &'a Shared, state: &State, budget: Budget, load: f32, is_hopeful: bool) -> Self {
        let (parameters, spread) = (shared.parameters(), Spread::of(state.parts()));
        let doomed_load = if is_hopeful && budget > parameters.high_level {
            1.0
        } else {
            Boundary::new(parameters).of(spread)
        };
        let mut schedule = Schedule { parameters, budget, doomed_load, margins: Margins::NONE };
        if schedule.rounds(load) > 1 {
            shared.count(Mechanism::Rounds);
            if shared.uses(Mechanism::Margins) {
                let is_high_pair = state.parts().len() == 2 && budget >= parameters.high_level;
                let discount = if is_high_pair { parameters.pair_discount } else { 0.0 };
                schedule.margins = Margins::below(spread, parameters).less_for_pure(discount);
            }
        }
        schedule
    }

    /// Whether annealing can get a turn in a visit that starts at this load. Its tables are dear beside a quick
    /// refutation. With more tests each part has more options to enumerate, so fewer parts call for it.
    pub fn anneals(&self, state: &State, load: f32) -> bool {
        let &Parameters { annealed_parts, middle_level, .. } = self.parameters;
        let least_parts = annealed_parts as f32 / forecast::growth(self.budget.saturating_sub(middle_level));
        self.parameters.allow(Mechanism::Annealing)
            && state.parts().len() >= (least_parts.ceil() as usize).max(tuning::SEVERAL_PARTS)
            && !self.is_doomed(load)
    }

    /// Whose turn it is, in a state that can be annealed. Annealing can miss the few good cuts of a tight state,
    /// and an enumeration can stall on a loose one. So annealing gets a head start, and then both get equal work.
    /// Once annealing has admitted every load in vain, it gets only a small share.
    pub fn turn(&self, [complete, annealing]: [Track; 2], load: f32) -> Source {
        let is_behind = if annealing.admitted < 1.0 {
            annealing.spent <= complete.spent + self.child_work().scaled(self.parameters.annealing_head_start)
        } else {
            annealing.spent < complete.spent / self.parameters.small_share
        };
        if is_behind && !self.is_doomed(load) { Source::Annealing } else { Source::Complete }
    }

    /// The work for a child that one of several rounds only just admits.
    fn child_work(&self) -> Work {
        let &Parameters { child_work, child_work_per_test, middle_level, .. } = self.parameters;
        let millis = child_work * child_work_per_test.powi(self.budget as i32 - middle_level as i32);
        // No work at all could never grow.
        Work::millis(1).scaled(millis).max(Work::micros(1))
    }

    /// Whether a state of this load is unlikely to have a strategy.
    fn is_doomed(&self, load: f32) -> bool {
        load > self.doomed_load
    }

    /// The number of rounds in which the admitted load rises from the state's own load to 1.
    fn rounds(&self, load: f32) -> u32 {
        let &Parameters { middle_level, first_rounds, later_rounds, .. } = self.parameters;
        if self.is_doomed(load) || self.budget < middle_level || !self.parameters.allow(Mechanism::Rounds) {
            1
        } else if self.budget == middle_level {
            first_rounds
        } else {
            later_rounds
        }
    }

    /// The round after the one that admitted up to `admitted`, now that the state has this load.
    pub fn after(&self, admitted: f32, load: f32) -> Admission {
        let (parameters, rounds) = (self.parameters, self.rounds(load));
        // No cut has children lighter than the state itself, so the rounds start at its load.
        let step = ((1.0 - load) / rounds as f32).max(LOAD_STEP);
        // The pure children have about a third of the weight in a state's best function.
        let usual_margin = if rounds == 1 { 0.0 } else { self.margins.usual_pure / 3.0 };
        let next = admitted.max(load + usual_margin) + step;
        let boost = if rounds == 1 { parameters.single_round_work } else { 1.0 };
        Admission {
            load: if next < 1.0 - LOAD_STEP / 2.0 { next } else { next.max(1.0) },
            work: self.child_work().scaled(boost),
            growth: parameters.growth,
            step,
            margins: self.margins.usual(),
            join: false,
            spreads_threads: false,
        }
    }

    /// The same round for annealed cuts. Each child has a margin of its own, and threads divide the children of a
    /// cut among them.
    pub fn for_annealing(&self, admission: Admission) -> Admission {
        Admission { margins: self.margins, spreads_threads: true, ..admission }
    }
}

/// Which children one pass over the cuts takes on, and with how much work.
#[derive(Clone, Copy)]
pub struct Admission {
    /// Children of higher load wait for a later pass. It keeps rising past 1, for the sake of the work.
    pub load: f32,
    /// The work for a child at that load, which grows by `growth` for each `step` that its cut lies lower.
    work: Work,
    growth: f64,
    /// The rise of `load` from one round to the next.
    step: f32,
    /// Children count as this much heavier than they are.
    pub margins: Margins,
    /// Whether to enter a child that another thread is inside.
    pub join: bool,
    /// Whether to take the other children of a cut before such a one.
    pub spreads_threads: bool,
}

impl Admission {
    /// Searches every child to the end.
    pub const ALL: Admission = Admission {
        load: 1.0,
        work: Work::UNLIMITED,
        growth: 1.0,
        step: 1.0,
        margins: Margins::NONE,
        join: true,
        spreads_threads: false,
    };

    /// Looks at every child and searches none.
    pub const SURVEY: Admission = Admission { work: Work::ZERO, ..Admission::ALL };

    /// What is added to the load of a child.
    pub fn margin(&self, outcome: Outcome, child: &State) -> f32 {
        self.margins.of(outcome, Spread::of(child.parts()))
    }

    /// Whether every load is admitted.
    pub fn is_complete(&self) -> bool {
        self.load >= 1.0
    }

    /// Whether every load is admitted and searched, so that the pass may end in a refutation.
    pub fn is_refuting(&self) -> bool {
        self.is_complete() && self.work > Work::ZERO
    }

    /// The highest admitted load, unless every load is admitted.
    pub fn load_limit(&self) -> Option<f32> {
        (!self.is_complete()).then_some(self.load)
    }

    /// The work for each child of a cut whose heaviest child has this load.
    pub fn work_at(&self, load: f32) -> Work {
        let rounds_since_admitted = f64::from((self.load - load) / self.step);
        self.work.scaled(self.growth.powf(rounds_since_admitted))
    }
}
