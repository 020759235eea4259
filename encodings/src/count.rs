//! The `count` encoding: a whole strategy for a union of parts, by cut sizes alone.

use itertools::{Itertools, iproduct};

use crate::cnf::{Cnf, Lit, Unary};
use crate::sums::Term;
use crate::{Draft, Error, Model, Pair, Split, Switches, Tree};

const NAME: &str = "count";

/// Upper bounds on the two shores of what is left of a part at one node.
type Piece = [Unary; 2];

/// Upper bounds on what a test takes from the shores of a piece, and on what it leaves.
struct Halves {
    taken: Piece,
    left: Piece,
}

/// The variables of a formula that is satisfiable exactly when the parts are solvable in the budget.
pub struct Formula {
    parts: Vec<Pair>,
    switches: Switches,
    /// The halves of each piece at each inner node. The children of node i are 3i+1, 3i+2 and 3i+3.
    cuts: Vec<Vec<Halves>>,
}

impl Formula {
    /// Encodes the full tree of `budget` tests into an empty draft, unless that takes too many clauses.
    pub fn new(parts: &[Pair], budget: u32, switches: Switches, draft: &mut Draft) -> Result<Formula, Error> {
        if 4usize.saturating_pow(budget).saturating_mul(parts.len().max(1)) > draft.limit / 8 {
            return Err(draft.too_large(NAME));
        }
        let cuts = (0..3usize.pow(budget) / 2).map(|_| vec![]).collect();
        let mut formula = Formula { parts: parts.to_vec(), switches, cuts };
        // One more than the widest solvable shore fails as surely as any larger size.
        let shore = |size: u32| Unary::constant(size.min((1 << budget) + 1) as usize);
        let pieces = parts.iter().map(|&(n, m)| [shore(n), shore(m)]).collect_vec();
        formula.encode_node(draft, 0, &pieces, budget)?;
        draft.pass_on()?;
        Ok(formula)
    }

    /// The strategy that a model describes.
    pub fn decode(&self, model: &Model) -> Tree<Vec<Split>> {
        self.decode_node(model, 0, &self.parts)
    }

    /// Encodes the subtree at `node`, which has `budget` tests left.
    fn encode_node(
        &mut self,
        draft: &mut Draft,
        node: usize,
        pieces: &[Piece],
        budget: u32,
    ) -> Result<(), Error> {
        if budget == 0 || (self.switches.prices && node > 0) {
            Formula::bound_stars(draft, pieces, budget)?;
        }
        if budget == 0 {
            return Ok(());
        }
        let cut: Vec<Halves> =
            pieces.iter().map(|piece| Formula::halve(draft, piece, budget)).try_collect()?;
        if self.switches.symmetry {
            self.break_symmetry(draft.cnf(), node, &cut);
        }
        let children = children_of(cut.iter().map(|halves| (&halves.taken, &halves.left)));
        self.cuts[node] = cut;
        (0..3).try_for_each(|outcome| {
            self.encode_node(draft, 3 * node + 1 + outcome, &children[outcome], budget - 1)
        })
    }

    /// If a piece has an edge, the two halves of each shore cover it. Neither is wider than the children allow.
    fn halve(draft: &mut Draft, piece: &Piece, budget: u32) -> Result<Halves, Error> {
        let cnf = draft.cnf();
        let [taken, left] = [0, 1]
            .map(|_| piece.each_ref().map(|shore| Unary::fresh(cnf, shore.most().min(1 << (budget - 1)))));
        for side in [0, 1] {
            let no_edge = !piece[1 - side].at_least(1);
            for size in 1..=piece[side].most() {
                let smaller = !piece[side].at_least(size);
                // taken + left ≥ size: for each share, either that many are taken or the rest are left.
                for share in 1..=size {
                    cnf.add([
                        no_edge,
                        smaller,
                        taken[side].at_least(share),
                        left[side].at_least(size + 1 - share),
                    ]);
                }
            }
        }
        draft.check(NAME).map(|()| Halves { taken, left })
    }

