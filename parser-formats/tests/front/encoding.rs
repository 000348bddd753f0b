use spinney_formats::encoding::Encoding::{self, Utf8, Utf16Be, Utf16Le, Windows1252};
use spinney_formats::encoding::decode;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn guesses() {
    for text in ["", "a", "s -> 'niño' 😀\n", "мама мыла раму", "猫 が 一 匹 いる\n"]
    {
        for saved in [text.to_owned(), format!("\u{feff}{text}")] {
            let forms = [
                utf16(&saved, u16::to_le_bytes),
                utf16(&saved, u16::to_be_bytes),
                saved.into_bytes(),
            ];
            for bytes in forms {
                assert_eq!(decode(&bytes, None).as_deref(), Ok(text), "{bytes:?}");
            }
        }
    }
    assert_eq!(decode(b"ni\xf1o \x80\x93\x9f\x81", None).unwrap(), "niño €“Ÿ\u{81}");
    assert_eq!(decode(b"caf\xc3\xa9 \xe9", None).unwrap_err().offset, 6);
    assert_eq!(decode(b"a stray\0zero", None).unwrap(), "a stray\0zero");
    assert_eq!(decode(b"ni\xf1o y un\0cero m\xe1s", None).unwrap(), "niño y un\0cero más");
}

#[test]
fn a_given_encoding_overrides_the_guess() {
    assert_eq!(decode("é".as_bytes(), Some(Windows1252)).unwrap(), "Ã©");
    assert_eq!(decode(b"a\0", Some(Utf8)).unwrap(), "a\0");
    assert_eq!(decode(b"\xef\xbb\xbfa", Some(Utf8)).unwrap(), "a");
    assert_eq!(decode(b"\xfe\xff\0a", Encoding::from_label("utf-16")).unwrap(), "a");
    let labels = ["UTF8", "Latin-1", "iso_8859-1", "cp1252", "utf-16BE", "koi8-r"];
    let latin = Some(Windows1252);
    assert_eq!(
        labels.map(Encoding::from_label),
        [Some(Utf8), latin, latin, latin, Some(Utf16Be), None]
    );
}

#[test]
fn errors_name_the_byte() {
    let error = |bytes, encoding| decode(bytes, encoding).unwrap_err();
    assert_eq!(
        error(b"\xef\xbb\xbfa\xff", None).to_string(),
        "byte 4 is not valid UTF-8; save the file as UTF-8, or name its real encoding"
    );
    assert_eq!(error(b"a\0b", Some(Utf16Le)).offset, 2);
    assert_eq!(error(b"\xff\xfea\0\0\xd8b\0", None).offset, 4);
    assert_eq!(
        error(b"\xff\xfe\0\0a\0\0\0", None).to_string(),
        "byte 0 starts the mark of UTF-32; save the file as UTF-8"
    );
}
