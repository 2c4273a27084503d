use super::higher_order::effects;
use super::{Explained, explained};
use crate::explain::markup::{code, plain};

/// The text of the page, and the names of its tags.
fn parsed(told: &Explained) -> (String, Vec<String>) {
    let page = told.html.strip_prefix("<!DOCTYPE html>").unwrap();
    let names = page.split('<').skip(1).map(|tag| tag.split([' ', '>', '/']).next().unwrap());
    let text = page.split('<').filter_map(|tag| Some(tag.split_once('>')?.1));
    (text.collect(), names.map(String::from).collect())
}

#[test]
fn the_page_has_the_verdict_and_a_figure_and_refers_to_nothing_outside() {
    let told = effects();
    let (text, tags) = parsed(&told);
    for shown in ["YES The rules terminate.", "second-order, 20 rules", "still has this hash"] {
        assert!(text.contains(shown), "{shown}");
    }
    assert_eq!(tags.iter().filter(|tag| *tag == "svg").count(), 1);
    assert!(!tags.iter().any(|tag| ["script", "link", "img"].contains(&tag.as_str())));
    for link in told.html.split("href=\"").skip(1) {
        let target = link.split('"').next().unwrap().strip_prefix('#').unwrap();
        assert_eq!(told.html.matches(&format!("id=\"{target}\"")).count(), 1, "{target}");
    }
}

#[test]
fn names_stay_text() {
    let (f, escaped) = ("</svg><i a=\"1\">&é'", "&lt;/svg&gt;&lt;i a=&quot;1&quot;&gt;&amp;é&#39;");
    let rules = format!(
        "(format higher-order) (sort o) (fun |{f}| (-> o o)) (fun |\u{202e}| o)
         (rule (|{f}| x) |\u{202e}|)"
    );
    let name = escaped.replace(' ', "&#32;");
    let told = explained(
        &rules,
        &format!(
            "(higherOrderTerminationProof (computability (typeOrder)
             (generalSchema (class (lex) (projection (name {name}))))))"
        ),
    );
    told.says(&[&format!("(1) {f}(x) => \\u{{202e}}")]);
    assert!(told.html.contains(&format!("{escaped}</text>")));
    assert!(told.html.contains("<h1>a&lt;b&gt;&amp;&quot;c\\u{1b}.xml</h1>"));
    assert!(!parsed(&told).1.contains(&"i".to_owned()));
    for output in [&told.words, &told.html] {
        assert!(output.chars().all(|c| c == '\n' || !c.is_control() && c != '\u{202e}'));
    }
}

#[test]
fn a_name_cannot_switch_the_style() {
    assert_eq!(plain(&code("a\u{3}b\nc")), "a\\u{3}b\\u{a}c");
}

#[test]
fn a_split_into_many_parts_is_drawn_and_each_part_is_folded() {
    let symbols = String::from_iter((0..=30).map(|n| format!("f{n} : N ;")));
    let rules = String::from_iter((1..=30).map(|n| format!("f{n} => f{} ;", n - 1)));
    let layer = |n| format!("(staticDependencyPairs (symbols (name f{n})) (pairProof (noPairs)))");
    let layers = String::from_iter((1..=30).map(layer));
    let proof = format!("(higherOrderTerminationProof (computability (typeOrder) {layers}))");
    let told = explained(&format!("signature\n{symbols}\nrules\n{rules}"), &proof);
    told.says(&[
        "into 30 parts",
        "AD (30) defines f30",
        "AD, by static dependency pairs Take (30).",
    ]);
    assert_eq!(told.html.matches("<details class=\"part\">").count(), 30);
    assert_eq!(told.html.matches("marker-end").count(), 11);
}
