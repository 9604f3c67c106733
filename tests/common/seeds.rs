//! Which random programs a test tries.

/// The first so many seeds, or those that a range such as `FARREACH_SEEDS=100..400` names.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("FARREACH_SEEDS") else { return 0..count };
    let (first, end) = range.split_once("..").expect("FARREACH_SEEDS is a range");
    first.parse().unwrap()..end.parse().unwrap()
}
