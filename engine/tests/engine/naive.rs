//! Two searches straight from the definition.

use std::collections::HashMap;

use qgt_engine::model::{Budget, Outcome, Part, Pick, State, words};

/// Each edge is a bit set of its two vertices.
pub fn edges_of(state: &State) -> Vec<u32> {
    let (mut edges, mut first) = (Vec::new(), 0);
    for &Part { n, m } in state.parts() {
        edges.extend((0..n).flat_map(|u| (n..n + m).map(move |v| (1 << u | 1 << v) << first)));
        first += n + m;
    }
    edges
}

/// Tries every subset of the vertices.
pub fn by_subsets(edges: &[u32], budget: Budget, memo: &mut HashMap<(Vec<u32>, Budget), bool>) -> bool {
    if edges.len() <= 1 || edges.len() as u128 > words(budget) {
        return edges.len() <= 1;
    }
    if let Some(&known) = memo.get(&(edges.to_vec(), budget)) {
        return known;
    }
    let vertices = edges.iter().fold(0, |all, edge| all | edge);
    let mut subsets = std::iter::successors(Some(vertices), |&set| (set > 0).then(|| (set - 1) & vertices));
    let solvable = subsets.any(|test| {
        let children = [0, 1, 2].map(|outcome| {
            edges.iter().copied().filter(|edge| (edge & test).count_ones() == outcome).collect::<Vec<_>>()
        });
        children.iter().all(|child| child.len() as u128 <= words(budget - 1))
            && children.iter().all(|child| by_subsets(child, budget - 1, memo))
    });
    memo.insert((edges.to_vec(), budget), solvable);
    solvable
}

/// Tries every cut, part by part, and only gives up a prefix whose own child is unsolvable.
#[derive(Default)]
pub struct ByCuts(HashMap<(State, Budget), bool>);

impl ByCuts {
    pub fn solves(&mut self, state: &State, budget: Budget) -> bool {
        if state.mass() <= 1 || state.mass() > words(budget) {
            return state.mass() <= 1;
        }
        if let Some(&known) = self.0.get(&(state.clone(), budget)) {
            return known;
        }
        let solvable = self.extends(state, budget, &mut Vec::new());
        self.0.insert((state.clone(), budget), solvable);
        solvable
    }

    fn extends(&mut self, state: &State, budget: Budget, cut: &mut Vec<Pick>) -> bool {
        let Some(part) = state.parts().get(cut.len()) else { return true };
        (0..=part.n).flat_map(|a| (0..=part.m).map(move |b| Pick { a, b })).any(|pick| {
            cut.push(pick);
            let found =
                Outcome::ALL.iter().all(|&outcome| self.solves(&state.child(cut, outcome), budget - 1))
                    && self.extends(state, budget, cut);
            cut.pop();
            found
        })
    }
}
