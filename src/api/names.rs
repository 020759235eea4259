//! Names for the items of a state.

use itertools::Itertools;

use super::error::{Error, Result};
use super::state::State;
use crate::formats::words::{counted, excerpt};

impl State {
    /// The same state with a name for each item, which its certificates and the exports of its strategies use.
    ///
    /// ```
    /// let state = "K3".parse::<qgt::State>()?.with_names(["Ada", "Bo", "Cy"])?;
    /// let strategy = qgt::Prover::new(qgt::Options::default())?.strategy(&state, None)?;
    /// assert_eq!(strategy.names().unwrap()[1], "Bo");
    /// assert!(state.with_names(["Ada", "Bo", "Bo"]).is_err());
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn with_names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Result<State> {
        let names = Vec::from_iter(names.into_iter().map(Into::<String>::into));
        let fault = if names.len() as u64 != self.items() {
            let (state, items) = (excerpt(&self.to_string()), counted(self.items(), "item"));
            Some(format!("{state} has {items}, and the list has {}", counted(names.len(), "name")))
        } else if let Some(item) = names.iter().position(String::is_empty) {
            Some(format!("the name of item {item} is empty"))
        } else {
            names.iter().duplicates().next().map(|name| format!("two items are called `{}`", excerpt(name)))
        };
        fault.map_or(Ok(State { names, ..self }), |fault| Err(Error::Input(fault)))
    }
}
