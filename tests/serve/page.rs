//! A visit to the page. It is one test, since a browser is slow to start.

use crate::browser::{Browser, key};
use crate::server::Server;
use crate::support::{FINIS, Run, eventually};
use serde_json::json;
use std::path::Path;
use std::process::Command;

const TEXT: &str = "document.getElementById('text').value";

#[test]
fn an_author_works_in_the_page() {
    let Some(browser) = Browser::start() else { return };
    let mut server = Server::start();
    browser.send("/url", json!({ "url": format!("http://127.0.0.1:{}/", server.port) }));
    browser.sees("#verdict", "YES");

    mends_an_error(&browser);
    downloads_a_certificate(&browser);
    loses_no_text(&browser);
    follows_another_tab(&browser);
    steps_through_a_loop(&browser);
    sees_markup_as_text(&browser);
    types_on_during_a_search(&browser, &server);
    assert_eq!(browser.complaints(), json!([]));

    server.process.kill().unwrap();
    browser.click("#prove");
    browser.sees("#verdict", "Failed");
}

fn choose(browser: &Browser, example: &str) {
    browser.click(&format!("option[value='{example}']"));
}

/// Types `text` in place of what the editor holds.
fn rewrite(browser: &Browser, text: &str) {
    browser.click("#text");
    browser.press(format!("{}a{}{text}", key::CONTROL, key::RELEASE));
}

fn can_download_a_certificate(browser: &Browser) -> bool {
    browser.texts("#save-certificate:enabled").len() == 1
}

fn mends_an_error(browser: &Browser) {
    choose(browser, "scratch.rules");
    rewrite(
        browser,
        "-- λ 😀\ninclude \"lib/lambda.rules\"\nsignature\n  swap : Prod(a,b) -> Prod(b,a)\n\
         rules swap(P) => pair(snd(P), frst(P))",
    );
    browser.sees("#lines .error", "frst");
    browser.sees("#verdict", "Error");
    browser.sees("#messages button", "line 5, column 33");
    assert!(browser.texts("#messages p")[0].contains("did you mean fst?"));
    assert!(!can_download_a_certificate(browser));

    // The key selects the error, so that typing replaces it.
    browser.press(key::F8);
    browser.press("fst");
    browser.sees("#verdict", "YES");
    assert!(browser.texts("#lines .error, #messages li").is_empty());
    assert!(browser.texts("article")[0].contains("swap("));
}

fn downloads_a_certificate(browser: &Browser) {
    let folder = &browser.downloads;
    let mut names = Vec::new();
    for (button, name) in [
        ("#save-rules", "scratch.rules"),
        ("#save-certificate", "scratch.rules.cert.xml"),
        ("#save-page", "scratch.rules.html"),
    ] {
        browser.click(button);
        names.push(name);
        eventually(|| folder.names() == names);
    }
    assert!(folder.read("scratch.rules.html").contains("<title>YES: scratch.rules</title>"));
    folder.finis("library lib").ok();
    let mut verifier = Command::new(Path::new(FINIS).with_file_name("finis-verify"));
    verifier.args(["scratch.rules.cert.xml", "--problem", "scratch.rules"]);
    let verdict = Run::of(verifier.current_dir(folder.path(""))).ok();
    assert!(verdict.starts_with("CERTIFIED\nYES") && verdict.contains("is the one recorded"));
}

fn loses_no_text(browser: &Browser) {
    let own = browser.value(TEXT);
    choose(browser, "lib/lists.rules");
    assert_ne!(browser.value(TEXT), own);
    choose(browser, "scratch.rules");
    browser.send("/refresh", json!({}));
    browser.sees("#verdict", "YES");
    assert_eq!(browser.value(TEXT), own);

    browser.click("#reset");
    assert_ne!(browser.value(TEXT), own);
    browser.press(format!("{}z", key::CONTROL));
    assert_eq!(browser.value(TEXT), own);
}

/// A tab that kept its old text would overwrite the new one at its next edit.
fn follows_another_tab(browser: &Browser) {
    let address = browser.value("location.href");
    let first = browser.tab();
    let second = browser.send("/window/new", json!({ "type": "tab" }));
    browser.send("/window", json!({ "handle": second["handle"] }));
    browser.send("/url", json!({ "url": address }));
    browser.sees("#verdict", "YES");
    rewrite(browser, "(RULES a -> a)");
    browser.send("/window", json!({ "handle": first }));
    browser.sees("#verdict", "NO");
    assert_eq!(browser.value(TEXT), "(RULES a -> a)");
}

fn steps_through_a_loop(browser: &Browser) {
    choose(browser, "loop.rules");
    browser.sees("#verdict", "NO");
    assert!(browser.texts(".term mark")[0].contains("fold("));
    assert!(can_download_a_certificate(browser));
    rewrite(browser, "(RULES one -> wrap(two) two -> box(three) three -> one)");
    browser.sees("#counter", "Term 1 of 4");
    // The loop may start at any of the three rules.
    let constants = ["one", "two", "three"];
    let first = browser.texts(".term mark").concat();
    let start = constants.iter().position(|name| *name == first).unwrap();
    let sees_term = |index: usize| {
        browser.sees("#counter", &format!("Term {} of 4", index + 1));
        browser.sees(".term mark", constants[(start + index) % 3]);
    };
    assert!(browser.texts(".rule")[0].starts_with(&first));

    browser.click("#previous");
    sees_term(0);
    browser.press(key::TAB);
    for index in [1, 2, 3, 3] {
        browser.press(key::ENTER);
        sees_term(index);
    }
    let last = browser.texts("#stage").concat();
    assert!(last.contains("wrap(") && last.contains("is the first term"), "{last}");
    browser.press(key::LEFT);
    sees_term(2);
    browser.click("#previous");
    sees_term(1);
}

fn sees_markup_as_text(browser: &Browser) {
    const MARKUP: &str = "</main><img/src=x><script>document.title=1</script>&amp;";
    let has_no_such_elements = || browser.texts("main img, main script").is_empty();
    let signature = format!("(format TRS) (fun |{MARKUP}| 0)");
    rewrite(browser, &format!("{signature} (rule |{MARKUP}| |{MARKUP}|)"));
    browser.sees(".term mark", MARKUP);
    assert!(browser.texts("article")[0].contains(MARKUP));
    assert!(browser.texts("#lines")[0].contains(MARKUP) && has_no_such_elements());

    rewrite(browser, &format!("include \"{MARKUP}\""));
    browser.sees("#lines .error", MARKUP);
    assert!(browser.texts("#messages")[0].contains(MARKUP) && has_no_such_elements());
}

fn types_on_during_a_search(browser: &Browser, server: &Server) {
    browser.click("option[value='60']");
    choose(browser, "maybe.rules");
    browser.sees("#verdict", "Searching");
    assert_eq!(server.workers().len(), 1);
    rewrite(browser, &key::BACKSPACE.to_string());
    browser.sees("#verdict", "Empty");
    eventually(|| server.workers().is_empty());

    browser.click("option[value='3']");
    browser.click("#reset");
    browser.sees("#verdict", "MAYBE");
    assert!(!browser.texts("#reason")[0].is_empty() && !can_download_a_certificate(browser));
}
