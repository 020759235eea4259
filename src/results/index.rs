//! The index of a folder of certificates: a [`Catalog`] as a short text. That of `certs/` is built in.
//!
//! ```text
//! qgt-index 1
//! file stored 14003 coq clique-328.cert.zst
//! yes 11 K328
//! ```
//!
//! A `file` line has the kind of proof, the bytes needed to check it, its further checkers or `-`, and its
//! name. Its statements follow.

use itertools::Itertools;
use qgt_engine::proof::Subject;

use super::catalog::{Catalog, Entry, Proof, Standing, VERIFIER};
use crate::certify::Claim;
use crate::formats::receipt;

const HEADER: &str = "qgt-index 1";

/// `scripts/check-certs.sh` writes it, and checks it against the files.
const OF_CERTS: &str = include_str!("../../certs/INDEX.txt");

impl Catalog {
    /// What `certs/` held when the program was built. The verifier had accepted all of it.
    pub fn built_in() -> Catalog {
        let mut entries = parse(OF_CERTS).expect("a test reads the built-in index");
        for entry in &mut entries {
            entry.name.insert_str(0, "certs/");
            entry.standing.checkers.insert(VERIFIER.to_owned());
        }
        Catalog::new(entries)
    }

    /// The catalog that an index describes.
    #[cfg(any(fuzzing, test))]
    pub fn from_index(text: &str) -> Option<Catalog> {
        parse(text).map(Catalog::new)
    }

    /// The text of the index. It leaves out each statement that adds nothing to those before it.
    pub fn index(&self) -> String {
        let mut text = format!("{HEADER}\n");
        let mut listed: Vec<(&Claim, &Standing)> = Vec::new();
        for Entry { name, standing, bytes, offers } in self.entries() {
            let proof = if standing.proof == Proof::Stored { "stored" } else { "receipt" };
            let checkers = standing.checkers.iter().map(String::as_str).pad_using(1, |_| "-").join(",");
            text += &format!("file {proof} {bytes} {checkers} {name}\n");
            let claims = offers.claims().filter(|claim| is_worth_listing(claim, standing));
            for claim in claims.sorted_by_key(|claim| strength(claim)) {
                if !listed.iter().any(|(earlier, better)| replaces(earlier, claim) && better.covers(standing))
                {
                    let answer = if claim.solvable { "yes" } else { "no" };
                    text += &format!("{answer} {} {}\n", claim.budget, claim.subject);
                    listed.push((claim, standing));
                }
            }
        }
        text
    }
}

/// Nobody can ask about a graph, and the unions that receipts claim are the thousands of tasks of a campaign.
fn is_worth_listing(claim: &Claim, standing: &Standing) -> bool {
    match &claim.subject {
        Subject::Clique(_) => true,
        Subject::Parts(parts) => parts.len() == 1 || parts.len() > 1 && standing.proof == Proof::Stored,
        Subject::Graph(_) => false,
    }
}

/// Within a budget, a statement comes before those that it implies.
fn strength(claim: &Claim) -> (u32, bool, i128, u64) {
    let mass = claim.subject.mass() as i128;
    (claim.budget, !claim.solvable, if claim.solvable { -mass } else { mass }, claim.subject.vertices())
}

/// A table lists the cells that statements of its own budget and kind bound, so only those replace another.
fn replaces(earlier: &Claim, claim: &Claim) -> bool {
    let is_clique = |claim: &Claim| matches!(claim.subject, Subject::Clique(_));
    let is_alike = is_clique(earlier) == is_clique(claim)
        && earlier.subject.single_part().is_some() == claim.subject.single_part().is_some();
    earlier.budget == claim.budget && is_alike && earlier.implies(claim)
}

/// Only the built-in index is ever read, and a test reads that, so a fault needs no message.
fn parse(text: &str) -> Option<Vec<Entry>> {
    let mut entries: Vec<Entry> = Vec::new();
    for line in text.strip_prefix(HEADER)?.lines().skip(1) {
        let Some(fields) = line.strip_prefix("file ") else {
            entries.last_mut()?.offers.add(receipt::statements(line).ok()?.pop()?, ());
            continue;
        };
        let (word @ ("stored" | "receipt"), bytes, checkers, name) = fields.splitn(4, ' ').collect_tuple()?
        else {
            return None;
        };
        let proof = if word == "stored" { Proof::Stored } else { Proof::NotStored };
        let checkers = checkers.split(',').filter(|&name| name != "-").map(str::to_owned).collect();
        let (name, standing, bytes) = (name.to_owned(), Standing { proof, checkers }, bytes.parse().ok()?);
        entries.push(Entry { name, standing, bytes, offers: Default::default() });
    }
    Some(entries)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use qgt_engine::model::Part;

    use super::*;

    fn claim(random: &mut Rng) -> Claim {
        let part = |random: &mut Rng| Part::new(random.u32(1..9), random.u32(1..9)).unwrap();
        let subject = match random.u8(..4) {
            0 => Subject::Clique(random.u32(2..16)),
            _ => part(random).into(),
        };
        Claim { solvable: random.bool(), budget: random.u32(2..5), subject }
    }

    #[test]
    fn the_built_in_index_and_a_released_one_are_as_they_would_be_written() {
        for text in [OF_CERTS, include_str!("../../tests/fixtures/release-2/files/INDEX.txt")] {
            assert_eq!(Catalog::new(parse(text).unwrap()).index(), text);
        }
    }

    #[test]
    fn an_index_gives_every_claim_the_standing_and_the_file_that_all_the_statements_give() {
        let mut random = Rng::with_seed(5);
        let mut backed = 0;
        for _ in 0..100 {
            let entry = |bytes| {
                let proof = [Proof::Stored, Proof::NotStored][random.usize(..2)];
                let checkers = ["a", "b"].into_iter().filter(|_| random.bool()).map(str::to_owned).collect();
                let offers = (0..8).map(|_| claim(&mut random)).collect();
                Entry { name: format!("file {bytes}"), standing: Standing { proof, checkers }, bytes, offers }
            };
            let whole = Catalog::new((0..5).map(entry).collect());
            let indexed = Catalog::new(parse(&whole.index()).unwrap());
            for claim in (0..20).map(|_| claim(&mut random)) {
                let [expected, found] = [&whole, &indexed].map(|catalog| {
                    catalog.backing(&claim).map(|backing| (backing.standing, backing.sources))
                });
                assert_eq!(found, expected, "{claim}");
                backed += usize::from(found.is_some());
            }
        }
        assert!((500..1990).contains(&backed), "{backed}");
    }
}
