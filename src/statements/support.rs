//! Which files rest on which, by their statements alone. The rules are those by which the verifier links
//! certificates, but this serves receipts too, and yields no verdict.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use itertools::Itertools;
use qgt_engine::control::{Control, Stop};
use rustc_hash::FxHashMap;

use super::{Outline, Statements};
use crate::formats::certificate::Claim;

/// How some files discharge each other's givens. A file is named by its index among them.
pub struct Support {
    /// The supported files, each after those that it rests on.
    pub order: Vec<usize>,
    /// What the supported files offer, in that order.
    pub offers: Statements<Offer>,
    /// For each file, those that discharge its givens.
    pub sources: Vec<Result<Vec<usize>, Unsupported>>,
}

/// Where a statement is offered.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    /// The file's position in [`Support::order`].
    pub position: usize,
    /// The index among that file's offers.
    pub index: usize,
}

/// The first given of a file that nothing discharges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsupported {
    /// The hypothesis.
    pub given: Claim,
    /// Whether a file does offer it, but lacks support in turn, as every file of a circle does.
    pub is_offered: bool,
}

impl Display for Unsupported {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let reason = match self.is_offered {
            true => "what offers it has an open given too, or they wait for each other in a circle",
            false => "nothing offers it",
        };
        write!(f, "its given that {} is open: {reason}", self.given)
    }
}

impl Support {
    /// Only a file that is itself supported discharges anything, so no circle does. Earlier files are preferred.
    pub fn of<'a>(files: impl IntoIterator<Item = &'a Outline>, control: &Control) -> Result<Support, Stop> {
        Support::among(&Vec::from_iter(files), |_| true, control)
    }

    /// The same if only the chosen files offer anything.
    pub fn among(
        files: &[&Outline],
        is_chosen: impl Fn(usize) -> bool,
        control: &Control,
    ) -> Result<Support, Stop> {
        let offers_of = |file: usize| if is_chosen(file) { &files[file].offers[..] } else { &[] };
        let (mut order, mut offers) = (Vec::new(), Statements::<Offer>::default());
        // For each given, how many offers have been tried, so that none is tried twice, and the file found.
        let mut searches: FxHashMap<&Claim, (usize, Option<usize>)> = FxHashMap::default();
        // For each file that has been tried, its sources or its first open given.
        let mut sources: Vec<Result<Vec<usize>, Option<&Claim>>> = vec![Err(None); files.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for file in sources.iter().positions(Result::is_err).collect_vec() {
                control.check()?;
                let found = files[file].givens.iter().map(|given| {
                    let (tried, source) = searches.entry(given).or_default();
                    let untried = std::mem::replace(tried, offers.claims().len())..*tried;
                    *source = source.or_else(|| Some(order[offers.place_of(given, untried)?.position]));
                    source.ok_or(Some(given))
                });
                sources[file] = found.collect::<Result<BTreeSet<_>, _>>().map(Vec::from_iter);
                if sources[file].is_ok() {
                    for (index, claim) in offers_of(file).iter().enumerate() {
                        offers.add(claim.clone(), Offer { position: order.len(), index });
                    }
                    order.push(file);
                    has_grown = true;
                }
            }
        }
        let waiting: Statements =
            sources.iter().positions(Result::is_err).flat_map(offers_of).cloned().collect();
        let unsupported = |given: Option<&Claim>| {
            let given = given.expect("every file has been tried").clone();
            let is_offered = waiting.place_of(&given, 0..waiting.claims().len()).is_some();
            Unsupported { given, is_offered }
        };
        Ok(Support {
            order,
            offers,
            sources: sources.into_iter().map(|of| of.map_err(unsupported)).collect(),
        })
    }

    /// The files that discharge the givens of this one. There are none if it lacks support.
    pub fn sources_of(&self, file: usize) -> &[usize] {
        self.sources[file].as_deref().unwrap_or_default()
    }
}

/// A file and all that it rests on, directly or through others.
pub fn reached_from<'a>(root: usize, sources_of: impl Fn(usize) -> &'a [usize]) -> BTreeSet<usize> {
    let (mut reached, mut pending) = (BTreeSet::from([root]), vec![root]);
    while let Some(file) = pending.pop() {
        pending.extend(sources_of(file).iter().filter(|&&source| reached.insert(source)));
    }
    reached
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::notation;

    fn no(budget: u32, state: &str) -> Vec<Claim> {
        vec![Claim { solvable: false, budget, subject: notation::subject(state).unwrap() }]
    }

    #[test]
    fn support_follows_implication_in_any_order_and_never_a_circle() {
        let files = [
            (no(6, "K23"), no(5, "13:11")),
            (no(5, "12:11"), no(4, "K9")),
            // A circle, a file that offers its own given, a weaker statement and a smaller budget.
            (no(7, "40:40"), no(7, "50:30")),
            (no(7, "50:30"), no(7, "40:40")),
            (no(8, "K66"), no(8, "K66")),
            (no(1, "K4"), no(5, "11:11")),
            (no(1, "K4"), no(6, "12:11")),
            (no(4, "K9"), Vec::new()),
        ];
        let files = files.map(|(offers, givens)| Outline { offers, givens, ..Outline::default() });
        let support = Support::of(&files, &Control::default()).unwrap();
        assert_eq!(support.order, [7, 1, 0]);
        assert!(reached_from(0, |file| support.sources_of(file)).into_iter().eq([0, 1, 7]));
        let found = support.sources.into_iter().map(|outcome| outcome.map_err(|open| open.is_offered));
        assert_eq!(
            found.collect_vec(),
            [Ok(vec![1]), Ok(vec![7]), Err(true), Err(true), Err(true), Err(false), Err(false), Ok(vec![])]
        );
    }
}
