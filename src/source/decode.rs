//! Bytes, as editors save them, to text.

use thiserror::Error;

/// Why some bytes are not a text.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub enum DecodeError {
    #[error("this is a binary file, not text")]
    Binary,
    #[error("this looks like UTF-16 without a byte-order mark; save it as UTF-8")]
    UnmarkedUtf16,
    #[error("this file starts like UTF-16, but is damaged; save it as UTF-8")]
    DamagedUtf16,
}

/// Reads UTF-8, or UTF-16 with a byte-order mark, else Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => match std::str::from_utf8(rest) {
            Ok(text) => text.to_owned(),
            Err(_) => rest.iter().copied().map(windows_1252).collect(),
        },
    };
    if !text.contains('\0') {
        Ok(text)
    } else if is_unmarked_utf16(bytes) {
        Err(DecodeError::UnmarkedUtf16)
    } else {
        Err(DecodeError::Binary)
    }
}

/// In a file that is read as Windows-1252, the line of the first byte that is not UTF-8.
pub fn stray_byte_line(bytes: &[u8]) -> Option<usize> {
    let first = bytes.utf8_chunks().next().filter(|chunk| !chunk.invalid().is_empty())?;
    let is_utf16 = matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    (!is_utf16).then(|| first.valid().replace("\r\n", "\n").matches(['\n', '\r']).count() + 1)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    if !rest.is_empty() {
        return Err(DecodeError::DamagedUtf16);
    }
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().map_err(|_| DecodeError::DamagedUtf16)
}

/// Whether nearly every pair of bytes is a zero beside a printable ASCII character.
fn is_unmarked_utf16(bytes: &[u8]) -> bool {
    let (pairs, _) = bytes.as_chunks::<2>();
    let is_ascii_unit = |pair: &&[u8; 2]| match **pair {
        [0, byte] | [byte, 0] => byte.is_ascii_graphic() || byte.is_ascii_whitespace(),
        _ => false,
    };
    pairs.iter().filter(is_ascii_unit).count() * 10 > pairs.len() * 9
}

/// Windows-1252 differs from Latin-1 in the bytes 0x80 to 0x9F only.
fn windows_1252(byte: u8) -> char {
    const HIGH: [char; 32] = [
        '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘',
        '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
    ];
    match byte {
        0x80..=0x9F => HIGH[usize::from(byte - 0x80)],
        _ => char::from(byte),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16_bytes(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "é – x";
        let marked = format!("\u{feff}{text}");
        for bytes in [
            text.as_bytes().to_vec(),
            marked.as_bytes().to_vec(),
            utf16_bytes(&marked, u16::to_le_bytes),
            utf16_bytes(&marked, u16::to_be_bytes),
            b"\xe9 \x96 x".to_vec(),
        ] {
            assert_eq!(decode(&bytes).as_deref(), Ok(text));
        }
    }

    #[test]
    fn the_first_byte_that_is_not_utf8_is_found() {
        assert_eq!(stray_byte_line(b"\xc3\xa9\r\n\xe9 "), Some(2));
        assert_eq!(stray_byte_line(b"\xe9\n\xe9 "), Some(1));
        assert_eq!(stray_byte_line(b"\xff\xfe\xe9\0"), None);
        assert_eq!(stray_byte_line("é".as_bytes()), None);
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert_eq!(decode(b"\x7fELF\x02\0\0\0"), Err(DecodeError::Binary));
        assert_eq!(decode(b"\xff\xfex"), Err(DecodeError::DamagedUtf16));
        let unmarked = utf16_bytes("int x;\n", u16::to_le_bytes);
        assert_eq!(decode(&unmarked), Err(DecodeError::UnmarkedUtf16));
    }
}
