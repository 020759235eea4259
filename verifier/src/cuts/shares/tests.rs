use fastrand::Rng;

use super::*;
use crate::prices::FULL_PRICE;

#[test]
fn shares_are_rounded_down() {
    let mut rng = Rng::with_seed(1);
    for bits in (0..=28).cycle().take(2000) {
        let slack = rng.u32(..=FULL_PRICE >> bits);
        let excesses = [0, 1, slack, slack + 1, rng.u32(..=slack), rng.u32(..=FULL_PRICE), FULL_PRICE + 1];
        let mut block = [Shares::all(0); 7];
        fill_lane(&mut block, 5, &mut excesses.clone(), slack);
        for (shares, excess) in block.iter().zip(excesses) {
            let exact = u64::from(excess) * (u64::from(SLACK) + 1) / (u64::from(slack) + 1);
            let exact = exact.min(u16::MAX.into());
            assert!((exact.saturating_sub(1)..=exact).contains(&shares.0[5].into()), "{excess} of {slack}");
        }
    }
}

#[test]
fn a_swap_moves_the_shares_of_every_choice() {
    let label = |i: usize, choice: usize| (10 * i + choice) as u16;
    let places = || (0..3 * BLOCK).flat_map(|i| (0..4).map(move |choice| (i, choice)));
    for (i, j) in [(0, 0), (3, 9), (3, 35), (70, 1), (40, 63)] {
        let mut blocks = vec![vec![Shares::all(0); 4]; 3];
        places().for_each(|(at, choice)| blocks[at / BLOCK][choice].0[at % BLOCK] = label(at, choice));
        swap_inequalities(&mut blocks, i, j);
        for (at, choice) in places() {
            let from = if at == i || at == j { i + j - at } else { at };
            assert_eq!(blocks[at / BLOCK][choice].0[at % BLOCK], label(from, choice));
        }
    }
}
