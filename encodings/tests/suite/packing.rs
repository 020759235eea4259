use itertools::Itertools;
use qgt_encodings::StopSignal;
use qgt_encodings::packing::{Effort, Packing, pack};

const AMPLE: Effort = Effort { variables: 1000, nodes: 100_000 };

fn fits(widths: &[u32], slots: &[u64], assignment: &[usize]) -> bool {
    let mut load = vec![0; slots.len()];
    widths.iter().zip(assignment).for_each(|(&width, &slot)| load[slot] += u64::from(width));
    widths.len() == assignment.len() && load.iter().zip(slots).all(|(load, slot)| load <= slot)
}

#[test]
fn packing_agrees_with_brute_force() {
    let (mut random, mut by_program, mut impossible) = (fastrand::Rng::with_seed(5), 0, 0);
    for _ in 0..300 {
        let slots = [16, 15, 11];
        let widths = (0..7).map(|_| random.u32(1..11)).collect_vec();
        match pack(&widths, &slots, AMPLE, &StopSignal::default()) {
            Packing::Greedy(assignment) => assert!(fits(&widths, &slots, &assignment)),
            Packing::Solved(assignment) => {
                assert!(fits(&widths, &slots, &assignment));
                by_program += 1;
            }
            Packing::Impossible => {
                let mut assignments = widths.iter().map(|_| 0..slots.len()).multi_cartesian_product();
                assert!(!assignments.any(|assignment| fits(&widths, &slots, &assignment)), "{widths:?}");
                impossible += 1;
            }
            Packing::Unknown => panic!("{widths:?} was left open"),
        }
    }
    assert!(by_program > 0 && impossible > 0);
}

#[test]
fn too_little_effort_is_unknown_and_not_impossible() {
    let (widths, slots) = ([4, 4, 4, 3], [8, 7]);
    let none = Effort { variables: 0, nodes: 0 };
    assert_eq!(pack(&[3, 3, 3, 2, 2, 2], &slots, none, &StopSignal::default()), Packing::Unknown);
    assert!(matches!(pack(&[3, 3, 3, 2, 2, 2], &slots, AMPLE, &StopSignal::default()), Packing::Solved(_)));
    assert!(matches!(pack(&widths, &slots, none, &StopSignal::default()), Packing::Greedy(_)));
}
