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

use std::fmt::Write;

use itertools::Itertools;
use qgt_engine::proof::Subject;

use super::catalog::{Catalog, Entry, Proof, Standing, VERIFIER};
use crate::certify::Claim;
use crate::formats::notation;

const HEADER: &str = "qgt-index 1";
const PROOFS: [(Proof, &str); 2] = [(Proof::Stored, "stored"), (Proof::NotStored, "receipt")];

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

    /// The text of the index. It leaves out each statement that adds nothing to those before it.
    pub fn index(&self) -> String {
        let mut text = format!("{HEADER}\n");
        let mut listed: Vec<(&Claim, &Standing)> = Vec::new();
        for Entry { name, standing, bytes, offers } in self.entries() {
            let (_, proof) =
                PROOFS.into_iter().find(|&(proof, _)| proof == standing.proof).expect("both have a word");
            let checkers = if standing.checkers.is_empty() {
                "-".to_owned()
            } else {
                standing.checkers.iter().join(",")
            };
            writeln!(text, "file {proof} {bytes} {checkers} {name}").expect("writing to memory succeeds");
            for claim in offers
                .claims()
                .filter(|claim| is_worth_listing(claim, standing))
                .sorted_by_key(|claim| strength(claim))
            {
                if !listed
                    .iter()
                    .any(|(earlier, as_good)| replaces(earlier, claim) && as_good.covers(standing))
                {
                    let answer = if claim.solvable { "yes" } else { "no" };
                    writeln!(text, "{answer} {} {}", claim.budget, claim.subject)
                        .expect("writing to memory succeeds");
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

fn parse(text: &str) -> Result<Vec<Entry>, String> {
    let mut lines = text.lines();
    if lines.next() != Some(HEADER) {
        return Err(format!("an index starts with `{HEADER}`"));
    }
    let mut entries: Vec<Entry> = Vec::new();
    for line in lines {
        let malformed = || format!("`{line}` is malformed");
        match (line.strip_prefix("file "), entries.last_mut()) {
            (Some(fields), _) => entries.push(parse_file(fields).ok_or_else(malformed)?),
            (None, Some(entry)) => entry.offers.add(parse_claim(line).ok_or_else(malformed)?, ()),
            (None, None) => return Err(format!("`{line}` belongs to no file")),
        }
    }
    Ok(entries)
}

fn parse_claim(line: &str) -> Option<Claim> {
    let (answer @ ("yes" | "no"), budget, subject) = line.split(' ').collect_tuple()? else { return None };
    Some(Claim {
        solvable: answer == "yes",
        budget: budget.parse().ok()?,
        subject: notation::subject(subject).ok()?,
    })
}

fn parse_file(fields: &str) -> Option<Entry> {
    let (word, bytes, checkers, name) = fields.splitn(4, ' ').collect_tuple()?;
    let (proof, _) = PROOFS.into_iter().find(|&(_, known)| known == word)?;
    let checkers = checkers.split(',').filter(|&name| name != "-").map(str::to_owned).collect();
    let standing = Standing { proof, checkers };
    Some(Entry { name: name.to_owned(), standing, bytes: bytes.parse().ok()?, offers: Default::default() })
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
                let proof = PROOFS[random.usize(..2)].0;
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
