//! Patterns that say what a JSON value must at least hold.
//!
//! | Pattern | Matches |
//! | --- | --- |
//! | `"<integer>"`, `"<number>"`, `"<string>"`, `"<boolean>"` | Any value of that type |
//! | `"<integer or null>"`, `"<string or null>"` | The same, or null |
//! | An object | An object with these fields, and perhaps others |
//! | `["<among>", …]` | An array in which each of the patterns matches some element |
//! | Any other array | An array of that length, element by element |
//! | Anything else | Itself |

use serde_json::{Value, json};

/// Checks `value` against `pattern`. The error names the first place that differs, starting from `place`.
pub fn check(pattern: &Value, value: &Value, place: &str) -> Result<(), String> {
    let matches = match (pattern, value) {
        (Value::Object(patterns), Value::Object(fields)) => {
            for (key, pattern) in patterns {
                let place = format!("{place}.{key}");
                let field = fields.get(key).ok_or_else(|| format!("{place} is missing"))?;
                check(pattern, field, &place)?;
            }
            true
        }
        (Value::Array(patterns), Value::Array(elements)) if pattern[0] == "<among>" => patterns[1..]
            .iter()
            .all(|pattern| elements.iter().any(|element| check(pattern, element, place).is_ok())),
        (Value::Array(patterns), Value::Array(elements)) => {
            for (index, (pattern, element)) in patterns.iter().zip(elements).enumerate() {
                check(pattern, element, &format!("{place}[{index}]"))?;
            }
            patterns.len() == elements.len()
        }
        _ => match pattern.as_str() {
            Some("<integer>") => value.is_u64(),
            Some("<integer or null>") => value.is_u64() || value.is_null(),
            Some("<number>") => value.is_number(),
            Some("<string>") => value.is_string(),
            Some("<string or null>") => value.is_string() || value.is_null(),
            Some("<boolean>") => value.is_boolean(),
            _ => pattern == value,
        },
    };
    if matches { Ok(()) } else { Err(format!("{place} is {value}, and the release gave {pattern}")) }
}

#[test]
fn a_pattern_allows_new_fields_and_no_other_change() {
    let pattern = json!({"k": "<integer>", "pair": [1, 2], "upper": null, "notes": ["<among>", "<string>"]});
    let value = json!({"k": 3, "pair": [1, 2], "upper": null, "notes": [0, "a"], "new": true});
    assert_eq!(check(&pattern, &value, ""), Ok(()));

    let changes =
        [("k", json!(3.0)), ("pair", json!([1, 3])), ("pair", json!([1, 2, 3])), ("notes", json!([0]))];
    for (key, changed) in changes {
        let mut value = value.clone();
        value[key] = changed;
        assert!(check(&pattern, &value, "").unwrap_err().starts_with(&format!(".{key}")));
    }
    let mut value = value;
    value.as_object_mut().unwrap().remove("upper");
    assert_eq!(check(&pattern, &value, ""), Err(".upper is missing".to_owned()));
}
