//! The model, price functions and search behind `qgt`. Internal: use the `qgt` crate for a stable API.
//!
//! Nothing here is trusted. Every result is a step in a [`proof::Ledger`], for the verifier to check.

pub mod control;
pub mod model;
pub mod prices;
pub mod proof;
pub mod search;
mod simd;
// TUNING
#[macro_export]
macro_rules! knob {
    ($n:literal, $d:expr) => {{
        static V: std::sync::LazyLock<f64> =
            std::sync::LazyLock::new(|| std::env::var($n).map_or($d as f64, |v| v.parse().unwrap()));
        *V
    }};
}
pub static STATS: [[std::sync::atomic::AtomicU64; 24]; 14] =
    [const { [const { std::sync::atomic::AtomicU64::new(0) }; 24] }; 14];
pub fn stat(level: u32, which: usize, amount: u64) {
    STATS[level as usize][which].fetch_add(amount, std::sync::atomic::Ordering::Relaxed);
}
pub fn dump() {
    let names = [
        "lp", "lp_us", "lp_work", "terms", "learn", "supp", "funcs", "gain", "nodelp", "lpref", "enum",
        "dfs", "leaf", "yes", "no", "hints", "inlp", "inref", "open", "lanes",
    ];
    for name in ["k"].iter().chain(&names) {
        eprint!("{name:>9}");
    }
    eprintln!();
    for (k, row) in STATS.iter().enumerate().rev() {
        let row = row.each_ref().map(|x| x.load(std::sync::atomic::Ordering::Relaxed));
        if row.iter().any(|&x| x > 0) {
            eprint!("{k:9}");
            for i in 0..names.len() {
                eprint!(
                    "{:9}",
                    match i {
                        1 | 2 => row[i] / 1000,
                        3 => row[3] / row[0].max(1),
                        5 | 7 => row[i] / row[4].max(1),
                        15 => row[i] / row[14].max(1),
                        19 => row[i] / row[10].max(1),
                        _ => row[i],
                    }
                );
            }
            eprintln!();
        }
    }
}
