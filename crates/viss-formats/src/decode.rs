//! From bytes to text, in the one place that reads input.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Text with no byte-order mark, no non-breaking spaces, and `\n` for every line end.
///
/// A mark decides the encoding. Without one it is UTF-16 if every other byte is zero, then UTF-8
/// if that fits, and otherwise Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let utf32 = |bytes: &[u8], word: fn([u8; 4]) -> u32| -> Cow<str> {
        let words = bytes.as_chunks::<4>().0.iter();
        words.map(|&bytes| char::from_u32(word(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let text = match (bytes, Encoding::for_bom(bytes)) {
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => utf32(rest, u32::from_le_bytes),
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => utf32(rest, u32::from_be_bytes),
        (_, Some((encoding, mark))) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        ([1..=255, 0, ..], _) => UTF_16LE.decode_without_bom_handling(bytes).0,
        ([0, 1..=255, ..], _) => UTF_16BE.decode_without_bom_handling(bytes).0,
        _ => str::from_utf8(bytes)
            .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed),
    };
    // A file that was saved twice can have two marks, and DOS ends a file with Ctrl-Z.
    const STRAY: [char; 2] = ['\u{feff}', '\u{1a}'];
    if text.contains('\r') || text.contains('\u{a0}') || text.starts_with(STRAY) || text.ends_with(STRAY) {
        return text
            .trim_matches(STRAY)
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace('\u{a0}', " ")
            .into();
    }
    text
}
