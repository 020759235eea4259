use fastrand::Rng;

use super::*;
use crate::cuts::shares::BLOCK;

/// The choices that are left by dropping with each block in turn, one inequality at a time and with no overflow.
/// Or else the position of the block that leaves no cut.
fn narrowed(open: &[Open], cut: &[u32], blocks: &[&[Shares]]) -> Result<Vec<Vec<u32>>, usize> {
    let mut left: Vec<_> = open.iter().map(|run| run.choices.clone()).collect();
    for (at, block) in blocks.iter().enumerate() {
        let mut before = Vec::new();
        while left != before {
            before = left.clone();
            for lane in 0..BLOCK {
                let share = |&choice: &u32| u32::from(block[choice as usize].0[lane]);
                let least = left.iter().map(|run| run.iter().map(share).min());
                let least: Vec<_> = least.collect::<Option<_>>().ok_or(at)?;
                let rest: u32 = open.iter().zip(&least).map(|(run, least)| run.parts * least).sum();
                let total = cut.iter().map(share).sum::<u32>() + rest;
                for (run, least) in left.iter_mut().zip(least) {
                    run.retain(|choice| total - least + share(choice) <= SLACK.into());
                }
            }
        }
    }
    Ok(left)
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
            let mut blocks = Vec::from_iter(blocks.iter().map(Vec::as_slice));
            rng.shuffle(&mut blocks[1..]);
            blocks.truncate(rng.usize(1..=blocks.len()));
            let expected = narrowed(&open, &cut, &blocks);
            // Floors that are out of date may keep more choices, but never fewer.
            let mut outdated = open.clone();
            if narrow(&mut outdated, &cut, &blocks, Stop(&|| false)).unwrap().is_some() {
                assert!(expected.is_err());
            }
            for (run, needed) in outdated.iter().zip(expected.iter().flatten()) {
                assert!(needed.iter().all(|choice| run.choices.contains(choice)));
            }
            open.iter_mut().for_each(|run| raise_floor(run, blocks[0]));
            let ended_at = narrow(&mut open, &cut, &blocks, Stop(&|| false)).unwrap();
            let left = open.iter().map(|run| run.choices.clone()).collect();
            assert_eq!(ended_at.map_or(Ok(left), Err), expected);
            outcomes[usize::from(ended_at.is_none())] += 1;
            if ended_at.is_some() {
                break;
            }
            let choice = *rng.choice(open[0].choices()).unwrap();
            cut.push(choice);
            open[0].parts -= 1;
            open[0].retain(|&later| later >= choice);
            open.retain(|run| run.parts > 0);
        }
    }
    assert!(outcomes.iter().all(|&count| count > 500), "too few cases of one outcome: {outcomes:?}");
}
