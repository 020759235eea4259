//! The steps of a proof, as `docs/certificates.md` defines them, and their trimming into a certificate.

mod induction;
mod ledger;
mod sight;
mod step;
mod subject;
mod test;
mod trim;

pub use induction::Induction;
pub use ledger::Ledger;
pub use sight::Sight;
pub(crate) use sight::one_to_a_slot;
pub use step::{
    Conclusion, GoodTests, Hint, Inequality, Mix, Recipe, Refutation, Step, StepId, Strategy, Verdict,
};
pub use subject::{Question, Subject};
pub use test::Test;
pub use trim::{Certificate, Limits};
