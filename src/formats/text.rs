//! Text as it comes in, in whatever encoding, and as it goes out to a terminal.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use crate::model::Fault;

/// A file tells its kind within these many bytes.
const HEAD_BYTES: u64 = 1 << 16;

pub(super) fn head(path: &Path) -> String {
    let mut bytes = Vec::new();
    if path.is_file() {
        let _ = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut bytes));
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn too_large(path: &Path, most: u64) -> Fault {
    Fault::new(
        format!("the file is larger than {} MB", most >> 20),
        "Split it, or check that it is the right file",
    )
    .in_file(path)
}

pub(super) fn read_bytes(path: &Path, most: u64) -> Result<Vec<u8>, Fault> {
    let unreadable = |cause| Fault::unreadable(path, &cause);
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > most {
        return Err(too_large(path, most));
    }
    read_all(file, path, most)
}

pub(crate) fn read_all(from: impl Read, path: &Path, most: u64) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    from.take(most + 1).read_to_end(&mut bytes).map_err(|cause| Fault::unreadable(path, &cause))?;
    if bytes.len() as u64 > most { Err(too_large(path, most)) } else { Ok(bytes) }
}

/// Decodes a file and gives it `\n` line ends. A legacy code page can only be guessed, so the guess
/// goes into `warnings`.
pub(super) fn decode(path: &Path, bytes: &[u8], warnings: &mut Vec<String>) -> Result<String, Fault> {
    let mended = mend_utf8(path, bytes, warnings);
    let bytes = mended.as_ref().map_or(bytes, String::as_bytes);
    let encoding = Encoding::for_bom(bytes)
        .map(|(marked, _)| marked)
        .or_else(|| unmarked_utf16(bytes))
        .unwrap_or_else(|| {
            if str::from_utf8(bytes).is_ok() {
                return UTF_8;
            }
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            let guess = Some(detector.guess(None, Utf8Detection::Deny))
                .filter(|guess| !is_western(bytes, guess))
                .unwrap_or(WINDOWS_1252);
            warnings.push(format!(
                "{} is not UTF-8, so it was read as {}; if names look wrong, save it as UTF-8",
                path.display(),
                guess.name()
            ));
            guess
        });
    let (text, _, is_damaged) = encoding.decode(bytes);
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if is_damaged || text.contains('\0') {
        return Err(Fault::new(
            "this is not a text file, or its encoding is damaged",
            "Save it as UTF-8 text",
        )
        .in_file(path));
    }
    Ok(if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    })
}

/// A few accents or pound signs are too little for a detector, which may then see another alphabet in them.
fn is_western(bytes: &[u8], guess: &'static Encoding) -> bool {
    let (text, _) = guess.decode_without_bom_handling(bytes);
    let is_latin = |c: char| c < '\u{370}' || !c.is_alphabetic();
    let has_foreign_word = text
        .split(|c: char| !c.is_alphabetic())
        .any(|word| word.chars().count() > 2 && !word.chars().any(is_latin));
    let are_all_prices =
        bytes.windows(2).all(|pair| pair[0].is_ascii() || pair[0] == 0xa3 && !pair[1].is_ascii_alphabetic());
    guess.is_single_byte() && (are_all_prices || !has_foreign_word && !text.chars().all(is_latin))
}

/// UTF-8 with a few bytes pasted in from elsewhere. Taking all of it for a code page would garble every
/// other accent.
fn mend_utf8(path: &Path, bytes: &[u8], warnings: &mut Vec<String>) -> Option<String> {
    str::from_utf8(bytes).err()?;
    let sound: usize =
        bytes.utf8_chunks().map(|run| run.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let stray: usize = bytes.utf8_chunks().map(|run| run.invalid().len()).sum();
    if sound < 3 * stray || bytes.contains(&0) {
        return None;
    }
    warnings.push(format!(
        "{}, line {}: a character is not UTF-8 like the rest, so it was read as windows-1252; retype it",
        path.display(),
        1 + bytes.utf8_chunks().next()?.valid().matches('\n').count()
    ));
    let mended = |run: std::str::Utf8Chunk| {
        [run.valid(), &WINDOWS_1252.decode_without_bom_handling(run.invalid()).0].concat()
    };
    Some(bytes.utf8_chunks().map(mended).collect())
}

pub(super) fn read_text(path: &Path, most: u64, warnings: &mut Vec<String>) -> Result<String, Fault> {
    decode(path, &read_bytes(path, most)?, warnings)
}

/// In UTF-16, every other byte of a header line is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(64)];
    let mostly_zero = |offset: usize| {
        4 * start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > start.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

/// Users' text with nothing left in it that a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    let is_command = |c: char| {
        c.is_control()
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
    };
    text.chars().map(|c| if is_command(c) { ' ' } else { c }).collect()
}

/// The same for a file, where a note keeps its lines.
pub(super) fn printable_lines(text: &str) -> String {
    text.lines().map(printable).join("\n").replace(['\u{fffe}', '\u{ffff}'], " ")
}

/// Users' text with nothing left in it that HTML would take for markup.
pub(super) fn escaped(text: &str) -> String {
    quick_xml::escape::escape(printable_lines(text)).into_owned()
}

/// `1 route`, `2 routes`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The known word that `typed` is most likely a slip for.
pub(super) fn closest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = if typed.len() < 6 { 1 } else { 2 };
    let slips = known
        .into_iter()
        .map(|word| (strsim::osa_distance(&typed.to_lowercase(), &word.to_lowercase()), word));
    slips.filter(|&(slips, word)| slips <= allowed && word.len() > 2).min().map(|(_, word)| word)
}

/// The first column to the left, the others to the right.
pub(crate) fn aligned(rows: &[Vec<String>]) -> String {
    let rows: Vec<Vec<String>> =
        rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            let padding = " ".repeat(width - cell.width());
            if column == 0 { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
