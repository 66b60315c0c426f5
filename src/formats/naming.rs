//! Names for files and sheets, made from ids that may hold anything.

use std::collections::HashSet;

/// Each id as a name of at most `longest` letters that no file system or workbook objects to. None is like another, or like
/// one that is `taken`, whatever their case.
pub(super) fn safe_names<'a>(
    ids: impl Iterator<Item = &'a str>,
    taken: &[&str],
    longest: usize,
) -> Vec<String> {
    let mut taken: HashSet<String> = taken.iter().map(|name| name.to_lowercase()).collect();
    let name = |id: &str| {
        let safe = id.trim().chars().map(|c| if c.is_alphanumeric() || "-_ ".contains(c) { c } else { '_' });
        let stem: String = safe.take(longest).collect();
        let numbered =
            (2..).map(|number| format!("{} {number}", stem.chars().take(longest - 7).collect::<String>()));
        let mut names = Some(stem.clone()).filter(|stem| !stem.is_empty()).into_iter().chain(numbered);
        names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    ids.map(name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_leave_its_folder_or_take_anothers_place() {
        let ids = ["../up", "a/b", "a:b", "Van", "van", "stops", "Käfer 1", "a-very-long-name-indeed"];
        let expected = ["___up", "a_b", "a_b 2", "Van", "van 2", "stops 2", "Käfer 1", "a-very-long-"];
        assert_eq!(safe_names(ids.into_iter(), &["Stops"], 12), expected);
    }
}
