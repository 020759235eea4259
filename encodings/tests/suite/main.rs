//! Each encoding against a brute force, on every linked back end.

mod backends;
mod drat;
mod escape;
mod first_test;
mod packing;
mod whole_tree;

use itertools::iproduct;
use qgt_encodings::{Backend, Context, StopSignal, Switches};

fn linked_backends() -> Vec<Backend> {
    vec![
        Backend::Varisat,
        #[cfg(feature = "cadical")]
        Backend::Cadical,
        #[cfg(feature = "ipasir")]
        Backend::Ipasir,
        #[cfg(feature = "highs")]
        Backend::Highs,
    ]
}

/// Every linked back end under every setting of the switches.
fn contexts() -> Vec<Context> {
    iproduct!(linked_backends(), [true, false], [true, false])
        .map(|(backend, symmetry, prices)| {
            Context::new(backend, Switches { symmetry, prices }, StopSignal::default())
        })
        .collect()
}
