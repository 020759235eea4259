//! How much the engine keeps, and when it lets go.
//!
//! Fitted on: not recorded, except where a constant says otherwise.

use std::time::Duration;

use crate::model::Budget;

/// The time between two measurements of the resident memory.
pub const MEMORY_CHECK_INTERVAL: Duration = Duration::from_millis(20);

/// The resident bytes above which the memos are emptied: half the limit, and a little more than at the
/// last eviction, since the allocator may not have given that memory back.
pub fn eviction_threshold(memory_limit: u64, at_last_eviction: u64) -> u64 {
    (memory_limit / 2).max(at_last_eviction + memory_limit / 32)
}

/// The number of learned functions that the pool of a level holds, if a table has `cells` entries.
pub fn pool_capacity(level: Budget, cells: usize, memory_limit: Option<u64>, pool_size: usize) -> usize {
    // A function takes about 8 bytes a cell, and 2 more in each thread's cache.
    const BYTES_PER_CELL: usize = 12;
    // A limit only ever makes pools smaller, so one that is ample leaves the search as it is without.
    let bytes = (memory_limit.unwrap_or(u64::MAX) / 32).min(256 << 20) as usize;
    let most = if level <= 4 { pool_size.min(512) } else { pool_size };
    (bytes / (BYTES_PER_CELL * cells)).clamp(32, most)
}

/// Whether new limits shorten a level's tables enough, by an eighth, to compute them all again.
pub fn is_worth_repacking(old_cells: usize, new_cells: usize) -> bool {
    new_cells * 8 < old_cells * 7
}
