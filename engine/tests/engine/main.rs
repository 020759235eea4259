//! The engine against searches that share none of its pruning.

mod mechanisms;
mod model;
mod naive;
mod prices;
mod search;
mod stops;
mod work;

use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use qgt_engine::model::{Budget, Part, State, words};
use qgt_engine::search::{Engine, Settings};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

fn engine(threads: usize) -> Engine {
    Engine::new(Arc::default(), Arc::default(), Settings { threads, ..Settings::default() })
}

fn state(pairs: &[(u32, u32)]) -> State {
    pairs.iter().filter_map(|&(n, m)| Part::new(n, m)).collect()
}

/// States grown vertex by vertex to just under the mass that the budget allows, where verdicts are close.
fn tight_state(budget: Budget, most_parts: usize) -> impl Strategy<Value = State> {
    let growth = prop::collection::vec((0..most_parts, prop::bool::weighted(0.65)), 40);
    (1..=most_parts, 60..=100u128, growth).prop_map(move |(count, percent, growth)| {
        let mut pairs = vec![(1, 1); count];
        for (index, wider) in growth {
            let mut grown = pairs.clone();
            let (n, m) = &mut grown[index % count];
            *(if wider { n } else { m }) += 1;
            if state(&grown).mass() * 100 <= words(budget) * percent {
                pairs = grown;
            }
        }
        state(&pairs)
    })
}
