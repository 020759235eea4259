//! A clique or a state together with one test on it, as a file gives them.

use qgt_engine::model::{Outcome, Part, Pick, child_parts};
use qgt_engine::proof::{StepId, Strategy, Subject, Test};

use crate::console::counted;
use crate::notation::Problem;

/// The constructors check that the test fits.
pub enum Tested {
    Clique { items: u32, taken: u32 },
    Parts { parts: Vec<Part>, cut: Vec<Pick> },
}

impl Tested {
    pub fn clique(items: u32, taken: u32) -> Result<Tested, String> {
        if taken > items {
            return Err(format!("the test takes {taken} of {}", counted(items, "item")));
        }
        Ok(Tested::Clique { items, taken })
    }

    /// Picks are positional: an empty part has one too, and a part written m:n has its pick written b:a.
    pub fn parts(pairs: &[(u32, u32)], picks: &[(u32, u32)]) -> Result<Tested, String> {
        if pairs.len() != picks.len() {
            let (parts, picks) = (counted(pairs.len(), "part"), counted(picks.len(), "pick"));
            return Err(format!("the state has {parts} and the test has {picks}"));
        }
        let (mut parts, mut cut) = (Vec::new(), Vec::new());
        for (&(n, m), &(a, b)) in pairs.iter().zip(picks) {
            if a > n || b > m {
                return Err(format!("the test takes {a}:{b} from the part {n}:{m}"));
            }
            if let Some(part) = Part::new(n, m) {
                parts.push(part);
                cut.push(if n >= m { Pick { a, b } } else { Pick { a: b, b: a } });
            }
        }
        Ok(Tested::Parts { parts, cut })
    }

    pub fn problem(&self) -> Problem {
        match self {
            Tested::Clique { items, .. } => Problem::Clique(*items),
            Tested::Parts { parts, .. } => Problem::State(parts.iter().copied().collect()),
        }
    }

    pub fn child(&self, outcome: Outcome) -> Problem {
        match (self, outcome) {
            (&Tested::Clique { items, taken }, Outcome::Zero) => Problem::Clique(items - taken),
            (&Tested::Clique { taken, .. }, Outcome::Two) => Problem::Clique(taken),
            (&Tested::Clique { items, taken }, Outcome::One) => {
                Problem::State(Part::new(taken, items - taken).into_iter().collect())
            }
            (Tested::Parts { parts, cut }, _) => Problem::State(child_parts(parts, cut, outcome).collect()),
        }
    }

    /// `children` is indexed by outcome. The empty state has no cut to write, and needs none.
    pub fn step(&self, children: [StepId; 3]) -> (Subject, Strategy) {
        match self {
            &Tested::Clique { items, taken } => {
                (Subject::Clique(items), Strategy::Test { test: Test::Items(taken), children })
            }
            Tested::Parts { parts, .. } if parts.is_empty() => (Subject::Parts(Vec::new()), Strategy::Edge),
            Tested::Parts { parts, cut } => {
                (Subject::Parts(parts.clone()), Strategy::Test { test: Test::Cut(cut.clone()), children })
            }
        }
    }
}
