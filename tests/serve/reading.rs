//! What the server makes of a text.

use crate::server::{HARD, Server};
use crate::support::{MAP, files_below, repository};
use serde_json::Value;

/// The part of `text` that `mark` points at, as JavaScript would cut it out.
fn marked(text: &str, mark: &Value) -> String {
    let [start, end] = ["start", "end"].map(|key| mark[key].as_u64().unwrap() as usize);
    String::from_utf16(&Vec::from_iter(text.encode_utf16())[start..end]).unwrap()
}

fn message(mark: &Value) -> &str {
    mark["message"].as_str().unwrap()
}

#[test]
fn errors_and_warnings_have_their_places_in_utf_16() {
    let server = Server::start();
    for opening in ["", "-- λ → 𝔸𝔹 é\n", "\u{feff}-- 😀\r\n"] {
        let start = format!("{opening}signature nil : L ; f : L -> L\nrules f(Nil) => ");
        let text = format!("{start}nill");
        let error = &server.prove(&text)["error"];
        assert_eq!(marked(&text, error), "nill");
        assert!(message(error).starts_with("nill is neither bound nor declared"));

        let text = format!("{start}nil");
        let read = server.post("", &text).event().unwrap();
        assert_eq!(marked(&text, &read["warnings"][0]), "Nil");
    }
    assert!(message(&server.prove("\0\0")["error"]).contains("binary"));
}

#[test]
fn includes_are_followed_in_memory_and_their_errors_marked_at_the_include() {
    let server = Server::start();
    let files = [
        ("lib/outer.rules", "-- λ\ninclude \"../lib/./inner.rules\""),
        ("lib/inner.rules", "signature a : T\nrules a => b"),
    ];
    let text = "signature c : T\ninclude \"lib/outer.rules\"";
    let read = finis_verify::internal::read::draft::read;
    let Err(mark) = read("main.rules", text, &files) else { panic!() };
    let place = mark.place.unwrap();
    assert_eq!(&text[place.start..place.end], "lib/outer.rules");
    assert!(mark.message.contains("inner.rules:2:12: b is neither"), "{}", mark.message);

    // The search looks on the disk for a certificate beside each of these paths.
    let Ok(draft) = read("main.rules", "include \"a\"", &[("a", MAP)]) else { panic!() };
    assert!(draft.problem.rule_count() == 2 && draft.problem.included().is_empty());

    let circle = [("a", "include \"./b\""), ("b", "include \"x/../a\"")];
    let Err(mark) = read("main.rules", "include \"a\"", &circle) else { panic!() };
    assert!(mark.message.contains("form a circle"));

    // A clash with the shipped library lies in the user's own text.
    let text = "include \"lib/lambda.rules\"\nsignature app : T";
    assert!(marked(text, &server.prove(text)["error"]).starts_with("app"));
}

#[test]
fn include_reaches_the_shipped_library_and_never_the_disk() {
    let server = Server::start();
    let absolute = server.folder.write("private.rules", MAP);
    server.folder.write("lib/private.rules", MAP);
    server.folder.write("lib/lambda.rules", "this is no rule file");
    for path in [
        "private.rules",
        "lib/private.rules",
        "lib/../private.rules",
        absolute.to_str().unwrap(),
        "../lib/lambda.rules",
        "/lib/lambda.rules",
        "lib/lambda.rules.cert.xml",
        "lib",
        ".",
    ] {
        let text = format!("include \"{path}\"");
        let error = &server.prove(&text)["error"];
        assert_eq!(marked(&text, error), path);
        assert!(message(error).contains("the only files here are lib/"), "{error}");
    }

    let text = "include \"lib/lambda.rules\"\ninclude \"./lib/../lib/lambda.rules\"";
    let end = server.prove(text);
    assert_eq!(end["answer"], "YES");
    let elsewhere = crate::support::Folder::with(&[("own.rules", text)]);
    elsewhere.write("own.xml", end["certificate"].as_str().unwrap());
    elsewhere.finis("library lib").ok();
    assert_eq!(elsewhere.verdict("own.xml", Some("own.rules")), "CERTIFIED");
}

#[test]
fn every_example_is_offered_and_reads_without_a_warning() {
    let server = Server::start();
    let setup: Value = serde_json::from_str(&server.get("/setup.json").text()).unwrap();
    let groups = setup["groups"].as_array().unwrap();
    let examples =
        Vec::from_iter(groups.iter().flat_map(|group| group["examples"].as_array().unwrap()));
    for example in &examples {
        let read = server.post("timeout=0", example["text"].as_str().unwrap()).event().unwrap();
        assert_eq!(read["warnings"], serde_json::json!([]), "{}: {read}", example["path"]);
    }
    for file in
        ["certs", "lib"].iter().flat_map(|folder| files_below(&repository(folder), ".rules"))
    {
        let path = file.strip_prefix(repository("")).unwrap().to_str().unwrap();
        assert!(examples.iter().any(|example| example["path"] == path), "{path}");
    }
}

#[test]
fn a_maybe_comes_with_its_reason_and_no_certificate() {
    let end = Server::start().post("timeout=0.2", HARD).last_event();
    assert_eq!(end["answer"], "MAYBE");
    assert!(!end["reason"].as_str().unwrap().is_empty() && end.get("certificate").is_none());
}
