//! Every constant of the route that was chosen by measurement or by judgement.
//!
//! None of them bears on soundness: they choose what to ask, and the verifier checks whatever is found.
//! "Not recorded" means that no measurement was kept, so the value may be far from the best.

/// Composed strategies and the lower bounds of plans.
///
/// Fitted on: not recorded, except where a constant says otherwise.
pub mod compose {
    use qgt_engine::model::Budget;
    use qgt_engine::work::Work;

    /// Up to this budget the engine's complete search is quick enough for a plan. With a test fewer it takes a
    /// moment, and with a test more it can still solve a factor.
    pub const SEARCHED: Budget = 8;

    /// A search with this many tests fewer costs little beside another. So factors stay that far below a complete search.
    pub const SHORTCUT_DEPTH: Budget = 2;

    /// The ratios of n(k+1, 3m/2) to n(k,m) from which a frontier is forecast, from cautious to bold. The last but
    /// one is expected, and the engine is much quicker a little inside a frontier.
    /// Fitted on: not recorded, but n(7,15)/n(6,10) = 63/33 is 1.91, and n(8,30)/n(7,20) = 97/51 is 1.90.
    pub const GROWTHS: [f64; 4] = [1.80, 1.87, 1.93, 1.96];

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

    /// A plan searches for the refutation of a clique only from this multiple of the largest clique that
    /// the forecast solves. Past the highest factor the bicliques are dear, so the margin is wider.
    pub fn refutation_margin(budget: Budget) -> f64 {
        if budget > SEARCHED + 1 { 1.03 } else { 0.98 }
    }

    /// A biclique this much wider than the forecast frontier is quick to refute.
    pub const WELL_OUTSIDE: f64 = 1.06;
}

/// The search of graphs.
///
/// Fitted on: not recorded.
pub mod graphs {
    use qgt_engine::work::Work;

    /// The work of so many visits to an edge.
    pub const fn visits(count: u64) -> Work {
        Work::nanos(32 * count)
    }

    /// The allowance of the first round, for each edge.
    pub const FIRST_ALLOWANCE_PER_EDGE: Work = visits(1 << 12);

    /// Each round has this many times the allowance of the last, and a bound that stays open is charged as for
    /// the round before. A child in the enumeration is two rounds behind its parent.
    pub const ALLOWANCE_GROWTH: u64 = 4;

    /// The search of a graph that is too large to enumerate ends after a round with this allowance.
    pub const LAST_ALLOWANCE: Work = visits(1 << 22);

    /// The charge for renumbering so many edges, balancing a test on them, finding their dense parts or mapping them.
    pub fn passing_over(edges: usize) -> Work {
        visits(16) * (edges as u64 + 1)
    }

    /// The charge for placing a vertex in the enumeration, at which this many refuted subgraphs end.
    pub fn placing(cores: usize) -> Work {
        visits(2 + cores as u64 / 8)
    }

    /// Unless the engine decides any clique in a moment, a supergraph is asked about only if it has at most this many times the edges.
    pub const MOST_PADDING: u128 = 2;

    /// Balanced tests divide more parts than this sooner than the engine prices them.
    pub const MOST_PARTS: usize = 16;

    /// Whether a subgraph may be unsolvable. No clique, and no state that majorization lets pass, is worth
    /// asking about if it fills less than a fifth of the answer words.
    pub fn is_heavy(mass: u128, words: u128) -> bool {
        5 * mass >= words
    }

    /// How often a greedy choice is tried: of a balanced test before an enumeration, of a biclique for a lower bound,
    /// and of the vertex that a clique or a biclique is grown from.
    pub const MOST_TRIES: usize = 4;
}
