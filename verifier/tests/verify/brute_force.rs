//! Solvability by trying every test, with nothing but the definition.

use std::collections::HashMap;

use qgt_verifier::{Statement, Subject};

pub type Pair = (u32, u32);

/// The pieces of the option a:b of n:m in each child, larger number first, without dropped pairs.
pub fn pieces((n, m): Pair, (a, b): Pair) -> [Vec<Pair>; 3] {
    let kept =
        |pairs: &[Pair]| pairs.iter().filter(|p| p.0 * p.1 > 0).map(|&(x, y)| (x.max(y), x.min(y))).collect();
    [kept(&[(n - a, m - b)]), kept(&[(a, m - b), (n - a, b)]), kept(&[(a, b)])]
}

pub fn options((n, m): Pair) -> impl Iterator<Item = Pair> {
    (0..=n).flat_map(move |a| (0..=m).map(move |b| (a, b)))
}

#[derive(Default)]
pub struct BruteForce {
    states: HashMap<(Vec<Pair>, u32), bool>,
}

impl BruteForce {
    /// Whether the statement is true, if it is small enough to tell.
    pub fn truth(&mut self, statement: &Statement) -> Option<bool> {
        let k = statement.budget;
        let solvable = match &statement.subject {
            subject if subject.mass() > 3u128.pow(k) => false,
            _ if k > 5 => return None,
            Subject::Clique(n) => self.clique(*n, k),
            Subject::State(runs)
                if runs.iter().map(|run| run.1).sum::<u32>() <= [9, 9, 9, 9, 5, 2][k as usize] =>
            {
                self.state(runs.iter().flat_map(|(p, r)| vec![(p.n, p.m); *r as usize]).collect(), k)
            }
            Subject::Graph(edges) if edges.iter().all(|edge| edge.1 < 8) && k <= 3 => graph(edges, k),
            _ => return None,
        };
        Some(solvable == statement.solvable)
    }

    pub fn clique(&mut self, n: u32, k: u32) -> bool {
        let works = |a| self.clique(a, k - 1) && self.state(vec![(a, n - a)], k - 1);
        n <= 2 || (k > 0 && (n.div_ceil(2)..n).any(works))
    }

    pub fn state(&mut self, mut parts: Vec<Pair>, k: u32) -> bool {
        let mass: u32 = parts.iter().map(|(n, m)| n * m).sum();
        if mass <= 1 || mass > 3u32.pow(k) {
            return mass <= 1;
        }
        parts.sort_unstable_by(|x, y| y.cmp(x));
        let key = (parts, k);
        if let Some(&known) = self.states.get(&key) {
            return known;
        }
        let solvable = self.cut(&key.0, &Default::default(), k - 1);
        self.states.insert(key, solvable);
        solvable
    }

    fn cut(&mut self, parts: &[Pair], children: &[Vec<Pair>; 3], k: u32) -> bool {
        let Some((&part, rest)) = parts.split_first() else { return true };
        options(part).any(|option| {
            let mut grown = pieces(part, option);
            grown.iter_mut().zip(children).for_each(|(child, earlier)| child.extend(earlier));
            grown.iter().all(|child| self.state(child.clone(), k)) && self.cut(rest, &grown, k)
        })
    }
}

fn graph(edges: &[Pair], k: u32) -> bool {
    if edges.len() <= 1 || edges.len() > 3usize.pow(k) {
        return edges.len() <= 1;
    }
    let child = |set: u32, j| {
        Vec::from_iter(edges.iter().copied().filter(|(u, v)| (set >> u & 1) + (set >> v & 1) == j))
    };
    let vertices = edges.iter().map(|edge| edge.1 + 1).max().unwrap();
    (0..1 << vertices).any(|set| (0..3).all(|j| graph(&child(set, j), k - 1)))
}

#[test]
fn knows_the_first_thresholds() {
    let mut brute_force = BruteForce::default();
    for (k, n) in (0..).zip([2, 2, 3, 5, 8]) {
        assert!(brute_force.clique(n, k) && !brute_force.clique(n + 1, k));
    }
}

/// A table that prices one state above C is valid only if the checker's own list omits that state.
#[test]
fn agrees_with_the_list_behind_table() {
    let mut brute_force = BruteForce::default();
    let parts: Vec<Pair> = options((9, 5)).filter(|&(n, m)| n >= m && m >= 1).collect();
    for (k, &part) in (0..=3).flat_map(|k| parts.iter().map(move |part| (k, part))) {
        let most = (1..).take_while(|&r| brute_force.state(vec![part; r], k)).take(6).count() as u32;
        let table =
            |r: u32| format!("price {k} table {}:{}={}; yes 0 - edge", part.0, part.1, (1 << 28) / r + 1);
        assert_eq!(
            crate::verify(crate::certificate(&table(most.max(1)))).is_ok(),
            most == 0,
            "{part:?} in {k}"
        );
        if most < 6 {
            crate::accepts(&table(most + 1));
        }
    }
}
