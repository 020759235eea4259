//! Changing a parameter of the search from the library.

use std::fmt::Display;

use super::error::{Error, Result};
use crate::run::RunOptions;

impl RunOptions {
    /// Sets a parameter of the search, as `-C KEY=VALUE` does. `qgt options` lists the keys, which may change
    /// between releases. No setting can change a verdict.
    ///
    /// ```
    /// let mut options = qgt::Options::default();
    /// options.set("annealing", false)?;
    /// assert!(options.set("later-rounds", 0).is_err());
    /// let outcome = qgt::Prover::new(options)?.solve(&"4:3^12".parse()?, 6)?;
    /// assert_eq!(outcome.statistics.mechanisms["annealing"], 0);
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn set(&mut self, key: &str, value: impl Display) -> Result<()> {
        self.parameters.set(key, &value.to_string()).map_err(Error::Input)
    }
}
