//! What a certificate says that it proves, and what it takes as given. Skimming a file for this is
//! hundreds of times faster than verifying it, and nothing found here is believed.

use qgt_engine::proof::StepId;

use super::Claim;
use super::read::{Parsed, for_each_record, parse_claim};
use super::repeats::{MAX_BULKY_PARTS, bulk, too_bulky};

/// Skims a file's bytes, plain or compressed, and returns the number of its steps. The error names the line
/// and the cause.
///
/// `offers` gets the steps that other files may rely on: those on a clique or a single part, and those claimed.
/// Claims with more repeated parts than a file may have are left out.
pub fn skim(bytes: &[u8], offers: &mut Vec<(StepId, Claim)>, givens: &mut Vec<Claim>) -> Parsed<usize> {
    // By step, the text of a statement that is offered only if a later record claims it.
    let mut unclaimed: Vec<Option<Box<str>>> = Vec::new();
    let mut room = MAX_BULKY_PARTS;
    let mut has_room_for = |statement: &str| {
        let left = room.checked_sub(bulk(statement, statement.len()));
        left.map(|left| room = left).is_some()
    };
    for_each_record(bytes, |record, _| {
        let mut tokens = record.split_ascii_whitespace();
        match [(); 5].map(|()| tokens.next().unwrap_or_default()) {
            ["claim", number, ..] => {
                let index = number.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
                if let Some(index) = index
                    && let Some(statement) = unclaimed.get_mut(index).and_then(Option::take)
                    && has_room_for(&statement)
                {
                    offers.push((StepId(index as u32), parse_claim(&statement)?));
                }
            }
            ["end", ..] => return Ok(true),
            ["names" | "limits" | "frontier" | "threshold" | "good", ..] => {}
            [_, "price", ..] => unclaimed.push(None),
            [_, kind, budget, subject, rule] => {
                let (id, statement) = (StepId(unclaimed.len() as u32), [kind, budget, subject].join(" "));
                let is_always_offered = !subject.contains([',', '^', 'G', '-']);
                if rule == "given" && !has_room_for(&statement) {
                    return Err(too_bulky());
                } else if rule == "given" {
                    givens.push(parse_claim(&statement)?);
                } else if is_always_offered {
                    offers.push((id, parse_claim(&statement)?));
                }
                unclaimed.push((rule != "given" && !is_always_offered).then(|| statement.into()));
            }
        }
        Ok(false)
    })?;
    Ok(unclaimed.len())
}
