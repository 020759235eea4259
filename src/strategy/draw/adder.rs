//! A strategy for n:m as a zero-error code for the binary adder channel with feedback.
//!
//! The items of each shore are the messages of one sender, who sends 1 when its message is in the pool. The channel
//! delivers the sum of the two bits, which is the answer to the test. Both senders hear it, so both know the next pool.

use std::collections::BTreeMap;

use qgt_engine::control::Control;
use qgt_engine::model::Outcome;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::formats::words::excerpt;
use crate::strategy::{Item, Playbook, Position};

/// The most pairs of messages.
const MAX_PAIRS: u128 = 1_000_000;
/// The most entries of the encoders. Only a code that is far longer than it has to be comes near.
const MAX_ENTRIES: usize = 4_000_000;

/// A block code by which two senders share the binary adder channel with feedback, and no message is ever mistaken.
///
/// Messages are numbered from 0 for each sender. A word of outputs is a string of the digits 0, 1 and 2.
/// [`Strategy::adder_code`](crate::Strategy::adder_code) has an example.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AdderCode {
    /// How many messages each sender has.
    pub messages: [u32; 2],
    /// How often the channel is used.
    pub length: u32,
    /// The bits that each sender gets through for each use: log₂(messages) / length.
    pub rates: [f64; 2],
    /// Their sum.
    pub sum_rate: f64,
    /// For each sender, and each shorter word that the channel can have delivered, the messages that send 1 next.
    pub encoders: [BTreeMap<String, Vec<u32>>; 2],
    /// For each word of the full length that the channel can deliver, the two messages.
    pub decoder: BTreeMap<String, [u32; 2]>,
}

/// The code of a strategy for one biclique. Its first shore, as it was written, is the first sender's.
pub fn code(playbook: &Playbook, control: &Control) -> Result<AdderCode> {
    let (population, length) = (&playbook.population, playbook.budget);
    let &[(first @ 1.., second @ 1..)] = population.shores() else {
        return Err(Error::input(format!(
            "a code for the adder channel needs a strategy for one biclique n:m, and this one is for {}; \
             in a certificate, --state n:m chooses one",
            excerpt(&population.to_string())
        )));
    };
    if population.mass() > MAX_PAIRS {
        return Err(super::too_large("the code", format_args!("{MAX_PAIRS} pairs of messages")));
    }
    let messages = [first, second];
    // Only 1:1 has a code of length 0, and it carries nothing.
    let rates = messages.map(|count| f64::from(count).log2() / f64::from(length.max(1)));
    let mut code =
        AdderCode { messages, length, rates, sum_rate: rates[0] + rates[1], ..AdderCode::default() };

    let mut pending = vec![(playbook.start(), String::new())];
    while let Some((position, heard)) = pending.pop() {
        control.check()?;
        if code.encoders[0].len() > MAX_ENTRIES {
            return Err(Error::input(format!(
                "each encoder would have more than {MAX_ENTRIES} entries; a smaller --k gives a shorter code"
            )));
        }
        if let Some(pair) = position.pair() {
            code.finish(heard, pair);
            continue;
        }
        code.send(&heard, &position);
        for (outcome, mass) in Outcome::ALL.into_iter().zip(position.masses()) {
            if mass > 0 {
                pending
                    .push((position.after(playbook.steps(), outcome), format!("{heard}{}", outcome as u8)));
            }
        }
    }
    Ok(code)
}

impl AdderCode {
    /// The sender that an item belongs to, and its number among that sender's messages.
    fn message(&self, item: Item) -> (usize, u32) {
        let item = item as u32;
        item.checked_sub(self.messages[0]).map_or((0, item), |message| (1, message))
    }

    /// Has the messages of the next pool send 1.
    fn send(&mut self, heard: &str, position: &Position) {
        let mut ones = [Vec::new(), Vec::new()];
        for (sender, message) in position.pool().items().map(|item| self.message(item)) {
            ones[sender].push(message);
        }
        self.add(heard, ones);
    }

    /// Once the pair is known, both senders fill the block with zeros.
    fn finish(&mut self, mut heard: String, pair: [Item; 2]) {
        while heard.len() < self.length as usize {
            self.add(&heard, Default::default());
            heard.push('0');
        }
        self.decoder.insert(heard, pair.map(|item| self.message(item).1));
    }

    fn add(&mut self, heard: &str, ones: [Vec<u32>; 2]) {
        for (encoder, ones) in self.encoders.iter_mut().zip(ones) {
            encoder.insert(heard.to_owned(), ones);
        }
    }
}