    /// The star price functions of this level, mass among them. At level 0 they leave at most one edge.
    fn bound_stars(draft: &mut Draft, pieces: &[Piece], level: u32) -> Result<(), Error> {
        // For each piece and each size n:m, a literal that holds if the piece is at least that large.
        let mut sizes = vec![];
        for [first, second] in pieces {
            let both = iproduct!(1..=first.most(), 1..=second.most()).map(|(n, m)| {
                let holds = draft.cnf().fresh();
                draft.cnf().add([!first.at_least(n), !second.at_least(m), holds]);
                (n.max(m), n.min(m), holds)
            });
            sizes.push(both.collect::<Vec<(usize, usize, Lit)>>());
        }
        // One sum for each threshold: the edges of each star beyond it must fit those of N(level).
        let slots = slot_runs(level);
        slots.iter().skip(1).map(|&(width, _)| width).chain([0]).try_for_each(|threshold| {
            let price = |&(n, m, holds): &(usize, usize, Lit)| (m * n.saturating_sub(threshold), holds);
            let terms: Vec<Term> = sizes.iter().map(|sizes| sizes.iter().map(price).collect()).collect();
            let capacity = slots.iter().map(|&(width, count)| count * width.saturating_sub(threshold)).sum();
            draft.at_most(&terms, capacity, NAME)
        })
    }

    /// At every node, picks one of a test and its complement. At the root, where the sizes are known, also
    /// orders the shores of a square part and the cuts of equal parts.
    fn break_symmetry(&self, cnf: &mut Cnf, node: usize, cut: &[Halves]) {
        if let Some(first) = cut.first() {
            first.left[0].require_at_most(cnf, &first.taken[0]);
        }
        if node > 0 {
            return;
        }
        for (index, (&(n, m), halves)) in self.parts.iter().zip(cut).enumerate() {
            if n == m {
                halves.taken[1].require_at_most(cnf, &halves.taken[0]);
            }
            if self.parts.get(index + 1) == Some(&(n, m)) {
                cut[index + 1].taken[0].require_at_most(cnf, &halves.taken[0]);
            }
        }
    }

    /// `pieces` are the true sizes, empty pieces included. The model's sizes are upper bounds on them.
    fn decode_node(&self, model: &Model, node: usize, pieces: &[Pair]) -> Tree<Vec<Split>> {
        if pieces.iter().map(|&(n, m)| u64::from(n) * u64::from(m)).sum::<u64>() <= 1 {
            return Tree::Leaf;
        }
        let split = |(&(n, m), halves): (&Pair, &Halves)| {
            let [a, b] = halves.taken.each_ref().map(|shore| shore.value(model) as u32);
            Split { part: (n, m), taken: (a.min(n), b.min(m)) }
        };
        let mut cut = pieces.iter().zip(&self.cuts[node]).map(split).collect_vec();
        let halves =
            cut.iter().map(|&Split { part: (n, m), taken: (a, b) }| ([a, b], [n - a, m - b])).collect_vec();
        let below = children_of(halves.iter().map(|(taken, left)| (taken, left)));
        let children = [0, 1, 2].map(|outcome| {
            let pieces = below[outcome].iter().map(|&[n, m]| (n, m)).collect_vec();
            self.decode_node(model, 3 * node + 1 + outcome, &pieces)
        });
        cut.retain(|split| split.part.0 > 0 && split.part.1 > 0);
        Tree::Test { test: cut, children: Box::new(children) }
    }
}

/// The pieces of the three children, from the shores taken and left of each piece.
fn children_of<'a, T: Clone + 'a>(cut: impl Iterator<Item = (&'a [T; 2], &'a [T; 2])>) -> [Vec<[T; 2]>; 3] {
    let mut children = [vec![], vec![], vec![]];
    for (taken, left) in cut {
        children[0].push(left.clone());
        children[1].extend([[taken[0].clone(), left[1].clone()], [left[0].clone(), taken[1].clone()]]);
        children[2].push(taken.clone());
    }
    children
}

/// N(level) as runs of `(width, number of slots)`, widest first.
fn slot_runs(level: u32) -> Vec<(usize, usize)> {
    let words_with = |ones: u32| (0..1usize << level).filter(|word| word.count_ones() >= ones).count();
    (0..=level).map(|ones| (words_with(ones), 1 << ones.saturating_sub(1))).collect()
}
