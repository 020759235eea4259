//! The tabulated price functions of one level, and mixes and inequalities over them.

use std::collections::HashMap;

use multiversion::multiversion;

use super::region::Region;
use super::{FULL_PRICE, FULL_WEIGHT};
use crate::certificate::{Id, Mix};
use crate::model::CHILD_OF_PIECE;
use crate::rejection::{Checked, Stop};

/// A value for each cell of a [`Region`], up to some row.
pub type Table = Box<[u32]>;

/// What the steps one level up are evaluated from.
pub struct Tables {
    /// The parts that every table here is indexed by.
    pub region: Region,
    /// The table of each function that is in use.
    pub functions: HashMap<Id, Table>,
    /// The mixes P and M of the `split` steps one level up that refutations cite.
    pub splits: HashMap<Id, [Table; 2]>,
}

/// One side of an inequality: a mix, ready to be evaluated.
#[derive(Clone)]
pub enum Side<'a> {
    /// The empty mix.
    Zero,
    /// One table with the weight D.
    Whole(&'a [u32]),
    /// One table with the weight D/2.
    Half(&'a [u32]),
    /// Any weights, each with its table.
    Terms(Vec<(u32, &'a [u32])>),
}

/// A side for each of the three children.
pub struct Inequality<'a>([Side<'a>; 3]);

impl Side<'_> {
    #[inline(always)]
    fn value(&self, cell: u32) -> u32 {
        match self {
            Self::Zero => 0,
            Self::Whole(table) => table[cell as usize],
            Self::Half(table) => table[cell as usize] / 2,
            Self::Terms(terms) => {
                let products = terms.iter().map(|&(w, table)| u64::from(w) * u64::from(table[cell as usize]));
                (products.sum::<u64>() / u64::from(FULL_WEIGHT)) as u32
            }
        }
    }

    /// Adds the value on each cell to the sum at the same position.
    #[inline(always)]
    fn add_values(&self, cells: &[u32], sums: &mut [u32]) {
        let pairs = sums.iter_mut().zip(cells);
        match self {
            Self::Zero => {}
            Self::Whole(table) => pairs.for_each(|(sum, &cell)| *sum += table[cell as usize]),
            Self::Half(table) => pairs.for_each(|(sum, &cell)| *sum += table[cell as usize] / 2),
            Self::Terms(_) => pairs.for_each(|(sum, &cell)| *sum += self.value(cell)),
        }
    }
}

impl Inequality<'_> {
    /// The [`value`](Self::value) on many options. Each list of `cells` holds one piece of every option.
    #[inline(always)]
    pub fn values(&self, cells: &[Vec<u32>; 4], values: &mut Vec<u32>) {
        values.clear();
        values.resize(cells[0].len(), 0);
        for (cells, child) in cells.iter().zip(CHILD_OF_PIECE) {
            self.0[child].add_values(cells, values);
        }
        for value in values {
            *value = (*value).min(FULL_PRICE + 1);
        }
    }

    /// The value on the option whose pieces have these cells.
    #[inline(always)]
    pub fn value(&self, cells: [u32; 4]) -> u32 {
        let [x0, x1, x2] = &self.0;
        (x0.value(cells[0]) + x1.value(cells[1]) + x1.value(cells[2]) + x2.value(cells[3]))
            .min(FULL_PRICE + 1)
    }
}

impl Tables {
    /// `X0/X1/X2` and its mirror.
    pub fn written(&self, mixes: &[Mix; 3]) -> [Inequality<'_>; 2] {
        let side = |mix: &Mix| Side::Terms(mix.iter().map(|(w, id)| (*w, &self.functions[id][..])).collect());
        [[0, 1, 2], [2, 1, 0]].map(|order| Inequality(order.map(|j| side(&mixes[j]))))
    }

    /// The hint `sID`.
    pub fn split(&self, id: Id) -> Inequality<'_> {
        let [pure, mixed] = &self.splits[&id];
        Inequality([Side::Whole(pure), Side::Whole(mixed), Side::Whole(pure)])
    }

    /// The hint `mID`.
    pub fn mixed(&self, id: Id) -> Inequality<'_> {
        Inequality([Side::Zero, Side::Whole(&self.functions[&id]), Side::Zero])
    }

    /// The hint `pID`.
    pub fn pure(&self, id: Id) -> [Inequality<'_>; 3] {
        use Side::{Half, Whole, Zero};
        let f = &self.functions[&id];
        [[Whole(f), Zero, Zero], [Zero, Zero, Whole(f)], [Half(f), Zero, Half(f)]].map(Inequality)
    }

    /// The values of a mix up to row `rows`.
    pub fn mix(&self, mix: &Mix, rows: u32, stop: Stop) -> Checked<Table> {
        let mut sums = vec![0; self.region.len(rows)];
        for (weight, id) in mix {
            stop.poll()?;
            add_multiple(&mut sums, *weight, &self.functions[id]);
        }
        Ok(sums.iter().map(|sum| (sum / u64::from(FULL_WEIGHT)) as u32).collect())
    }
}

/// The weights of a mix add up to at most D, so nothing wraps.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn add_multiple(sums: &mut [u64], weight: u32, table: &[u32]) {
    for (sum, &value) in sums.iter_mut().zip(table) {
        *sum = sum.wrapping_add(u64::from(weight).wrapping_mul(value.into()));
    }
}
