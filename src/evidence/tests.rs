//! The formulas of real steps, against the verifier.

use std::fs;
use std::path::Path;

use qgt_encodings::{Context, StopSignal, escape};
use qgt_engine::control::Control;
use qgt_engine::prices::WEIGHT_TOTAL;
use qgt_engine::proof::{Certificate, Conclusion, Hint, Ledger, Refutation, Step, StepId, Subject};

use super::manifest::{Entry, Row, Tie};
use super::tables::{self, Tables};
use super::{Chain, Rule, hints};
use crate::formats::certificate;

/// Whether the formula of a `cuts` step has a model.
fn is_satisfiable(certificate: &Certificate, id: StepId) -> bool {
    let Step::Unsolvable { subject: Subject::Parts(parts), by: Refutation::Cuts(written), .. } =
        &certificate.steps[id.index()]
    else {
        panic!("not a `cuts` step")
    };
    let (control, mut tables) = (Control::default(), None);
    for level in tables::plan(certificate, &[id]) {
        tables = Some(Tables::new(certificate, level, tables.as_ref(), &control).unwrap());
    }
    let hints = hints::of_cuts(certificate, parts, written, &tables.unwrap(), &control).unwrap();
    let walked = escape::by_drat(&hints, &mut Vec::new(), &StopSignal::default()).unwrap();
    Context::default().solve(&walked.formula.formula).unwrap().is_some()
}

#[test]
fn with_one_hint_changed_a_formula_is_satisfiable_exactly_if_the_verifier_finds_a_cut() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("certs/frontier-6.cert.zst");
    let whole = certificate::read(&fs::read(path).unwrap()).unwrap();
    let ledger = Ledger::default();
    ledger.import(&whole);
    let mut random = fastrand::Rng::with_seed(5);
    let (mut holding, mut failing) = (0, 0);
    for id in Chain::new(&whole).unwrap().steps(&[Rule::Cuts]).repeat(3) {
        let mut changed = ledger.certificate(vec![Conclusion::Claim(id)]);
        let Conclusion::Claim(id) = changed.conclusions[0] else { panic!("not a claim") };
        let Step::Unsolvable { by: Refutation::Cuts(hints), .. } = &mut changed.steps[id.index()] else {
            panic!("not a `cuts` step")
        };
        let Some(position) = random.choice(0..hints.len()) else { continue };
        // Drop the hint, or write it out with a little less weight.
        let weight = WEIGHT_TOTAL - random.u32(..WEIGHT_TOTAL / 16);
        hints.extend(match hints.clone().remove(position) {
            Hint::Mixed(id) => Some(Hint::Inequality(Box::new([vec![], vec![(weight, id)], vec![]]))),
            Hint::Pure(id) => Some(Hint::Inequality(Box::new([vec![(weight, id)], vec![], vec![]]))),
            _ => None,
        });
        hints.remove(position);

        let verified = qgt_verifier::verify(&certificate::to_bytes(&changed, None).unwrap()[..], &|| false);
        let rejection = verified.err().map(|rejection| rejection.to_string());
        assert!(rejection.as_ref().is_none_or(|cause| cause.contains("is not covered")), "{rejection:?}");
        assert_eq!(is_satisfiable(&changed, id), rejection.is_some(), "{:?}", changed.steps[id.index()]);
        *(if rejection.is_some() { &mut failing } else { &mut holding }) += 1;
    }
    assert!(holding > 20 && failing > 20, "{holding} hold, {failing} fail");
}

#[test]
fn a_row_is_read_back_and_no_torn_one_passes_for_it() {
    let dead_end = Tie { certificate: 0xc0ffee, step: None, relies_on: Vec::new() };
    let needed = Tie { step: Some(StepId(11)), relies_on: vec![StepId(0), StepId(4)], ..dead_end };
    for tie in [Some(needed), Some(dead_end), None] {
        let [name, state, encoding, checked] = ["000001-k3", "5:3,2:1^2", "cut", "rate"].map(str::to_owned);
        let entry = Entry { name, state, budget: 3, encoding, tie };
        let row = Row { entry, variables: 7, clauses: 20, proof_bytes: 2, checked, checksum: 0xfedc_ba98 };
        let line = row.line();
        assert_eq!(Row::parse(&line).as_ref(), Some(&row));
        assert!((0..line.len() - 1).all(|length| Row::parse(&line[..length]).as_ref() != Some(&row)));
        assert_eq!(Row::parse(&format!("../{line}")), None);
    }
}
