//! Work for many machines. A *campaign* is a directory of the jobs for a frontier or one question.
//!
//! Plans and job files only steer, and receipts only record. A verdict needs the verifier to accept every
//! proof that it rests on.
//!
//! | Files | Job |
//! | --- | --- |
//! | `merge`, `recheck`, `estimate` | What the results add up to, whether they hold, and their cost. |
//! | `status`, `survey` | Which jobs are still needed, by what the files say. |
//! | `split`, `pieces` | Making jobs, from a question or from a job that was too long. |
//! | `work`, `leave` | Running one job, and the files that it leaves. |
//! | `campaign`, `plan`, `job`, `lemmas` | The directory and its files. |
//! | `tree`, `verdicts` | The open tests of a question, and the verdicts that close them. |

pub mod campaign;
pub mod estimate;
pub mod job;
pub mod leave;
pub mod lemmas;
pub mod merge;
pub mod pieces;
mod plan;
pub mod recheck;
pub mod split;
pub mod status;
pub mod survey;
#[cfg(test)]
mod tests;
mod tree;
mod verdicts;
pub mod work;
