//! Block-style YAML in which every string is quoted.
//!
//! Validators read YAML 1.1, where a bare time stamp, or a function named `on`, is no string.
//! `serde_yaml` writes YAML 1.2 and leaves those bare.

use itertools::Itertools;
use serde::Serialize;
use serde_yaml::Value;

pub fn to_string(data: &impl Serialize) -> String {
    let value = serde_yaml::to_value(data).expect("witnesses are plain data");
    block(&value).join("\n") + "\n"
}

/// The lines of a list or a map.
fn block(value: &Value) -> Vec<String> {
    let indented = |line: String| format!("  {line}");
    match value {
        Value::Sequence(items) if !items.is_empty() => {
            let item = |item| {
                let mut lines = block(item).into_iter().map(indented).collect_vec();
                lines[0].replace_range(..1, "-");
                lines
            };
            items.iter().flat_map(item).collect()
        }
        Value::Mapping(entries) => {
            let entry = |(key, value): (&Value, &Value)| {
                let is_field =
                    |name: &&str| name.chars().all(|c| c.is_ascii_lowercase() || c == '_');
                let key = key.as_str().filter(is_field).map_or_else(|| scalar(key), String::from);
                if value.is_mapping() || value.as_sequence().is_some_and(|items| !items.is_empty())
                {
                    [format!("{key}:")]
                        .into_iter()
                        .chain(block(value).into_iter().map(indented))
                        .collect()
                } else {
                    vec![format!("{key}: {}", scalar(value))]
                }
            };
            entries.iter().flat_map(entry).collect()
        }
        _ => vec![scalar(value)],
    }
}

/// JSON's scalars are YAML's too.
fn scalar(value: &Value) -> String {
    serde_json::to_string(value).expect("a scalar always serialises")
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_back_as_written() {
        let data = serde_json::json!([{"a b.c": "on: \"x\"\n", "list": [[1], {"empty": []}]}]);
        let text = super::to_string(&data);
        assert_eq!(serde_yaml::from_str::<serde_json::Value>(&text).unwrap(), data, "{text}");
    }
}
