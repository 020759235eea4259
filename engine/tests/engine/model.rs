use itertools::Itertools;
use proptest::prelude::*;
use qgt_engine::model::stars::{majorization_violation, slot_widths};
use qgt_engine::model::{fits_inside, words};

use crate::{seeded, state, tight_state};

#[test]
fn the_slots_follow_aigners_recursion() {
    let mut widths = vec![1u128];
    for budget in 0..10 {
        assert_eq!(slot_widths(budget).collect_vec(), widths);
        assert_eq!(widths.iter().sum::<u128>(), words(budget));
        let grown = (0..2 * widths.len()).map(|row| widths[row / 2] + widths.get(row).unwrap_or(&0));
        widths = grown.sorted().rev().collect();
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn majorization_agrees_with_every_prefix(state in tight_state(4, 6)) {
        let stars = state.parts().iter().flat_map(|part| vec![u128::from(part.n); part.m as usize]).sorted().rev().collect_vec();
        let violated = (1..=stars.len()).any(|count| stars[..count].iter().sum::<u128>() > slot_widths(4).take(count).sum());
        prop_assert_eq!(majorization_violation(state.parts(), 4).is_some(), violated);
    }

    #[test]
    fn the_greedy_injection_agrees_with_every_permutation(
        small in prop::collection::vec((1..6u32, 1..6u32), 0..5),
        large in prop::collection::vec((1..8u32, 1..8u32), 0..6),
    ) {
        let (small, large) = (state(&small), state(&large));
        let mut hosts = large.parts().iter().permutations(small.parts().len());
        let fits = hosts.any(|hosts| small.parts().iter().zip(hosts).all(|(part, host)| part.fits_in(*host)));
        prop_assert_eq!(fits_inside(small.parts(), large.parts()), fits);
    }
}
