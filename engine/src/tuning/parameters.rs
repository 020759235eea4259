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
        /// Decides a state by a solved supergraph or a refuted subgraph.
        Dominance = "dominance",
        /// Solves the LP of each child of a cut before any child is searched.
        ChildLps = "child-lps",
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
        /// Searches for better limits between two attempts at a question.
        Sharpening = "sharpening",
        /// Takes the tests of a loose state from a smaller model of it, which needs annealing.
        Scaling = "scaling",
    }
    numbers {
        /// Seeds the random choices.
        seed: u32 = 0 in 0..=1_000_000,
        /// The load at which half of the states are solvable, before their spread is added.
        boundary_base: f32 = 0.948 in 0.5..=1.0,
        /// What that load gains for each unit of spread, which is the logarithm of a number of equal parts.
        boundary_slope: f32 = 0.02 in 0.0..=0.1,
        /// The least that this load is taken to be.
        boundary_floor: f32 = 0.968 in 0.5..=1.0,
        /// A state whose load is this far above the boundary gets a single round.
        doomed_excess: f32 = 0.0 in -0.5..=0.5,
        /// How much lighter a pure child counts, because it is cheaper to decide than the mixed one.
        pure_discount: f32 = 0.0 in -0.05..=0.05,
        /// The least budget whose states are searched in rounds.
        rounds_from: Budget = 6 in 2..=13,
        /// The number of rounds at that budget.
        first_rounds: u32 = 6 in 1..=64,
        /// The number of rounds at a higher budget.
        later_rounds: u32 = 16 in 1..=64,
        /// The milliseconds of work for a child that a state of six tests only just admits.
        child_work: f64 = 4.0 in 0.1..=100.0,
        /// Each test more multiplies that work by this.
        child_work_per_test: f64 = 4.0 in 1.0..=10.0,
        /// Each round multiplies the work of the children admitted before by this.
        child_work_per_round: f64 = 3.0 in 1.2..=10.0,
        /// A state with a single round gives its children this many times the work.
        single_round_work: f64 = 50.0 in 1.0..=1000.0,
        /// The least number of parts for annealing, up to six tests.
        annealed_parts_to_6: usize = 8 in 1..=1024,
        /// The same for seven tests.
        annealed_parts_at_7: usize = 5 in 1..=1024,
        /// The same for eight tests.
        annealed_parts_at_8: usize = 3 in 1..=1024,
        /// The same for more tests.
        annealed_parts_above: usize = 3 in 1..=1024,
        /// The LP of a state gets one part in this many of the work for its search.
        lp_share: u64 = 8 in 1..=1000,
        /// Between two attempts at a question, its LP gets one part in this many of the next one's work.
        root_lp_share: u64 = 4 in 1..=1000,
        /// The runs of annealing in one round.
        annealing_runs: u32 = 2 in 1..=64,
        /// The moves for each part in a state's first run. Later runs make more.
        annealing_moves: u32 = 100 in 1..=10_000,
        /// The work that annealing gets before the enumeration starts, as a multiple of that for one child.
        annealing_head_start: f64 = 10.0 in 0.0..=1000.0,
        /// The temperature at which a run starts, times the number of parts.
        annealing_heat: f32 = 0.04 in 0.001..=1.0,
        /// The least budget of a child whose LP is solved before any child is searched.
        child_lps_from: Budget = 6 in 1..=13,
        /// The least number of parts for the LPs of branches.
        branch_lp_parts: usize = 6 in 3..=1024,
        /// The microseconds of work that a branch must cost to get an LP.
        branch_lp_work: u64 = 200 in 0..=100_000,
        /// The chance that the LP of a branch asks the level below for a better function.
        branch_lp_descents: f64 = 0.5 in 0.0..=1.0,
        /// A branch is probed once this many of its options have failed at sight.
        probing_failures: usize = 2 in 0..=64,
        /// The least number of options for probing.
        probing_options: usize = 8 in 2..=1024,
        /// The least number of parts for keeping headway.
        headway_parts: usize = 5 in 2..=1024,
        /// The least budget for keeping headway.
        headway_from: Budget = 6 in 2..=13,
        /// The budget of the pure children that are lightened.
        lightened_budget: Budget = 7 in 2..=11,
        /// The least load of a lightened state.
        lightened_load: f64 = 0.975 in 0.5..=1.0,
        /// The mean number of times that an LP of six tests asks the level below for a better function.
        descents_at_6: f64 = 0.008 in 0.0..=10.0,
        /// The same for seven tests.
        descents_at_7: f64 = 0.15 in 0.0..=10.0,
        /// The same for eight tests.
        descents_at_8: f64 = 3.0 in 0.0..=100.0,
        /// The same for more tests.
        descents_above: f64 = 8.0 in 0.0..=100.0,
        /// The gain in load for which an LP of up to seven tests adds a function to the pool.
        function_gain: f64 = 0.006 in 0.0001..=0.1,
        /// The most learned functions in the pool of one level.
        pool_size: usize = 1024 in 32..=16_384,
        /// The least budget of a question that uses the hull.
        hull_from: Budget = 7 in 4..=13,
        /// The highest level whose limits are derived exactly before anything else.
        exact_level: Budget = 7 in 1..=8,
        /// In a sketch, the shores that get an LP lie this factor apart.
        sketch_ratio: f32 = 1.3 in 1.0..=4.0,
        /// The microseconds of work in the first attempt at a question.
        first_attempt_work: u64 = 250_000 in 1..=10_000_000,
        /// The milliseconds of work that an attempt must have for the limits to be sharpened before it.
        sharpening_from: u64 = 2000 in 0..=100_000,
        /// Before an attempt with up to nine tests, the limits get one part in this many of its work.
        sharpening_share: u64 = 3 in 1..=1000,
        /// The same with more tests.
        high_sharpening_share: u64 = 10 in 1..=1000,
        /// The number of tests of a model. A state with two more is first tried as a loose one.
        model_level: Budget = 8 in 2..=9,
        /// A model and its children are loose if their loads lie this far below the boundary.
        loose_slack: f32 = 0.005 in -0.5..=0.5,
        /// The number of cuts of a model that are enlarged and tried.
        model_cuts: u32 = 3 in 1..=16,
        /// A cut of a model is annealed again if a child is this much heavier than it looked.
        model_tolerance: f32 = 0.004 in 0.0..=0.1,
        /// The milliseconds of work for a child of a loose state that has as many tests as a model.
        scaled_leaf_work: u64 = 200 in 1..=10_000,
    }
}

impl Parameters {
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
