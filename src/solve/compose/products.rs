//! Which bicliques are products of frontier cells, and which cliques follow from those.

use std::cmp::Reverse;
use std::collections::HashMap;

use itertools::Itertools;
use qgt_engine::model::{Budget, Part, words};
use qgt_engine::proof::Subject;
use qgt_engine::search::{Frontier, MAX_SEARCHED_BUDGET};

use crate::certify::Claim;
use crate::formats::notation::{MAX_WRITTEN_BUDGET, MAX_WRITTEN_SHORE};

/// A biclique that one level should solve. Its shores multiply those of other factors in order.
#[derive(Clone, Copy, Debug)]
pub struct Factor {
    /// The level.
    pub budget: Budget,
    /// In the order of the product, so the first may be the smaller.
    pub shores: [u32; 2],
}

/// A dynamic program over the products of some factors.
pub struct Products {
    /// Every cell in both orders, highest level first.
    factors: Vec<Factor>,
    /// For each budget, the largest clique with a known strategy.
    cliques: Vec<u32>,
    /// For each budget, the greatest mass of a product.
    heaviest: Vec<f64>,
    /// For a budget and a second shore: the largest first shore, and one factor of that product.
    widest: HashMap<(Budget, u32), (u32, Factor)>,
}

impl Products {
    /// `frontiers` starts at level 1. The `known` strategies for single parts are further factors, and those
    /// for cliques are further starting points.
    pub fn new<'a>(frontiers: &[Frontier], known: impl Iterator<Item = &'a Claim>) -> Products {
        let (mut cells, mut cliques) = (Vec::new(), vec![2; MAX_WRITTEN_BUDGET as usize + 1]);
        for (budget, frontier) in (1..).zip(frontiers) {
            cells.extend(frontier.0.iter().map(|&cell| (budget, cell)));
        }
        for &Claim { budget, ref subject, .. } in
            known.filter(|claim| claim.subject.mass() <= words(claim.budget))
        {
            if let Subject::Clique(items) = *subject {
                cliques[budget as usize] = items.max(cliques[budget as usize]);
            } else if let Some(cell) = subject.single_part().filter(|_| budget <= MAX_SEARCHED_BUDGET)
                && !cell.is_star()
                && !cells.iter().any(|&(level, other)| level <= budget && cell.fits_in(other))
            {
                cells.push((budget, cell));
            }
        }
        let cells = cells.into_iter().flat_map(|(budget, cell)| {
            [[cell.n, cell.m], [cell.m, cell.n]]
                .into_iter()
                .dedup()
                .map(move |shores| Factor { budget, shores })
        });
        let mass = |factor: &Factor| factor.shores[0] * factor.shores[1];
        let factors = cells.sorted_by_key(|factor| Reverse((factor.budget, mass(factor)))).collect_vec();
        let mut heaviest = vec![1.0];
        for budget in 1..=MAX_WRITTEN_BUDGET {
            let best =
                factors.iter().dedup_by(|a, b| a.budget == b.budget).filter(|factor| factor.budget <= budget);
            let masses =
                best.map(|factor| f64::from(mass(factor)) * heaviest[(budget - factor.budget) as usize]);
            heaviest.push(masses.fold(1.0, f64::max));
        }
        Products { factors, cliques, heaviest, widest: HashMap::new() }
    }

    /// The products of these strategies and of binary search alone.
    pub fn of_strategies<'a>(known: impl Iterator<Item = &'a Claim>) -> Products {
        Products::new(&[Frontier(vec![Part { n: 2, m: 1 }])], known)
    }

    /// The largest n, up to the limit on shores, such that n:`other` is inside a product of this budget.
    pub fn width(&mut self, budget: Budget, other: u32) -> u32 {
        if other == 1 {
            return star(budget);
        } else if let Some(&(width, _)) = self.widest.get(&(budget, other)) {
            return width;
        }
        let mut best = (0, Factor { budget, shores: [0, 0] });
        for index in self.factors.partition_point(|factor| factor.budget > budget)..self.factors.len() {
            let factor = self.factors[index];
            let (rest, blocks) = (budget - factor.budget, other.div_ceil(factor.shores[1]));
            let times = |width: u32| width.saturating_mul(factor.shores[0]).min(MAX_WRITTEN_SHORE);
            let ceiling = star(rest).min((self.heaviest[rest as usize] / f64::from(blocks)) as u32);
            if times(ceiling) > best.0 {
                let width = times(self.width(rest, blocks));
                best = if width > best.0 { (width, factor) } else { best };
            }
        }
        self.widest.insert((budget, other), best);
        best.0
    }

    /// Whether `part` is inside a product of this budget.
    pub fn holds(&mut self, part: Part, budget: Budget) -> bool {
        part.mass() as f64 <= self.heaviest[budget as usize] && part.n <= self.width(budget, part.m)
    }

    /// Factors whose product holds `part`, each as small as the others allow. The highest levels shrink
    /// first, since they cost the most to prove. Requires `holds`.
    pub fn factorise(&mut self, part: Part, mut budget: Budget) -> Vec<Factor> {
        let (mut factors, mut other) = (Vec::new(), part.m);
        while other > 1 {
            self.width(budget, other);
            let (_, factor) = self.widest[&(budget, other)];
            (budget, other) = (budget - factor.budget, other.div_ceil(factor.shores[1]));
            factors.push(factor);
        }
        factors.sort_by_key(|factor| Reverse(factor.budget));
        factors.push(Factor { budget, shores: [star(budget), 1] });
        for index in 0..factors.len() {
            for (side, needed) in [part.n, part.m].into_iter().enumerate() {
                factors[index].shores[side] = 1;
                factors[index].shores[side] =
                    factors.iter().fold(needed, |left, factor| left.div_ceil(factor.shores[side]));
            }
        }
        factors
    }

    /// The largest clique that first tests with products as mixed children reach in `budget`.
    pub fn clique(&mut self, budget: Budget) -> u32 {
        (0..budget).fold(2, |items, below| match items {
            MAX_WRITTEN_SHORE.. => items,
            _ => (items + self.width(below, items).min(items)).max(self.cliques[below as usize + 1]),
        })
    }

    /// A small first test for K`items` whose children are all in reach. Requires `items <= clique(budget)`,
    /// and that no known strategy serves.
    pub fn first_test(&mut self, items: u32, budget: Budget) -> u32 {
        let (mut low, mut high) = (items.div_ceil(2), self.clique(budget - 1).min(items - 1));
        while low < high {
            let middle = low.midpoint(high);
            match self.holds(Part { n: middle, m: items - middle }, budget - 1) {
                true => high = middle,
                false => low = middle + 1,
            }
        }
        high
    }
}

/// The widest star, up to the limit on shores.
fn star(budget: Budget) -> u32 {
    1 << budget.min(MAX_WRITTEN_SHORE.ilog2())
}
