//! Every constant of the route that was chosen by measurement or by judgement.
//!
//! None of them bears on soundness: they choose what to ask, and the verifier checks whatever is found.
//! "Not recorded" means that no measurement was kept, so the value may be far from the best.

use std::time::Duration;

/// The time for cheap bounds after a stop: a third of the grace, which leaves the rest for verifying them.
pub fn time_after_stop(grace: Option<Duration>) -> Duration {
    grace.map_or(Duration::from_millis(400), |grace| grace / 3)
}

/// Composed strategies and the lower bounds of plans.
///
/// Fitted on: not recorded, except where a constant says otherwise.
pub mod compose {
    use qgt_engine::model::{Budget, words};
    use qgt_engine::work::Work;

    /// Frontiers up to this level take the engine no noticeable time.
    pub const FIRST_LEVEL: Budget = 4;

    /// Frontiers up to this level are computed, in hundredths of a second. Higher ones are forecast.
    pub const LAST_EXACT_LEVEL: Budget = 6;

    /// Up to this budget the engine's complete search is quick enough for a plan.
    pub const SEARCHED: Budget = 8;

    /// The highest budget of a factor that the engine is asked to solve.
    pub const HIGHEST_FACTOR: Budget = 9;

    /// Before a complete search, factors stay this many tests below the budget. Then they cost little
    /// beside that search.
    pub const SHORTCUT_DEPTH: Budget = 2;

    /// The ratio of n(k+1, 3m/2) to n(k,m), from which a frontier is forecast.
    /// Fitted on: not recorded, but n(7,15)/n(6,10) = 63/33 is 1.91, and n(8,30)/n(7,20) = 97/51 is 1.90.
    pub const GROWTH: f64 = 1.93;

    /// The ratios that are tried, from cautious to bold. The engine is much quicker a little inside a
    /// frontier.
    pub const GROWTHS: [f64; 4] = [1.80, 1.87, GROWTH, 1.96];

    /// The place of [`GROWTH`] in [`GROWTHS`].
    pub const EXPECTED_GROWTH: usize = 2;

    /// The engine's work on one factor or one biclique.
    pub const QUESTION_WORK: Work = Work::seconds(3);

    /// No more forecasts are tried once the engine has refuted this many.
    pub const MOST_FAILURES: usize = 24;

    /// Nor once it has solved this many linear programs, which take about two seconds of one core.
    pub const MOST_PROGRAMS: u64 = 15_000;

    /// Whether a state is too heavy for composing to be worth a try. No part with more than one pair
    /// fills more than two thirds of its answer words.
    pub fn is_too_heavy_to_compose(mass: u128, words: u128) -> bool {
        3 * mass > 2 * words
    }

    /// Whether a subject has so many pairs that a search may take longer than reading the built-in
    /// certificates. With fewer, eight tests are enough or nearly so.
    pub fn is_worth_built_in(mass: u128) -> bool {
        mass > words(SEARCHED - 1)
    }

    /// A plan searches for the refutation of a clique only from this multiple of the largest clique that
    /// the forecast solves. Past the highest factor the bicliques are dear, so the margin is wider.
    pub fn refutation_margin(budget: Budget) -> f64 {
        if budget > HIGHEST_FACTOR { 1.03 } else { 0.98 }
    }

    /// A biclique this much wider than the forecast frontier is quick to refute.
    pub const WELL_OUTSIDE: f64 = 1.06;
}

/// The search of graphs.
///
/// Fitted on: not recorded.
pub mod graphs {
    use qgt_engine::model::Budget;
    use qgt_engine::work::Work;

    /// The work of so many visits to an edge.
    pub const fn visits(count: u64) -> Work {
        Work::nanos(32 * count)
    }

    /// The allowance of the first round, for each edge.
    pub const FIRST_ALLOWANCE_PER_EDGE: Work = visits(1 << 12);

    /// Each round has this many times the allowance of the last.
    pub const ALLOWANCE_GROWTH: u64 = 4;

    /// The search of a graph that is too large to enumerate ends after a round with this allowance.
    pub const LAST_ALLOWANCE: Work = visits(1 << 22);

    /// The balanced tests that are tried before an enumeration.
    pub const BALANCED_TRIES: u64 = 3;

    /// The passes of the local search for one balanced test.
    pub const MOST_PASSES: usize = 12;

    /// The share of the vertices with which that search starts, from a uniform draw in [0, 1).
    pub fn first_tested_share(draw: f64) -> f64 {
        0.35 + 0.3 * draw
    }

    /// The children of a balanced test share three quarters of the allowance, by their edges.
    pub fn share_of_balanced_child(allowance: Work, edges: usize, child_edges: usize) -> Work {
        allowance / edges as u64 * child_edges as u64 / 4 * 3
    }

    /// A child in the enumeration gets one part in this many of its parent's allowance.
    pub const CHILD_SHARE: u64 = 16;

    /// The charge for renumbering a graph and looking it up, for each edge.
    pub const RENUMBERING: Work = visits(8);

    /// The charge for finding one balanced test, for each edge.
    pub const BALANCING: Work = visits(16);

    /// The charge for finding the dense parts of a graph, for each edge.
    pub const FINDING_DENSE_PARTS: Work = visits(32);

    /// The charge for mapping a refuted subgraph onto a twin test, for each edge.
    pub const MIRRORING: Work = visits(8);

    /// The charge for placing a vertex in the enumeration, at which this many refuted subgraphs end.
    pub fn placing(cores: usize) -> Work {
        visits(2 + cores as u64 / 8)
    }

    /// The charge for a bound that the engine left open.
    pub fn open_bound(allowance: Work) -> Work {
        allowance / 4
    }

    /// The effort between two looks at the clock.
    pub const CLOCK_PERIOD: Work = visits(1 << 8);

    /// The effort between two looks at the memory.
    pub const MEMORY_PERIOD: Work = visits(1 << 16);

    /// Above this many resident bytes, the memo forgets the graphs that are open.
    pub fn eviction_threshold(limit: u64) -> u64 {
        limit / 4 * 3
    }

    /// Up to this budget the engine decides any clique in a moment.
    pub const QUICK_CLIQUES: Budget = 7;

    /// Above that, a supergraph is asked about only if it has at most this many times the edges.
    pub const MOST_PADDING: u128 = 2;

    /// Balanced tests divide more parts than this sooner than the engine prices them.
    pub const MOST_PARTS: usize = 16;

    /// Whether a subgraph may be unsolvable. No clique, and no state that majorization lets pass, is worth
    /// asking about if it fills less than a fifth of the answer words.
    pub fn is_heavy(mass: u128, words: u128) -> bool {
        5 * mass >= words
    }

    /// How many vertices of highest degree a clique or a biclique is grown from.
    pub const SEEDS: usize = 4;

    /// The most bicliques in a lower bound.
    pub const MOST_BICLIQUES: usize = 4;
}
