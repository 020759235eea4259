//! Negative certificates of version 1: claims that states are unsolvable, without reasons.

use qgt_engine::model::Budget;

use super::scanner::Scanner;
use super::{parse_line, records};
use crate::error::{Error, Result};
use crate::formats::text::Text;
use crate::notation::Problem;

pub(super) const HEADER_STEM: &str = "radio-negative-certificate";

/// "`problem` is not solvable in `budget` tests", from a `root` or a `fact` line.
pub struct Claim {
    pub line: usize,
    pub budget: Budget,
    pub problem: Problem,
}

/// The claims in file order. There is at least one.
pub fn read(text: &Text) -> Result<Vec<Claim>> {
    let mut records = records(text).filter(|(_, line)| !Scanner::new(line).eat("meta"));
    if let Some(header) = records.next() {
        parse_line(text, header, |scanner| scanner.expect(&format!("{HEADER_STEM}-v1")))?;
    }
    let claims = records.map(|record| {
        parse_line(text, record, |scanner| {
            if !scanner.eat("root") && !scanner.eat("fact") {
                return Err(scanner.expected("`root`, `fact` or `meta`"));
            }
            Ok(Claim { line: record.0, budget: scanner.budget()?, problem: scanner.named_state()?.into() })
        })
    });
    let claims: Vec<Claim> = claims.collect::<Result<_>>()?;
    if claims.is_empty() {
        return Err(Error::input(format!("{}: there is no `root` or `fact` line", text.name)));
    }
    Ok(claims)
}
