//! The forms in which editors save a text.

use crate::{certificates, read, shown, xtc};
use finis_verify::{Problem, verify};

fn forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        marked.into(),
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace("\n ", "\n\t").into(),
        text.trim_end().into(),
    ]
}

const RULES: &str = "-- é\nsignature\n é : T\nrules\n é => é -- é\n";

#[test]
fn the_form_of_a_rule_file_changes_nothing() {
    for text in [
        RULES,
        "-- é\ns = [signature|\n é : T |]\nr = [rule|\n é => é\n|]\n",
        "; é\n(format TRS)\n(fun é 0) ; é\n(rule é x)\n",
        "(VAR x)\n(RULES\n é(x) -> x\n)\n",
        &xtc::plain("f X => X").replace("><", ">\n <").replace(">f<", ">é<"),
    ] {
        for form in forms(text) {
            assert_eq!(shown(&Problem::parse("file", &form).unwrap()), shown(&read(text)));
        }
    }
}

#[test]
fn the_form_of_a_certificate_changes_nothing() {
    let problem = read(RULES);
    for form in certificates(&problem).iter().flat_map(|text| forms(text)) {
        assert_eq!(verify(&form, Some(&problem)).exit_code(), 0);
    }
}

#[test]
fn broken_encodings_are_named() {
    for (bytes, expected) in [
        (&b"\xff\xfea\0b"[..], "UTF-16"),
        (b"\xff\xfe\0\xd8a\0", "UTF-16"),
        (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
        (b"\xef\xbb\xbfrules \xe9", "UTF-8"),
    ] {
        assert!(Problem::parse("file", bytes).unwrap_err().to_string().contains(expected));
    }
}
