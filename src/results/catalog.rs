//! Which file says what, and how well each statement is backed.

use std::collections::BTreeSet;
use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use crate::certify::Claim;
use crate::statements::{Statements, is_tabulated};

/// The name under which the project's own verifier is listed among the checkers.
pub const VERIFIER: &str = "qgt-verify";

/// Whether a proof can be checked again. The better comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub enum Proof {
    /// Every step is in a certificate.
    #[serde(rename = "stored")]
    Stored,
    /// Some part was verified and discarded, and only its receipt is left.
    #[serde(rename = "checked, not stored")]
    NotStored,
    /// It rests on a formula from the literature, whose proof is not checked here.
    #[serde(rename = "published")]
    Published,
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Proof::Stored => "stored",
            Proof::NotStored => "checked, not stored",
            Proof::Published => "published",
        })
    }
}

/// How well a statement is backed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Standing {
    /// Whether its proof is stored.
    pub proof: Proof,
    /// The checkers that have accepted a whole proof of it.
    pub checkers: BTreeSet<String>,
}

impl Standing {
    /// The standing of some statements taken together, if there is one.
    pub fn joint<'a>(backings: impl IntoIterator<Item = &'a Backing>) -> Option<Standing> {
        let standings = backings.into_iter().map(|backing| backing.standing.clone());
        standings.reduce(|a, b| Standing { proof: a.proof.max(b.proof), checkers: &a.checkers & &b.checkers })
    }

    /// Whether this is as good as `other` in every way.
    pub fn covers(&self, other: &Standing) -> bool {
        self.proof <= other.proof && self.checkers.is_superset(&other.checkers)
    }
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.checkers.is_empty() {
            true if self.proof == Proof::Published => write!(f, "published; not checked by qgt"),
            true => write!(f, "{}; not known to have passed a checker", self.proof),
            false => write!(f, "{}; passed by {}", self.proof, self.checkers.iter().format(", ")),
        }
    }
}

/// A certificate or a receipt whose givens are all discharged.
#[derive(Clone, Debug)]
pub struct Entry {
    /// What tables call it.
    pub name: String,
    /// That of each of its statements.
    pub standing: Standing,
    /// Its size, with that of all the files that it rests on.
    pub bytes: u64,
    /// What it offers.
    pub offers: Statements,
}

/// What backs one statement.
#[derive(Clone, Debug)]
pub struct Backing {
    /// The best that any file gives it.
    pub standing: Standing,
    /// The file with the proof that is quickest to check, or else a receipt, or the credit for a formula.
    /// A product has the file of each factor. There is at least one.
    pub sources: Vec<String>,
    /// What the sources state, in words.
    pub stated: String,
}

/// The statements of some files.
#[derive(Clone, Debug)]
pub struct Catalog {
    /// Stored proofs first, and the smallest of those first.
    entries: Vec<Entry>,
}

impl Catalog {
    /// The files may come in any order.
    pub fn new(mut entries: Vec<Entry>) -> Catalog {
        entries.sort_by_key(|entry| (entry.standing.proof, entry.bytes, entry.name.clone()));
        Catalog { entries }
    }

    /// The catalog of the files whose names are wanted.
    pub fn only(mut self, is_wanted: impl Fn(&str) -> bool) -> Catalog {
        self.entries.retain(|entry| is_wanted(&entry.name));
        self
    }

    /// The files, best first.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The statements on cliques and single parts whose proofs are at least as good as `worst`.
    pub fn bounds(&self, worst: Proof) -> Statements {
        let entries = self.entries.iter().filter(|entry| entry.standing.proof <= worst);
        let claims = entries.flat_map(|entry| entry.offers.claims());
        claims.filter(|claim| is_tabulated(&claim.subject)).cloned().collect()
    }

    /// What backs a claim, if a statement implies it.
    pub fn backing(&self, claim: &Claim) -> Option<Backing> {
        let mut implying = self.entries.iter().filter_map(|entry| {
            let implying = entry.offers.implying(claim).map(|(stated, _)| stated);
            Some((entry, implying.min_by_key(|stated| stated.budget.abs_diff(claim.budget))?))
        });
        let (best, stated) = implying.next()?;
        let mut standing = best.standing.clone();
        for (other, _) in implying.filter(|(other, _)| other.standing.proof == best.standing.proof) {
            standing.checkers.extend(other.standing.checkers.iter().cloned());
        }
        Some(Backing { standing, sources: vec![best.name.clone()], stated: stated.to_string() })
    }
}
