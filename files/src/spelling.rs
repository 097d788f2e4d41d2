//! Comparing words as people type them.

/// Longer words get no suggestion: comparing two costs the product of their lengths.
const LONGEST_WORD: usize = 64;

/// Whether two words differ at most in letter case and in the spaces around them.
pub fn same_word(a: &str, b: &str) -> bool {
    a == b || folded(a).eq(folded(b))
}

fn folded(word: &str) -> impl Iterator<Item = char> {
    word.trim().chars().flat_map(char::to_lowercase)
}

/// The candidate that `word` is most likely a slip for, if any is close.
pub fn suggest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = folded(word).take(LONGEST_WORD + 1).collect();
    let length = word.chars().count();
    if length == 0 || length > LONGEST_WORD {
        return None;
    }
    let tolerated = (length + 1) / 3;
    candidates
        .into_iter()
        .filter_map(|candidate| {
            let known: String = folded(candidate).take(2 * LONGEST_WORD).collect();
            let slips = strsim::osa_distance(&word, &known);
            let shortened = length.min(known.len()) >= 3
                && (known.starts_with(&word) || word.starts_with(&known));
            (slips <= tolerated || shortened).then_some((slips, candidate))
        })
        .min_by_key(|&(slips, _)| slips)
        .map(|(_, candidate)| candidate)
}
