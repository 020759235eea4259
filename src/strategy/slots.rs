//! Aigner's strategy for stars that sit in slots of N(k).
//!
//! Slot s of N(k) is as wide as slots ⌊s/2⌋ and s of N(k−1) together. A test sends the first share to
//! a pure outcome, 0 for even s and 2 for odd s, and the second to the mixed outcome.

use std::collections::HashMap;

use qgt_engine::model::stars::slot_runs;
use qgt_engine::model::{Budget, Outcome};

use super::biclique::{Biclique, Split};

/// The test on stars that fit in their slots of N(`budget`). Requires `budget >= 1`.
pub fn test(stars: &[(u64, Biclique)], budget: Budget) -> Vec<Split> {
    let widths: Vec<u128> = slot_runs(budget - 1).map(|(width, _)| width).collect();
    let mut room = HashMap::new();
    let split = |(slot, star): &(u64, Biclique)| {
        let digits = u64::BITS - (slot / 2).leading_zeros();
        let room = room.entry(*slot).or_insert(widths[digits as usize]);
        let leaves = u64::from(star.part().n);
        let pure = u128::from(leaves).min(*room);
        *room -= pure;
        let mut taken = if slot % 2 == 0 { [leaves - pure as u64, 0] } else { [pure as u64, 1] };
        if star.sizes()[0] == 1 {
            taken.reverse();
        }
        Split { whole: star.clone(), taken }
    };
    stars.iter().map(split).collect()
}

/// The slot of N(k−1) for what `outcome` leaves of a star in `slot`.
pub fn after(slot: u64, outcome: Outcome) -> u64 {
    if outcome == Outcome::One { slot } else { slot / 2 }
}
