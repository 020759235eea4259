//! The largest sizes accepted. They keep every sum within its integer type and every allocation bounded.

use crate::rejection::{Checked, ensure};

pub const BUDGET: u32 = 64;
pub const SHORE: u32 = 1 << 24;
pub const PARTS: u32 = 1 << 16;
pub const PRICED_LEVEL: u32 = 12;
pub const PRICED_SHORE: u32 = 4096;
pub const CUT_PARTS: u64 = 1024;
pub const SUBSET_VERTICES: usize = 64;
pub const LINE_BYTES: usize = 64 << 20;
pub const FILE_BYTES: u64 = 8 << 30;

/// An allowance of memory for one purpose, charged before or just after each allocation.
pub struct Memory {
    purpose: &'static str,
    gibibytes: u64,
    used: u64,
}

impl Memory {
    pub const RECORDS: Self = Self { purpose: "the records", gibibytes: 4, used: 0 };
    pub const TABLES: Self = Self { purpose: "the price tables of one level", gibibytes: 8, used: 0 };
    pub const OPTIONS: Self = Self { purpose: "the options of this step", gibibytes: 2, used: 0 };

    pub fn charge(&mut self, count: usize, bytes_each: usize) -> Checked {
        self.used = self.used.saturating_add((count as u64).saturating_mul(bytes_each as u64));
        let Self { purpose, gibibytes, used } = *self;
        ensure!(used <= gibibytes << 30, TooLarge, "{purpose} need more than {gibibytes} GiB");
        Ok(())
    }
}
