use std::collections::BTreeSet;

use super::*;
use crate::model::CHILD_OF_PIECE;

type Cut = Vec<(u32, u32)>;

/// What every hint depends on: the three children, up to exchanging the pure ones.
fn class(state: &[Part], cut: &Cut) -> [Vec<Part>; 3] {
    let mut children = [const { Vec::new() }; 3];
    for (part, &(a, b)) in state.iter().zip(cut) {
        part.pieces(a, b).into_iter().zip(CHILD_OF_PIECE).for_each(|(piece, j)| children[j].push(piece));
    }
    children.iter_mut().for_each(|child| child.sort());
    children.clone().min([2, 1, 0].map(|j| children[j].clone()))
}

fn is_kept(state: &[Part], cut: &Cut) -> bool {
    let first_run = state.iter().take_while(|&&part| part == state[0]).count();
    state.iter().zip(cut).all(|(&part, &option)| is_oriented(part, option))
        && (1..cut.len()).all(|i| state[i - 1] != state[i] || may_follow(cut[i - 1], cut[i]))
        && cut[..first_run].iter().all(|&option| may_accompany(state[0], cut[0], option))
}

#[test]
fn the_restrictions_lose_no_class_of_cuts() {
    let parts = [(1, 1), (2, 1), (2, 2), (3, 2), (3, 3)].map(|(n, m)| Part { n, m });
    let states = parts.iter().flat_map(|&x| parts.map(|y| parts.map(|z| [x, y, z]))).flatten();
    for state in states.map(Vec::from).chain(parts[..3].iter().map(|&part| vec![part; 5])) {
        let mut cuts = vec![Cut::new()];
        for part in &state {
            let options = (0..=part.n).flat_map(|a| (0..=part.m).map(move |b| (a, b)));
            cuts = options
                .flat_map(|option| cuts.iter().map(move |cut| [&cut[..], &[option]].concat()))
                .collect();
        }
        let classes = |cuts: &[Cut]| cuts.iter().map(|cut| class(&state, cut)).collect::<BTreeSet<_>>();
        let kept: Vec<_> = cuts.iter().filter(|cut| is_kept(&state, cut)).cloned().collect();
        assert_eq!(classes(&kept), classes(&cuts), "{state:?}");
        assert!(kept.len() < cuts.len());
    }
}
