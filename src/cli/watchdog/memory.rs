//! The resident memory of the process and its outside solvers, and how fast it grows.

use std::fs;
use std::thread;
use std::time::{Duration, Instant};

use qgt_encodings::leftovers::Leftovers;
use qgt_engine::control::{resident_bytes, resident_bytes_in};

/// The time between two measurements when memory is all but full.
pub const SHORTEST_PAUSE: Duration = Duration::from_micros(250);
/// About the fastest that one core can fill fresh memory, with huge pages.
const BYTES_PER_SECOND: f64 = 8e9;
/// The memory bus keeps more cores than this from filling it any faster.
const MOST_FILLING_CORES: usize = 8;
/// The time between two measurements of the outside solvers, which take several files each.
const SOLVER_PERIOD: Duration = Duration::from_millis(2);
/// Growth counts as recent for one to two of these. A busy system delays a thread about as long.
const GROWTH_PERIOD: Duration = Duration::from_millis(10);

/// Measures this process together with its outside solvers.
pub struct Gauge {
    filling_cores: usize,
    solver_bytes: u64,
    solvers_measured: Instant,
    latest: u64,
    /// The first measurements of the last period of growth, and of this one.
    marks: [u64; 2],
    marked: Instant,
}

impl Gauge {
    /// Takes a first measurement.
    pub fn new() -> Gauge {
        let filling_cores = thread::available_parallelism().map_or(1, usize::from).min(MOST_FILLING_CORES);
        let (latest, now) = (resident_bytes(), Instant::now());
        Gauge {
            filling_cores,
            solver_bytes: 0,
            solvers_measured: now,
            latest,
            marks: [latest; 2],
            marked: now,
        }
    }

    /// The resident bytes. Solvers count only where `/proc` tells of them.
    pub fn resident(&mut self, leftovers: &Leftovers) -> u64 {
        if self.solvers_measured.elapsed() > SOLVER_PERIOD
            && let Some(solvers) = leftovers.solvers()
        {
            self.solver_bytes = solvers.into_iter().map(with_descendants).sum();
            self.solvers_measured = Instant::now();
        }
        self.latest = resident_bytes() + self.solver_bytes;
        if self.marked.elapsed() > GROWTH_PERIOD {
            (self.marks, self.marked) = ([self.marks[1], self.latest], Instant::now());
        }
        self.latest
    }

    /// How many of the bytes last measured came in the moment before.
    pub fn recent_growth(&self) -> u64 {
        self.latest.saturating_sub(self.marks[0])
    }

    /// How long it takes at least to fill so many more bytes.
    pub fn time_to_fill(&self, bytes: u64) -> Duration {
        let seconds = bytes as f64 / (BYTES_PER_SECOND * self.filling_cores as f64);
        Duration::from_secs_f64(seconds).max(SHORTEST_PAUSE)
    }
}

/// A solver may be a script, which starts the process that matters.
fn with_descendants(process: u32) -> u64 {
    let children = fs::read_to_string(format!("/proc/{process}/task/{process}/children")).unwrap_or_default();
    let descendants: u64 = children.split_whitespace().flat_map(str::parse).map(with_descendants).sum();
    resident_bytes_in(&format!("/proc/{process}/status")).unwrap_or(0) + descendants
}
