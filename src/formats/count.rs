//! A whole number of any size, as reports write it.

use std::fmt;

use num_bigint::BigUint;
use serde::ser::{Error, Serialize, Serializer};
use serde_json::value::RawValue;

/// An exact count, which may pass 2^128. It displays in decimal, and JSON text has all its digits.
///
/// ```
/// let mut prover = qgt::Prover::new(qgt::Options::default())?;
/// let count = prover.cuts(&"1:1^9".parse()?, 2)?.answer.count.expect("no limit was set");
/// assert_eq!((count.to_u128(), count.to_string()), (Some(13440), "13440".to_owned()));
/// # Ok::<(), qgt::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Count(pub(crate) BigUint);

impl Count {
    /// The number, unless it is too large. The example of [`Count`] uses it.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(&self.0).ok()
    }

    pub(crate) fn of(number: impl Into<BigUint>) -> Count {
        Count(number.into())
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match u64::try_from(&self.0) {
            Ok(small) => serializer.serialize_u64(small),
            Err(_) => {
                RawValue::from_string(self.to_string()).map_err(S::Error::custom)?.serialize(serializer)
            }
        }
    }
}
