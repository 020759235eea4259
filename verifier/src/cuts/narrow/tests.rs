use fastrand::Rng;

use super::*;
use crate::cuts::shares::BLOCK;

/// The choices that are left by dropping, with one inequality at a time and no overflow, until nothing changes.
fn narrowed(open: &[Open], cut: &[u32], blocks: &[Vec<Shares>]) -> Option<Vec<Vec<u32>>> {
    let mut left: Vec<_> = open.iter().map(|run| run.choices.clone()).collect();
    loop {
        let before = left.clone();
        for (block, lane) in blocks.iter().flat_map(|block| (0..BLOCK).map(move |lane| (block, lane))) {
            let share = |&choice: &u32| u32::from(block[choice as usize].0[lane]);
            let least: Vec<_> = left.iter().map(|run| run.iter().map(share).min()).collect::<Option<_>>()?;
            let rest: u32 = open.iter().zip(&least).map(|(run, least)| run.parts * least).sum();
            let total = cut.iter().map(share).sum::<u32>() + rest;
            for (run, least) in left.iter_mut().zip(least) {
                run.retain(|choice| total - least + share(choice) <= SLACK.into());
            }
        }
        if left == before {
            return Some(left);
        }
    }
}

#[test]
fn narrowing_drops_what_single_inequalities_drop() {
    let (mut rng, mut outcomes) = (Rng::with_seed(1), [0; 2]);
    for _ in 0..3000 {
        // Sums of these shares often land on `SLACK`, or just above it.
        let rarity = rng.u32(4..120);
        let share = |rng: &mut Rng| match rng.u32(..rarity) {
            0 => *rng.choice(&[1, 16383, 16384, 21844, 21845, 32767, 32768, SLACK, u16::MAX]).unwrap(),
            1 | 2 => rng.u16(..40000),
            _ => 0,
        };
        let mut blocks = vec![vec![Shares::all(0); 50]; rng.usize(1..5)];
        blocks.iter_mut().flatten().flat_map(|shares| &mut shares.0).for_each(|x| *x = share(&mut rng));
        let run = |i: u32| Open::new(rng.u32(1..=2), (10 * i..10 * i + rng.u32(1..=10)).collect());
        let (mut open, mut cut) = (Vec::from_iter((0..5).map(run)), Vec::new());
        // Follow one branch, so that each call starts from what the one before has left.
        while !open.is_empty() {
            let blocks = &blocks[..rng.usize(1..=blocks.len())];
            let expected = narrowed(&open, &cut, blocks);
            let is_left = narrow(&mut open, &cut, blocks, Stop(&|| false)).unwrap();
            assert_eq!(is_left.then(|| open.iter().map(|run| run.choices.clone()).collect()), expected);
            outcomes[usize::from(is_left)] += 1;
            if !is_left {
                break;
            }
            let choice = *rng.choice(open[0].choices()).unwrap();
            cut.push(choice);
            open[0].parts -= 1;
            open[0].choices_mut().retain(|&later| later >= choice);
            open.retain(|run| run.parts > 0);
        }
    }
    assert!(outcomes.iter().all(|&count| count > 500), "too few cases of one outcome: {outcomes:?}");
}
