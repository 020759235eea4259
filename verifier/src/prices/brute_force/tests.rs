use std::collections::HashSet;

use super::*;

/// Solvability from the definition, with no symmetry and no unit rule.
#[derive(Default)]
struct Naive(HashMap<(State, u32), bool>);

impl Naive {
    fn solvable(&mut self, state: &[Part], k: u32) -> bool {
        if mass(state) <= 1 || mass(state) > capacity(k) {
            return mass(state) <= 1;
        }
        let key = (state.to_vec(), k);
        if let Some(&known) = self.0.get(&key) {
            return known;
        }
        let solvable = self.cut(state, Default::default(), k - 1, &mut HashSet::new());
        *self.0.entry(key).or_insert(solvable)
    }

    fn cut(&mut self, rest: &[Part], children: [State; 3], k: u32, seen: &mut HashSet<[State; 3]>) -> bool {
        if !children.iter().all(|child| self.solvable(child, k)) || !seen.insert(children.clone()) {
            return false;
        }
        let Some((part, rest)) = rest.split_first() else { return true };
        (0..=part.n).flat_map(|a| (0..=part.m).map(move |b| (a, b))).any(|(a, b)| {
            let mut grown = children.clone();
            for (piece, j) in part.pieces(a, b).into_iter().zip(CHILD_OF_PIECE) {
                grown[j].extend((piece.m > 0).then_some(piece));
                grown[j].sort_by(|x, y| y.cmp(x));
            }
            self.cut(rest, grown, k, seen)
        })
    }
}

/// A solvable state that the list missed would make `table` unsound.
#[test]
fn a_listed_state_with_one_more_part_is_listed_exactly_if_solvable() {
    let mut naive = Naive::default();
    for k in 0..=3 {
        let listed: HashSet<&State> = solvable_cores(k).iter().collect();
        assert!(listed.contains(&State::new()));
        for (core, part) in
            listed.iter().flat_map(|core| parts_up_to(capacity(k)).into_iter().map(move |p| (core, p)))
        {
            let state = [&core[..], &[part]].concat();
            if part != UNIT && state.is_sorted_by(|x, y| x >= y) {
                assert_eq!(listed.contains(&state), naive.solvable(&state, k), "{state:?} in {k}");
            }
        }
    }
}
