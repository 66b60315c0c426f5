//! Names for files, sheets and columns, made from ids and titles that may hold anything.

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

/// Titles for some more columns. One that `is_taken` gets its owner before it, as often as it takes to be like no other.
pub(super) fn own_titles(
    titles: &[&str],
    is_taken: impl Fn(&str) -> bool,
    with_owner: impl Fn(&str) -> String,
) -> Vec<String> {
    let mut given: Vec<String> = Vec::new();
    for &title in titles {
        let is_free = |name: &String| {
            let is_anothers = name != title && titles.iter().any(|other| other.eq_ignore_ascii_case(name));
            !is_taken(name) && !is_anothers && !given.contains(name)
        };
        let mut names = std::iter::successors(Some(title.to_owned()), |name| Some(with_owner(name)));
        let name = names.find(is_free);
        given.extend(name);
    }
    given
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

    #[test]
    fn a_renamed_column_takes_no_other_columns_title() {
        let renamed = |titles: &[&str]| {
            own_titles(
                titles,
                |title| ["kind", "own_day", "day"].contains(&title),
                |title| format!("own_{title}"),
            )
        };
        assert_eq!(renamed(&["kind", "note"]), ["own_kind", "note"]);
        assert_eq!(renamed(&["kind", "own_kind"]), ["own_own_kind", "own_kind"]);
        assert_eq!(renamed(&["own_kind", "kind"]), ["own_kind", "own_own_kind"]);
        assert_eq!(renamed(&["day", "note", "note"]), ["own_own_day", "note", "own_note"]);
    }
}
