//! What XML and JSON allow and a certificate does not.

use crate::{certificates, read};
use finis_verify::{Verdict, verify};

/// `valid` is certified, and with each replacement it is not, for a reason with these words.
pub fn assert_unsupported(valid: &str, cases: &[(&str, &str, &str)]) {
    assert_eq!(verify(valid.as_bytes(), None).exit_code(), 0);
    for (old, new, expected) in cases {
        let verdict = verify(valid.replacen(old, new, 1).as_bytes(), None);
        let as_expected = matches!(&verdict, Verdict::Unsupported(it) if it.contains(expected));
        assert!(as_expected, "{old} as {new}: {verdict}");
    }
}

fn valid() -> [String; 2] {
    certificates(&read("signature f : T -> T; rules f(X) => f(f(X))"))
}

#[test]
fn nothing_in_xml_is_skipped() {
    const ROOT: &str = "<certificationProblem>";
    const END: &str = "</certificationProblem>";
    assert_unsupported(
        &valid()[0],
        &[
            ("<lookupTables/>", "", "<lookupTables>"),
            ("<lookupTables/>", "<lookupTables/><lookupTables/>", "<lookupTables>"),
            ("<no/>", "<no/><yes/>", "<yes>"),
            ("<no/>", "<no>yes</no>", "there is text"),
            ("<no/>", "<no/>yes", "mixes text and elements"),
            ("</proof>", "</proof><proof/>", "<proof>"),
            ("<loop>", "<loop><hint/>", "<hint>"),
            ("</rule>", "<var>X</var></rule>", "<var>"),
            ("<name>f</name>", "<name><var>f</var></name>", "<var>"),
            ("<ruleNumber>1", "<ruleNumber>-1", "not a natural number"),
            ("<ruleNumber>1", "<ruleNumber>1.0", "not a natural number"),
            ("<ruleNumber>1", "<ruleNumber>4294967297", "not a natural number"),
            ("<ruleNumber>1", "<ruleNumber>", "not a natural number"),
            ("<arity>1", "<arity>2", "cannot have the arity 2"),
            ("<name>f", "<name>&#1;", "text that XML can hold"),
            ("<name>f", "<name>&f;", "the entity &f;"),
            (ROOT, "<!DOCTYPE c [<!ENTITY f SYSTEM 'f.txt'>]><certificationProblem>", "DTD"),
            (ROOT, "<certificationProblem xmlns='other'>", "the attribute xmlns"),
            ("<loop>", "<loop checked='true'>", "the attribute checked"),
            ("</loop>", "</step>", "cannot be read at line"),
            (END, "", "not closed"),
            (END, "</certificationProblem><a/>", "follows the root"),
            (END, "</certificationProblem>a", "outside the root"),
            ("<cpfVersion>3.0", "<cpfVersion>2.1", "cpfVersion 2.1"),
            ("<extensionVersion>1", "<extensionVersion>99", "extensionVersion 99"),
            (
                "</signature>",
                "<symbol><name>f</name><arity>0</arity><sort><name>T</name></sort></symbol></signature>",
                "declared twice",
            ),
        ],
    );
}

#[test]
fn nothing_in_json_is_skipped() {
    const NUMBER: &str = r#"{"ruleNumber":"1"}"#;
    let json = &valid()[1];
    assert_unsupported(
        json,
        &[
            (NUMBER, r#"{"ruleNumber":"1","ruleNumber":"2"}"#, "a second member"),
            (NUMBER, r#"{"ruleNumber":"1"},{"ruleNumber":"1"}"#, "<ruleNumber>"),
            (NUMBER, r#"{"ruleNumber":1}"#, "a string or an array"),
            (NUMBER, r#"{"ruleNumber":null}"#, "a string or an array"),
            (NUMBER, r#"{"ruleNumber":{"a":"1"}}"#, "a string or an array"),
            (NUMBER, r#"{"ruleNumber":"1e0"}"#, "not a natural number"),
            (NUMBER, r#"{"$ref":"other.json"}"#, "<$ref>"),
            (NUMBER, "{}", "no member"),
            (NUMBER, r#""1""#, "an object with one member"),
            (r#""f""#, r#""\u0000""#, "text that XML can hold"),
            (r#""f""#, r#""\ud800""#, "JSON cannot be read"),
            (json, &format!("{json}{{}}"), "trailing"),
            (json, &json[..json.len() / 2], "JSON cannot be read"),
        ],
    );
}

/// A first-order certificate of the rule `l -> l`, where `l` is the term with index 1.
pub fn with_table(entries: &str) -> String {
    let term = "<termIndex>1</termIndex>";
    let rule = "<ruleIndex>1</ruleIndex>";
    format!(
        "<certificationProblem><cpfVersion>3.0</cpfVersion><lookupTables>\
         <termIndexTable>{entries}</termIndexTable>\
         <ruleTable><indexToRule><index>1</index><rule>{term}{term}</rule></indexToRule></ruleTable>\
         </lookupTables><input><trsInput><trs><rules>{rule}</rules></trs></trsInput></input>\
         <proof><trsNonterminationProof><loop><rewriteSequence><startTerm>{term}</startTerm>\
         <rewriteStep><positionInTerm/>{rule}{term}</rewriteStep></rewriteSequence>\
         <substitution/><box/></loop></trsNonterminationProof></proof></certificationProblem>"
    )
}

pub fn entry(index: usize, term: &str) -> String {
    format!("<indexToTerm><index>{index}</index>{term}</indexToTerm>")
}

#[test]
fn an_index_is_defined_once_and_before_its_use() {
    let first = entry(1, "<funapp><name>a</name></funapp>");
    let cycle = entry(1, "<termIndex>2</termIndex>") + &entry(2, "<termIndex>1</termIndex>");
    assert_unsupported(
        &with_table(&first),
        &[
            (&first, &first.repeat(2), "defined twice"),
            (&first, &cycle, "not defined before its use"),
            ("</name>", "</name><termIndex>1</termIndex>", "not defined before its use"),
            ("<ruleIndex>1", "<ruleIndex>2", "not defined before its use"),
            ("<termIndex>1", "<termIndex>-1", "not defined before its use"),
        ],
    );
}
