//! One first test, with what it leaves.

use std::fmt;
use std::sync::Arc;

use qgt_engine::model::Outcome;
use qgt_engine::proof::{Conclusion, Subject, Test};
use serde::Serialize;

use super::outcome::Certificate;
use super::state::State;
use crate::explain::{ShownTest, first_test, pooled_names};
use crate::formats::count::Count;
use crate::formats::notation::Population;
use crate::formats::tested::Tested;

/// A first test of a state. It displays as the command line writes it: `9:3,4:4` takes 9 and 3 items from the
/// shores of the first part, and 4 and 4 from those of the second. Parts are in the order in which the
/// [`State`] displays. On a clique it is a number of items, and on a graph a list of vertices.
///
/// ```
/// let mut prover = qgt::Prover::new(qgt::Options::default())?;
/// let cut = &prover.cuts(&"2:2".parse()?, 2)?.answer.cuts[0];
/// assert_eq!((cut.to_string(), cut.picks(), cut.pooled()), ("1:0".to_owned(), vec![(1, 0)], 1));
/// assert_eq!(cut.children().map(|child| child.to_string()), ["2:1", "2:1", "0:0"]);
/// # Ok::<(), qgt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cut {
    /// The number of symmetric tests that this one stands for, in a list that has one test of each class.
    pub size: Option<Count>,
    /// For a rejected test, an answer whose child is not solvable: 0, 1 or 2.
    pub fails: Option<u8>,
    /// The names of the pooled vertices, if they have names.
    pub(super) names: Vec<String>,
    pub(super) subject: Arc<Subject>,
    pub(super) test: Test,
}

impl Cut {
    /// Requires a subject in canonical order, and a test that suits it.
    pub(super) fn new(subject: &Arc<Subject>, test: Test) -> Cut {
        Cut { size: None, fails: None, names: Vec::new(), subject: subject.clone(), test }
    }

    /// The first test of the last strategy that a certificate claims.
    pub(super) fn first_of(Certificate(proof): &Certificate) -> Option<Cut> {
        let certificate = proof.steps_at_hand();
        let Tested { subject, test } =
            certificate.conclusions.iter().rev().find_map(|concluded| match concluded {
                Conclusion::Claim(id) => first_test(certificate, *id),
                _ => None,
            })?;
        Some(Cut { names: pooled_names(certificate, &test), ..Cut::new(&Arc::new(subject), test) })
    }

    /// For each part, the items taken from its larger shore and from its smaller. A clique or a graph has no
    /// parts. The example of [`Cut`] uses it.
    pub fn picks(&self) -> Vec<(u32, u32)> {
        match &self.test {
            Test::Cut(picks) => picks.iter().map(|pick| (pick.a, pick.b)).collect(),
            Test::Items(_) | Test::Vertices(_) => Vec::new(),
        }
    }

    /// The number of items in the pool. The example of [`Cut`] uses it.
    pub fn pooled(&self) -> u64 {
        match &self.test {
            Test::Cut(picks) => picks.iter().map(|pick| u64::from(pick.a + pick.b)).sum(),
            Test::Items(taken) => u64::from(*taken),
            Test::Vertices(vertices) => vertices.len() as u64,
        }
    }

    /// What the answers 0, 1 and 2 leave. The example of [`Cut`] uses it.
    pub fn children(&self) -> [State; 3] {
        Outcome::ALL.map(|outcome| Population::from(&self.subject.child(&self.test, outcome)).into())
    }
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.test.fmt(f)
    }
}

impl Serialize for Cut {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Fields<'a> {
            #[serde(flatten)]
            shown: ShownTest,
            #[serde(skip_serializing_if = "Option::is_none")]
            size: Option<&'a Count>,
            #[serde(skip_serializing_if = "Option::is_none")]
            fails: Option<u8>,
        }
        let shown = ShownTest { names: self.names.clone(), ..ShownTest::of(&self.subject, &self.test) };
        Fields { shown, size: self.size.as_ref(), fails: self.fails }.serialize(serializer)
    }
}
