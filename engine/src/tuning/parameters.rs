//! The one table of what a user can change about the search: a switch for each mechanism, and numbers.
//!
//! It gives the defaults, `-C KEY=VALUE`, `qgt options` and the manual's page. Every value within its range
//! leaves the search complete, so no setting can change a verdict.
//!
//! Fitted on: `instances/search/tuning.tsv`. `docs/tuning.md` says how, and which defaults are older than it.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::model::Budget;
use crate::work::Work;

/// One row of the table, for people.
pub struct Description {
    /// The name in `-C KEY=VALUE`.
    pub key: String,
    /// Its value.
    pub value: String,
    /// The values that it may have.
    pub range: String,
    /// What it does.
    pub meaning: String,
}

macro_rules! parameters {
    (
        mechanisms { $($(#[doc = $use:literal])+ $mechanism:ident = $switch:literal,)+ }
        numbers { $($(#[doc = $meaning:literal])+ $field:ident: $type:ty = $default:literal in $range:expr,)+ }
    ) => {
        /// A part of the search that can be switched off, and whose uses are counted.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Mechanism { $($(#[doc = $use])+ $mechanism,)+ }

        impl Mechanism {
            /// In the order of their numbers.
            pub const ALL: [Mechanism; [$($switch),+].len()] = [$(Mechanism::$mechanism),+];

            /// The key of its switch, and the name of its counter.
            pub fn key(self) -> &'static str {
                [$($switch),+][self as usize]
            }

            fn meaning(self) -> &'static str {
                [$(concat!($($use),+)),+][self as usize].trim()
            }
        }

        /// A value for each key.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Parameters {
            is_on: [bool; Mechanism::ALL.len()],
            $($(#[doc = $meaning])+ pub(crate) $field: $type,)+
        }

        impl Default for Parameters {
            fn default() -> Parameters {
                Parameters { is_on: [true; Mechanism::ALL.len()], $($field: $default,)+ }
            }
        }

        impl Parameters {
            fn describe_numbers(&self) -> Vec<Description> {
                let describe = |field, value, range, meaning: &str| {
                    Description { key: key_of(field), value, range, meaning: meaning.trim().to_owned() }
                };
                vec![$(describe(
                    stringify!($field),
                    format!("{:?}", self.$field),
                    format!("{:?} to {:?}", $range.start(), $range.end()),
                    concat!($($meaning),+),
                )),+]
            }

            /// `None` if no number has this key.
            fn set_number(&mut self, key: &str, value: &str) -> Option<Result<(), String>> {
                $(if key == key_of(stringify!($field)) {
                    return Some(number_in(value, $range).map(|number| self.$field = number));
                })+
                None
            }
        }
    };
}

parameters! {
    mechanisms {
        /// Finds cuts of a state of many parts by local search.
        Annealing = "annealing",
        /// Admits cuts in rounds of rising load, unless the state is unlikely to be solvable.
        Rounds = "rounds",
        /// Lets a child count as heavier if its mass lies in few parts.
        Margins = "margins",
        /// Raises the admitted loads of the pure and the mixed children apart, so that both get like shares of the work.
        Balancing = "balancing",
        /// Decides a state by a solved supergraph or a refuted subgraph.
        Dominance = "dominance",
        /// Solves the LP of each child of a cut before any child is searched.
        ChildLps = "child-lps",
        /// In a refutation, gives the children of a cut equal turns from the high level on.
        Racing = "racing",
        /// Gives a costly branch of an enumeration an LP of its own.
        BranchLps = "branch-lps",
        /// Rules out the options of a part in groups.
        Probing = "probing",
        /// Keeps the branches that one visit to a state has closed, for the next.
        Headway = "headway",
        /// Refutes a pure child through a lighter state inside it.
        Lightening = "lightening",
        /// Prices the states of three tests by the facets of their hull.
        Hull = "hull",
        /// Gives a level with no exact limits those that a few LPs find.
        Sketching = "sketching",
        /// Searches for better limits below a frontier, a load or a split into jobs.
        Sharpening = "sharpening",
        /// Takes the tests of a loose state from a smaller model of it, which needs annealing.
        Scaling = "scaling",
    }
    numbers {
        /// Seeds the random choices.
        seed: u32 = 0 in 0..=1_000_000,
        /// The least budget whose states get rounds, headway, and an LP before any sibling is searched.
        middle_level: Budget = 6 in 1..=12,
        /// The least budget whose states get a close LP, and whose limits are only sketched. Models have this many tests.
        high_level: Budget = 8 in 2..=9,
        /// The load at which half of the states of up to three equal parts are solvable.
        boundary: f32 = 0.968 in 0.5..=1.0,
        /// What that load gains for each further unit of spread, which is the logarithm of a number of equal parts.
        boundary_slope: f32 = 0.02 in 0.0..=0.1,
        /// A pure child of more load is expected to fall at once. None is lightened below it.
        heavy_load: f32 = 0.975 in 0.5..=1.0,
        /// The number of rounds at the middle level.
        first_rounds: u32 = 6 in 1..=64,
        /// The number of rounds at one test more.
        later_rounds: u32 = 16 in 1..=64,
        /// Each further test divides by this the load that a round adds.
        step_per_test: f32 = 1.5 in 1.0..=3.0,
        /// The milliseconds of work for a child that a state of the middle level only just admits.
        child_work: f64 = 4.0 in 0.1..=100.0,
        /// Each test more multiplies that work by this.
        child_work_per_test: f64 = 4.0 in 1.0..=10.0,
        /// A state with a single round gives its children this many times the work.
        single_round_work: f64 = 50.0 in 1.0..=1000.0,
        /// Each round of a state, and each attempt at a question, multiplies the work by this.
        growth: f64 = 3.0 in 1.2..=10.0,
        /// The microseconds of work for a first attempt at a question, a guessed test, or a child of a loose state.
        short_work: u64 = 250_000 in 1..=10_000_000,
        /// The microseconds of work for a first turn at a cell, and for a load and each level of limits below it.
        long_work: u64 = 2_000_000 in 1..=100_000_000,
        /// A question's LP gets one part in this many of the work of an attempt, and so do the limits below a frontier. For a split they get this many times their work for a load.
        large_share: u64 = 4 in 1..=1000,
        /// The LP of a state that is searched, and annealing that has failed so far, get one part in this many. Tables are built again to drop this share of their cells.
        small_share: u64 = 8 in 1..=1000,
        /// The least number of parts for annealing at the middle level. It falls with more tests.
        annealed_parts: usize = 8 in 1..=1024,
        /// The runs of annealing in one round, or on one model.
        annealing_runs: u32 = 2 in 1..=64,
        /// The moves for each part in a state's first run. Later runs make more.
        annealing_moves: u32 = 100 in 1..=10_000,
        /// The work that annealing gets before the enumeration starts, as a multiple of that for one child.
        annealing_head_start: f64 = 10.0 in 0.0..=1000.0,
        /// The temperature at which a run starts, times the number of parts.
        annealing_heat: f32 = 0.04 in 0.002..=1.0,
        /// The least number of parts for headway, for the LPs of branches, and for a refutation to count as dear. Only states of fewer are lightened.
        many_parts: usize = 6 in 3..=1024,
        /// The microseconds of work that a branch must cost to get an LP.
        branch_lp_work: u64 = 200 in 0..=100_000,
        /// The mean number of times that an LP of a high level asks the level below for a better function.
        descents: f64 = 3.0 in 0.0..=100.0,
        /// Each test below the high level divides that number by this.
        descents_per_test: f64 = 12.0 in 1.0..=100.0,
        /// The gain in load for which an LP below the high level adds a function to the pool.
        function_gain: f64 = 0.006 in 0.0001..=0.1,
        /// The most learned functions in the pool of one level.
        pool_size: usize = 1024 in 32..=16_384,
    }
}

impl Parameters {
    /// The work of `short-work`.
    pub(crate) fn short(&self) -> Work {
        Work::micros(self.short_work)
    }

    /// The work of `long-work`.
    pub(crate) fn long(&self) -> Work {
        Work::micros(self.long_work)
    }

    /// Whether a mechanism is switched on.
    pub fn allow(&self, mechanism: Mechanism) -> bool {
        self.is_on[mechanism as usize]
    }

    /// The switches, and then the numbers. A number that may have a fraction is written with a point.
    pub fn describe(&self) -> Vec<Description> {
        let switches = Mechanism::ALL.map(|mechanism| Description {
            key: mechanism.key().to_owned(),
            value: if self.allow(mechanism) { "on" } else { "off" }.to_owned(),
            range: "on or off".to_owned(),
            meaning: mechanism.meaning().to_owned(),
        });
        switches.into_iter().chain(self.describe_numbers()).collect()
    }

    /// Changes one value. The error names the key, and says what is wrong.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let (key, value) = (key_of(&key.trim().to_lowercase()), value.trim());
        let set = match Mechanism::ALL.into_iter().find(|mechanism| mechanism.key() == key) {
            Some(mechanism) => Some(switch(value).map(|is_on| self.is_on[mechanism as usize] = is_on)),
            None => self.set_number(&key, value),
        };
        match set {
            Some(set) => set.map_err(|expected| format!("{key} must be {expected}, not '{value}'")),
            None => Err(format!("the search has no parameter '{key}'; `qgt options` lists them")),
        }
    }
}

fn key_of(field: &str) -> String {
    field.replace('_', "-")
}

/// The error is what was expected.
fn switch(value: &str) -> Result<bool, String> {
    match value.to_lowercase().as_str() {
        "on" | "true" | "yes" | "1" => Ok(true),
        "off" | "false" | "no" | "0" => Ok(false),
        _ => Err("on or off".to_owned()),
    }
}

/// The error is what was expected.
fn number_in<T: FromStr + PartialOrd + Display>(value: &str, range: RangeInclusive<T>) -> Result<T, String> {
    let kind = if "0.5".parse::<T>().is_ok() { "number" } else { "whole number" };
    let number = value.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("a {kind} from {} to {}", range.start(), range.end()))
}
