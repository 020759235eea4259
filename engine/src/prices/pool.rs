//! The price functions of one level: shared in a pool, and scanned from each thread's own cache.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{CAPACITY, Function, Grid, LANES, kernel};
use crate::model::{Outcome, Part};
use crate::proof::{Ledger, Recipe, Step, StepId};

/// The functions of one level that all threads share.
pub struct PricePool {
    /// The parts that the level prices.
    pub grid: Grid,
    /// The `stars` functions, mass first. Every cache keeps them.
    pub basics: Vec<Arc<Function>>,
    /// The most other functions that a cache holds.
    pub capacity: usize,
    latest: Mutex<VecDeque<Arc<Function>>>,
    published: AtomicUsize,
}

impl PricePool {
    /// A pool with no learned function yet.
    pub fn new(grid: Grid, basics: Vec<Arc<Function>>, capacity: usize) -> PricePool {
        PricePool { grid, basics, capacity, latest: Mutex::default(), published: AtomicUsize::new(0) }
    }

    /// The function that prices a part by its mass.
    pub fn mass(&self) -> &Arc<Function> {
        &self.basics[0]
    }

    /// The learned functions, oldest first.
    pub fn latest(&self) -> Vec<Arc<Function>> {
        self.latest.lock().iter().cloned().collect()
    }

    /// Forgets the learned functions. No cache of this pool may be left.
    pub fn clear(&mut self) {
        self.latest.get_mut().clear();
        *self.published.get_mut() = 0;
    }

    /// Adds a function, which pushes the oldest out of a full pool.
    pub fn publish(&self, function: Arc<Function>) {
        let mut latest = self.latest.lock();
        if latest.len() == self.capacity {
            latest.pop_front();
        }
        latest.push_back(function);
        self.published.fetch_add(1, Ordering::Release);
    }
}

/// The functions that one thread found useful lately, stored part by part so that one pass prices a
/// state under all of them.
pub struct PoolCache {
    functions: Vec<Arc<Function>>,
    /// `rows[cell][slot]` is a price as a fraction of the capacity. Each is `row_len` long.
    rows: Vec<Vec<f32>>,
    cells: Vec<usize>,
    slots: FxHashMap<StepId, usize>,
    /// Halved by each sweep of the eviction hand, which takes the first function that has none.
    credit: Vec<u8>,
    hand: usize,
    /// How many of the pool's functions had been published at the last look.
    seen: usize,
    row_len: usize,
}

/// The load and slot of the best function in each vector lane, best first.
pub type Ranking = [(f32, usize); LANES];

impl PoolCache {
    /// A cache that holds the pool's basic functions.
    pub fn new(pool: &PricePool) -> PoolCache {
        let mut cache = PoolCache {
            functions: Vec::new(),
            rows: vec![Vec::new(); pool.grid.table_len()],
            cells: pool.grid.parts().map(|part| pool.grid.cell_of(part)).collect(),
            slots: FxHashMap::default(),
            credit: Vec::new(),
            hand: 0,
            seen: 0,
            row_len: 0,
        };
        pool.basics.iter().for_each(|function| cache.insert(pool, function.clone()));
        cache
    }

    /// Takes in the functions that have been published since the last call.
    pub fn catch_up(&mut self, pool: &PricePool) {
        if pool.published.load(Ordering::Acquire) == self.seen {
            return;
        }
        let fresh: Vec<_> = {
            let latest = pool.latest.lock();
            let published = pool.published.load(Ordering::Acquire);
            let missed = published - std::mem::replace(&mut self.seen, published);
            latest.range(latest.len().saturating_sub(missed)..).cloned().collect()
        };
        fresh.into_iter().for_each(|function| self.insert(pool, function));
    }

    fn insert(&mut self, pool: &PricePool, function: Arc<Function>) {
        let mut slot = self.functions.len();
        if slot < pool.capacity + pool.basics.len() {
            self.functions.push(function.clone());
            self.credit.push(0);
            if slot == self.row_len {
                self.row_len += kernel::STRIP;
                self.cells.iter().for_each(|&cell| self.rows[cell].resize(self.row_len, 0.0));
            }
        } else {
            slot = self.victim(pool.basics.len());
            self.slots.remove(&self.functions[slot].id);
        }
        for &cell in &self.cells {
            self.rows[cell][slot] = function.table[cell] as f32 / CAPACITY as f32;
        }
        self.slots.insert(function.id, slot);
        self.functions[slot] = function;
        self.credit[slot] = 1;
    }

    /// The slot to overwrite, by the clock algorithm. The first `pinned` slots are never taken.
    fn victim(&mut self, pinned: usize) -> usize {
        loop {
            self.hand =
                if self.hand + 1 < self.functions.len() { (self.hand + 1).max(pinned) } else { pinned };
            match &mut self.credit[self.hand] {
                0 => return self.hand,
                credit => *credit /= 2,
            }
        }
    }

    /// Marks a function as useful, so that it stays longer.
    pub fn reward(&mut self, id: StepId) {
        if let Some(&slot) = self.slots.get(&id) {
            self.credit[slot] = self.credit[slot].saturating_add(1);
        }
    }

    /// The function in a slot that a ranking names.
    pub fn function(&self, slot: usize) -> &Arc<Function> {
        &self.functions[slot]
    }

    /// The function of a step, if it is held.
    fn find(&self, id: StepId) -> Option<&Arc<Function>> {
        self.slots.get(&id).map(|&slot| &self.functions[slot])
    }

    /// The held functions that a `split` of the level above is mixed from, each with its child and its weight there.
    /// Those of the mixed child come first, and `Zero` stands for both pure ones.
    pub fn ingredients<'a>(
        &'a self,
        ledger: &'a Ledger,
        split: &Function,
    ) -> impl Iterator<Item = (Outcome, u32, &'a Arc<Function>)> + use<'a> {
        let mixes = match ledger.get(split.id) {
            Step::Price { recipe: Recipe::Split { pure, mixed }, .. } => {
                Some([(Outcome::One, 1, mixed), (Outcome::Zero, 2, pure)])
            }
            _ => None,
        };
        mixes.into_iter().flatten().flat_map(move |(outcome, children, mix)| {
            mix.iter().filter_map(move |&(weight, id)| Some((outcome, children * weight, self.find(id)?)))
        })
    }

    /// The number of functions held.
    pub fn size(&self) -> usize {
        self.functions.len()
    }

    /// Prices a weighted state, whose parts all have cells, under every function.
    pub fn rank(&mut self, pool: &PricePool, state: impl IntoIterator<Item = (Part, f32)>) -> Ranking {
        self.catch_up(pool);
        let rows = state.into_iter().map(|(part, weight)| (weight, &self.rows[pool.grid.cell_of(part)][..]));
        let rows: smallvec::SmallVec<[_; 32]> = rows.collect();
        let last = self.functions.len() - 1;
        let mut ranking = kernel::best_sums(&rows, self.row_len).map(|(load, slot)| (load, last.min(slot)));
        ranking.sort_unstable_by_key(|(score, _)| std::cmp::Reverse(score.to_bits()));
        ranking
    }
}
