//! `qgt plan`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use parking_lot::Mutex;

use super::options::Cold;
use super::outcome::built_in_note;
use super::{Options, Report, watchdog};
use crate::api::outcome::Outcome;
use crate::api::plan::Plan;
use crate::api::state::State;
use crate::error::{Exit, Result};
use crate::formats::notation::MAX_WRITTEN_SHORE;
use crate::formats::words::counted;

/// Find a good strategy for N items or a biclique within seconds, and a lower bound on the number of tests
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt plan 1000
  qgt plan 600:400
  qgt plan 1000000 --cert million.cert && qgt play million.cert")]
pub struct Args {
    /// The number of items, of which exactly two are defective, or a state such as 600:400 or K600,400
    #[arg(value_name = "N", value_parser = population, allow_negative_numbers = true)]
    state: State,

    /// Write the strategy and the lower bound here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,

    #[command(flatten)]
    cold: Cold,
}

/// Also reads `K1000`, `1_000` and `1,000`. With a K a comma means a biclique.
fn population(text: &str) -> Result<State, String> {
    let is_state = text.contains([':', '(', '{']) || text.contains(['K', 'k']) && text.contains(',');
    if is_state {
        return text.parse().map_err(|error: crate::Error| error.to_string());
    }
    let groups: Vec<&str> = text.trim().split([',', '_', ' ']).collect();
    let digits = match groups[..] {
        [only] => only.strip_prefix(['K', 'k']).unwrap_or(only).to_owned(),
        _ if groups[1..].iter().all(|group| group.len() == 3) => groups.concat(),
        _ => String::new(),
    };
    let items = digits.parse().ok().filter(|items| (2..=MAX_WRITTEN_SHORE).contains(items));
    let clique = items.and_then(|items: u32| format!("K{items}").parse().ok());
    clique.ok_or_else(|| format!("the number of items must be a whole number from 2 to {MAX_WRITTEN_SHORE}"))
}

/// The plan, or the best that was verified if the work does not heed a stop in time.
fn plan(args: &Args, options: &Options) -> Result<Outcome<Plan>> {
    let started = Instant::now();
    let mut prover = options.with_built_in(!args.cold.cold).prover(args.cert.as_deref())?;
    let fallback: Arc<Mutex<Option<Outcome<Plan>>>> = Arc::default();
    let (state, best) = (args.state.clone(), fallback.clone());
    let work = move || {
        let keep = |plan: &Outcome<Plan>| *best.lock() = plan.k.map(|_| plan.clone());
        Ok(prover.plan_in_stages(&state, keep)?)
    };
    if let Some(plan) = watchdog::unless_overdue(&options.for_run(), work, || fallback.lock().is_some())? {
        return Ok(plan);
    }
    let mut plan = fallback.lock().take().expect("there was a fallback, and a later one is no worse");
    plan.answer.stopped_early = options.supervisor.stop_requested().map(|stop| stop.to_string());
    plan.statistics.seconds = started.elapsed().as_secs_f64();
    plan.save_plan(args.cert.as_deref()).map(|()| plan)
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let plan = plan(args, options)?;
    let (lower, mut notes) = (plan.bounds.lower, Vec::new());
    let method = plan.method.map(|method| format!("lower bound: {}, by {method}", counted(lower, "test")));
    if let Some(upper) = plan.k {
        notes.push(format!("strategy: at most {} for {} items", counted(upper, "test"), args.state.items()));
        notes.extend(method);
        notes.push(match upper - lower {
            0 => "the bounds meet: the strategy is optimal".to_owned(),
            gap => format!(
                "the bounds do not meet: the strategy is at most {} above the optimum",
                counted(gap, "test")
            ),
        });
    } else {
        notes.extend(method);
    }
    notes.extend(plan.recorded_lower.map(|recorded| {
        let optimal = if plan.k == Some(recorded) { "; by it the strategy is optimal" } else { "" };
        format!("recorded lower bound: {}, which this run did not verify{optimal}", counted(recorded, "test"))
    }));
    notes.extend(plan.first_pool.map(|pool| format!("first test: pool {}", counted(pool, "item"))));
    notes.extend(built_in_note(&plan.built_in).map(|note| format!("{note}; --cold does without")));
    notes.extend(plan.stopped_early.iter().map(|stop| format!("stopped early: {stop}")));
    Report::of(&plan, notes).print(options)
}
