//! Refuted states, each turned into the set of cuts that put it in one child.
//!
//! A child holds a refuted state if the pieces of each part hold their share of it, the part's *demand*.
//! So a nogood is a set of options for each part, and rules out the cuts that stay inside all those sets.

use itertools::Itertools;

use super::board::Board;
use crate::model::{Outcome, Part, Pick, fits_inside, injection};
use crate::proof::StepId;
use crate::simd::vectorised;

/// For each part, what its pieces in the child must hold for the child to hold `refuted`, as it does
/// under `cut`.
pub fn demands(parts: &[Part], cut: &[Pick], outcome: Outcome, refuted: &[Part]) -> Vec<Vec<Part>> {
    let pieces = |index: usize| {
        cut[index].pieces(parts[index], outcome).into_iter().flatten().map(move |piece| (index, piece))
    };
    let (sources, pieces): (Vec<usize>, Vec<Part>) = (0..parts.len()).flat_map(pieces).unzip();
    let mut demands = vec![Vec::new(); parts.len()];
    let hosts = injection(refuted, &pieces).expect("the child holds its refutation");
    for (&part, host) in refuted.iter().zip(hosts) {
        demands[sources[host]].push(part);
    }
    demands
}

/// Whether the pieces that `pick` leaves of `part` in this child hold `demand`.
pub fn meets(demand: &[Part], part: Part, pick: Pick, outcome: Outcome) -> bool {
    let holds = |piece: Option<Part>, wanted: Part| piece.is_some_and(|piece| wanted.fits_in(piece));
    let [first, second] = pick.pieces(part, outcome);
    match *demand {
        [] => true,
        [wanted] => holds(first, wanted) || holds(second, wanted),
        _ => first.zip(second).is_some_and(|(first, second)| fits_inside(demand, &[first, second])),
    }
}

vectorised! {
    /// Sets `bit` for each pick that [`meets`] the demand. The usual cases have loops without a branch.
    fn mark[_simd](met: &mut [u64], bit: u64, demand: &[Part], part: Part, picks: &[Pick], outcome: Outcome) {
        let options = met.iter_mut().zip(picks);
        match (demand, outcome) {
            ([], _) => options.for_each(|(met, _)| *met |= bit),
            (&[wanted], Outcome::Zero | Outcome::Two) => {
                for (met, &Pick { a, b }) in options {
                    let (a, b) = if outcome == Outcome::Two { (a, b) } else { (part.n - a, part.m - b) };
                    *met |= if (a.max(b) >= wanted.n) & (a.min(b) >= wanted.m) { bit } else { 0 };
                }
            }
            _ => {
                for (met, &pick) in options {
                    *met |= if meets(demand, part, pick, outcome) { bit } else { 0 };
                }
            }
        }
    }
}

/// Sixty-four nogoods, one to a bit.
struct Word {
    /// By option: the nogoods that it goes along with.
    met: Vec<u64>,
    /// By number of chosen parts: the nogoods that demand nothing of the rest.
    settled: Vec<u64>,
    /// By number of chosen parts: the nogoods that the present choices go along with.
    alive: Vec<u64>,
    /// The nogoods that have ruled out a cut.
    blamed: u64,
}

/// The nogoods of one enumeration, which follow its choices depth by depth.
#[derive(Default)]
pub struct Nogoods {
    words: Vec<Word>,
    steps: Vec<StepId>,
    /// By number of chosen parts: the words that have a nogood alive, in order. In the others, `alive` is stale.
    live: Vec<Vec<u32>>,
}

impl Nogoods {
    /// The number of nogoods.
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// Adds a nogood that the present cut meets.
    pub fn add(
        &mut self,
        board: &Board,
        parts: &[Part],
        outcome: Outcome,
        demands: &[Vec<Part>],
        step: StepId,
    ) {
        let (index, bit) = (self.steps.len() / 64, 1 << (self.steps.len() % 64));
        if index == self.words.len() {
            let by_depth = vec![0; parts.len() + 1];
            self.words.push(Word {
                met: vec![0; board.picks.len()],
                settled: by_depth.clone(),
                alive: by_depth,
                blamed: 0,
            });
        }
        let word = &mut self.words[index];
        for (position, (&part, demand)) in parts.iter().zip(demands).enumerate() {
            let options = board.all.range(position);
            mark(&mut word.met[options.clone()], bit, demand, part, &board.picks[options], outcome);
        }
        let depth = demands.iter().rposition(|demand| !demand.is_empty()).map_or(0, |last| last + 1);
        word.settled[depth..].iter_mut().for_each(|settled| *settled |= bit);
        self.live.resize(parts.len() + 1, Vec::new());
        for (alive, live) in word.alive.iter_mut().zip(&mut self.live) {
            if live.last() != Some(&(index as u32)) {
                live.push(index as u32);
                *alive = 0;
            }
            *alive |= bit;
        }
        word.blamed |= bit;
        self.steps.push(step);
    }

    /// Lets the part at `depth` take `option`, unless that completes a nogood.
    pub fn choose(&mut self, depth: usize, option: u32) -> bool {
        let Some([live, next]) = self.live.get_mut(depth..depth + 2) else { return true };
        next.clear();
        live.iter().all(|&index| {
            let word = &mut self.words[index as usize];
            word.alive[depth + 1] = word.alive[depth] & word.met[option as usize];
            if word.alive[depth + 1] == 0 {
                return true;
            }
            next.push(index);
            let completed = word.alive[depth + 1] & word.settled[depth + 1];
            // One nogood is enough for the proof: the lowest, unless one is blamed already.
            if completed & word.blamed == 0 {
                word.blamed |= completed & completed.wrapping_neg();
            }
            completed == 0
        })
    }

    /// Whether a nogood from number `since` on is completed by the first `depth` choices.
    pub fn rule_out(&self, depth: usize, since: usize) -> bool {
        let recent = self.live[depth].iter().rev().take_while(|&&index| index as usize >= since / 64);
        recent
            .map(|&index| &self.words[index as usize])
            .any(|word| word.alive[depth] & word.settled[depth] != 0)
    }

    /// Starts a new attempt at a proof.
    pub fn forget_blame(&mut self) {
        self.words.iter_mut().for_each(|word| word.blamed = 0);
    }

    /// The refutations that have ruled out a cut.
    pub fn blamed(&self) -> impl Iterator<Item = StepId> {
        let blamed = |&(index, _): &(usize, &StepId)| self.words[index / 64].blamed >> (index % 64) & 1 == 1;
        self.steps.iter().enumerate().filter(blamed).map(|(_, &step)| step).sorted().dedup()
    }
}
