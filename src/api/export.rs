//! A strategy as data and as pictures. Each is of the whole strategy, whatever has been answered.

use qgt_engine::control::Control;

use super::error::{Error, Result};
use super::strategy::Strategy;
use crate::formats::certificate;
use crate::strategy::draw::adder::{self, AdderCode};
use crate::strategy::draw::map::Map;
use crate::strategy::draw::{html, json, svg};

impl Strategy {
    /// The tree of `qgt export --format json`, with at most `depth` tests on each branch.
    ///
    /// ```
    /// let strategy = qgt::Prover::new(qgt::Options::default())?.strategy(&"K5".parse()?, None)?;
    /// let document: serde_json::Value = serde_json::from_str(&strategy.json(None)?).unwrap();
    /// let pool = Vec::from_iter(strategy.pool().map(|item| item.to_string()));
    /// assert_eq!(document["tree"]["pool"], serde_json::json!(pool));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn json(&self, depth: Option<u32>) -> Result<String> {
        Ok(json::write(&self.playbook, check_depth(depth)?, &Control::default())?)
    }

    /// The drawing of `qgt export --format svg`, with at most `depth` levels.
    ///
    /// ```
    /// let strategy = qgt::Prover::new(qgt::Options::default())?.strategy(&"K13".parse()?, None)?;
    /// assert!(strategy.svg(Some(2))?.contains("K13 in 5 tests"));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn svg(&self, depth: Option<u32>) -> Result<String> {
        Ok(svg::write(&Map::new(&self.playbook, check_depth(depth)?)?))
    }

    /// The offline page of `qgt export --format html`.
    ///
    /// ```
    /// let strategy = qgt::Prover::new(qgt::Options::default())?.strategy(&"K13".parse()?, None)?;
    /// assert!(strategy.html().contains("K13 in 5 tests"));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn html(&self) -> String {
        html::write(&self.playbook)
    }

    /// A strategy for one biclique, as a code for the binary adder channel with feedback.
    ///
    /// ```
    /// let code = qgt::Prover::new(qgt::Options::default())?.strategy(&"7:6".parse()?, Some(4))?.adder_code()?;
    /// let (messages, mut heard) = ([5, 2], String::new());
    /// for _ in 0..code.length {
    ///     let bit = |sender: usize| u8::from(code.encoders[sender][&heard].contains(&messages[sender]));
    ///     let sum = bit(0) + bit(1);
    ///     heard += &sum.to_string();
    /// }
    /// assert_eq!(code.decoder[&heard], messages);
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn adder_code(&self) -> Result<AdderCode> {
        Ok(adder::code(&self.playbook, &Control::default())?)
    }

    /// The text of the certificate that holds the strategy. [`Prover::read_strategy`](crate::Prover::read_strategy)
    /// reads it back.
    ///
    /// ```
    /// let strategy = qgt::Prover::new(qgt::Options::default())?.strategy(&"K13".parse()?, None)?;
    /// assert_eq!(qgt::verify(strategy.certificate()?.as_bytes())?, ["K13 is solvable in 5 tests"]);
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn certificate(&self) -> Result<String> {
        let bytes = certificate::to_bytes(&self.proof, None).map_err(crate::error::Error::failure)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}

fn check_depth(depth: Option<u32>) -> Result<Option<u32>> {
    if depth == Some(0) { Err(Error::Input("the depth is at least 1".to_owned())) } else { Ok(depth) }
}
