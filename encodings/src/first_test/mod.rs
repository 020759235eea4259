//! The `cut` and `ilp` encodings. They choose only the first test; the caller decides its children and
//! answers a bad choice with more constraints.
//!
//! | File | Job |
//! | --- | --- |
//! | `problem`, `finder` | What is asked, and the trait that answers. |
//! | `choices` | The exact constraints, and the options that they leave open. |
//! | `cut`, `ilp` | A whole cut in one call of a SAT solver, or of an integer program over counts. |
//! | `dive`, `sieve` | A cut part by part, with the sums propagated between calls. |
//! | `lazy`, `relaxed` | Those calls, for a SAT solver and for an integer program. |
//! | `written` | LP and OPB text for other tools. |

mod choices;
mod cut;
mod dive;
mod finder;
mod ilp;
mod lazy;
mod problem;
mod relaxed;
mod sieve;
mod written;

pub use cut::SatFinder;
pub use finder::{CutFinder, Next};
pub use ilp::IlpFinder;
pub use problem::{Constraint, Nogood, Problem};
pub use written::Rows;

use choices::Choices;
use dive::Dive;
use lazy::LazyFormula;
use relaxed::Relaxation;

use crate::Context;
pub use crate::stop::Meter;

/// Equal parts are counted if that saves at least this many parts, and at least half of them.
const PARTS_SAVED_BY_COUNTING: usize = 8;

/// The fastest finder of the `cut` encoding for the context's back end.
pub fn sat_finder(problem: Problem, context: &Context) -> Box<dyn CutFinder + '_> {
    if context.backend.takes_rows() {
        return Box::new(IlpFinder::by_options(problem, context));
    } else if !context.backend.is_incremental() {
        return Box::new(SatFinder::new(problem, context));
    }
    let formula = LazyFormula::new(&problem, context);
    Box::new(Dive::new(formula, Choices::new(problem, context.switches.symmetry)))
}

/// The fastest finder of the `ilp` encoding for these parts.
pub fn ilp_finder(problem: Problem, context: &Context) -> Box<dyn CutFinder + '_> {
    let choices = Choices::new(problem, context.switches.symmetry);
    let runs = choices.counted_runs().len();
    if context.backend.takes_programs() || choices.open.len() - runs >= runs.max(PARTS_SAVED_BY_COUNTING) {
        return Box::new(IlpFinder::new(choices.problem, context));
    }
    Box::new(Dive::new(Relaxation::new(context), choices))
}
