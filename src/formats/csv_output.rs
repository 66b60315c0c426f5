//! What every writer of CSV needs.

use std::io;

/// Text that a spreadsheet would run as a formula gets the apostrophe that marks it as text.
pub(super) fn inert(text: &str) -> String {
    let text = super::text::printable_lines(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

/// Keeps the kind of the error, so that a closed pipe can still be told from a full disk.
pub(super) fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => io::Error::other(format!("{other:?}")),
    }
}
