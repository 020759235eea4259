//! What a run's time and its limit are measured in.

use std::sync::Arc;
use std::time::{Duration, Instant};

use cpu_time::ProcessTime;
use qgt_encodings::outside_cpu_time;
use qgt_engine::control::{Control, Stop};
use serde::Serialize;

use crate::error::Result;
use crate::run::Ticker;

/// How often a limit on processor time is looked at.
const POLL_PERIOD: Duration = Duration::from_millis(20);

/// The time that counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Clock {
    /// The time that passes.
    Wall,
    /// The processor time of all threads of this process and of the outside solvers that it runs, which other
    /// programs hardly change. A solver's time counts once it has ended.
    Cpu,
}

impl Clock {
    /// Starts at zero. The result tells the time since.
    pub fn start(self) -> impl Fn() -> Duration + Copy + Send + use<> {
        let (wall, own, outside) = (Instant::now(), ProcessTime::now(), outside_cpu_time());
        move || {
            if self == Clock::Wall { wall.elapsed() } else { own.elapsed() + (outside_cpu_time() - outside) }
        }
    }

    /// What its seconds are called.
    pub fn unit(self) -> &'static str {
        match self {
            Clock::Wall => "s",
            Clock::Cpu => "CPU s",
        }
    }

    /// Stops a run once the processor time passes `limit`, for as long as the result lives. A run has its own
    /// deadline for the wall clock.
    pub fn enforce(
        self,
        elapsed: impl Fn() -> Duration + Send + 'static,
        limit: Duration,
        control: Arc<Control>,
    ) -> Result<Option<Ticker>> {
        let check = move || {
            if elapsed() > limit {
                control.stop(Stop::TimeLimit);
            }
        };
        (self == Clock::Cpu).then(|| Ticker::start(POLL_PERIOD, check)).transpose()
    }
}
