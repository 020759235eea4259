//! The caller's means to end a solver's work.

use std::sync::Arc;

use crate::leftovers::Leftovers;
use crate::{Context, Error};

/// Is told of a solver's effort since its last report, and says whether it may go on. Effort is counted in
/// operations and not by a clock, in units of about a nanosecond.
pub type Meter<'a> = dyn FnMut(u64) -> bool + 'a;

/// Polled while a solver works. Once it returns true, it always does.
#[derive(Clone)]
pub struct StopSignal {
    is_raised: Arc<dyn Fn() -> bool + Send + Sync>,
    /// Where the work lists its files and outside programs, for a caller that cannot wait for it to hear the
    /// signal. By default the signal has a list of its own.
    pub leftovers: Leftovers,
}

impl StopSignal {
    /// A signal that asks `is_raised`, from whichever thread a solver runs on.
    pub fn new(is_raised: impl Fn() -> bool + Send + Sync + 'static) -> StopSignal {
        StopSignal { is_raised: Arc::new(is_raised), leftovers: Leftovers::default() }
    }

    /// The same signal with the caller's list of leftovers.
    pub fn listing_in(self, leftovers: &Leftovers) -> StopSignal {
        StopSignal { leftovers: leftovers.clone(), ..self }
    }

    /// The signal that ends the calls of a context.
    pub fn of(context: &Context) -> StopSignal {
        context.stop.clone()
    }

    /// Fails with [`Error::Stopped`] once the signal is raised.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if (self.is_raised)() { Err(Error::Stopped) } else { Ok(()) }
    }
}

/// A signal that is never raised.
impl Default for StopSignal {
    fn default() -> StopSignal {
        StopSignal::new(|| false)
    }
}
