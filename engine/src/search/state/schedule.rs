//! How much of the search each child gets.
//!
//! A state is searched in rounds. Each admits children of a little more load than the last, and multiplies
//! the work of those admitted before. Once every load is admitted, the search is complete.

use crate::model::{Budget, Outcome, State};
use crate::prices::WEIGHT_TOTAL;
use crate::search::boundary::{Boundary, Margins, Spread};
use crate::search::forecast;
use crate::search::memory::shared::Shared;
use crate::search::memory::track::{Side, Source, Track};
use crate::tuning::{self, LOAD_STEP, Mechanism, Parameters};
use crate::work::Work;

/// The highest limit on loads. A round that would have a higher one has none.
const LAST_LIMIT: f32 = 1.0 - LOAD_STEP / 2.0;

/// What the search of a state is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Either verdict.
    Verdict,
    /// The state is a child in a round that cannot refute, so a refutation of it is of little use.
    Strategy,
}

/// The rounds of one state.
pub struct Schedule<'a> {
    shared: &'a Shared,
    parameters: &'a Parameters,
    /// The state's.
    pub budget: Budget,
    /// Above this load a strategy is unlikely.
    doomed_load: f32,
    /// What is added to the loads of children, until the work on them says otherwise.
    margins: Margins,
    /// Whether the limits on the pure and the mixed children may rise apart.
    is_balanced: bool,
}

impl<'a> Schedule<'a> {
    /// For a state whose load is at least `load`.
    pub fn new(shared: &'a Shared, state: &State, budget: Budget, load: f32, aim: Aim) -> Self {
        let (parameters, spread) = (shared.parameters(), Spread::of(state.parts()));
        // A refutation that is dear and of little use is not worth a try, whatever the load.
        let is_dear_to_refute = budget > parameters.high_level
            || (budget > parameters.middle_level && state.parts().len() >= parameters.many_parts);
        let doomed_load = if aim == Aim::Strategy && is_dear_to_refute {
            1.0
        } else {
            Boundary::new(parameters).of(spread)
        };
        let mut schedule =
            Schedule { shared, parameters, budget, doomed_load, margins: Margins::NONE, is_balanced: true };
        if schedule.rounds(load) > 1 {
            shared.count(Mechanism::Rounds);
            if shared.uses(Mechanism::Margins) {
                schedule.margins = Margins::below(spread, parameters);
            }
        }
        schedule
    }

    /// The same for the cuts of a solver, which takes one limit for all children.
    pub fn with_one_limit(self) -> Self {
        Schedule { is_balanced: false, ..self }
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
        let is_behind = if annealing.mixed.admitted < 1.0 {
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

    /// The next round over a source, now that the state has this load.
    pub fn next(&self, source: Source, track: &Track, load: f32) -> Admission {
        let (parameters, rounds) = (self.parameters, self.rounds(load));
        let step = ((1.0 - load) / rounds as f32).max(LOAD_STEP);
        let admission = Admission {
            load: (track.mixed.admitted.max(load) + step).max(1.0),
            work: self.child_work().scaled(parameters.single_round_work),
            most_work: Work::UNLIMITED,
            growth: parameters.growth,
            step,
            margins: self.margins.usual(),
            join: false,
            spreads_threads: false,
        };
        if rounds == 1 {
            return admission;
        }
        // The more tests a state has, the better its load foretells its verdict. A step below the precision of a load
        // could be lost in rounding, and the rounds would never end.
        let further_tests = self.budget.saturating_sub(parameters.middle_level + 1);
        let step =
            (step / parameters.step_per_test.powi(further_tests as i32)).max(1.0 / WEIGHT_TOTAL as f32);
        let (mixed, pure) = self.next_limits(track, load, step);
        let margins = self.margins.with_usual_pure(mixed - pure);
        let admission = Admission { load: mixed, work: self.child_work(), step, margins, ..admission };
        match source {
            Source::Complete => Admission { margins: margins.usual(), ..admission },
            // A round of annealing may take next to no work, so its limits soon run far ahead. They would give all the
            // work to the first cut with two solved pure children, and none to the search for a better cut.
            Source::Annealing => Admission {
                most_work: (track.spent - track.mixed.spent).scaled(parameters.growth).max(admission.work),
                spreads_threads: true,
                ..admission
            },
        }
    }

    /// The limits of the next round on the load of the mixed child, and on that of a usual pure child.
    ///
    /// The margins are right only on average. So a side that has had over half of all the work waits, while the other
    /// limit rises: that admits new cuts which are no dearer on the waiting side.
    fn next_limits(&self, track: &Track, load: f32, step: f32) -> (f32, f32) {
        let margin = self.margins.usual_pure;
        // No cut has children lighter than the state itself, so the rounds start at its load. The pure children have
        // about a third of the weight in its best function.
        let start = load + margin / 3.0;
        let (mixed, pure) = (track.mixed.admitted.max(start), track.pure.admitted.max(start - margin));
        let (is_mixed_done, is_pure_done) = (mixed + step >= LAST_LIMIT, pure + margin + step >= LAST_LIMIT);
        if (is_mixed_done && is_pure_done)
            || !self.is_balanced
            || !self.parameters.allow(Mechanism::Balancing)
        {
            let next = if is_mixed_done { (mixed + step).max(1.0) } else { mixed + step };
            return (next, next - margin);
        }
        let is_dear = |side: Side| side.spent * 2 > track.spent;
        let mixed_waits = is_mixed_done || (is_dear(track.mixed) && !is_pure_done);
        let pure_waits = !mixed_waits && (is_pure_done || is_dear(track.pure));
        if mixed_waits || pure_waits {
            self.shared.count(Mechanism::Balancing);
        }
        (
            if mixed_waits { mixed.min(LAST_LIMIT) } else { mixed + step },
            if pure_waits { pure } else { pure + step },
        )
    }
}

/// Which children one pass over the cuts takes on, and with how much work.
#[derive(Clone, Copy)]
pub struct Admission {
    /// Children of higher load, with their margin, wait for a later pass. It keeps rising past 1, for the sake of the work.
    pub load: f32,
    /// The work for a child at that load, which grows by `growth` for each `step` that its cut lies lower.
    work: Work,
    growth: f64,
    /// No child gets more.
    most_work: Work,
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
        most_work: Work::UNLIMITED,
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
        self.work.scaled(self.growth.powf(rounds_since_admitted)).min(self.most_work)
    }
}
