//! Labelled names are told apart, and taken apart again, whatever their parts are.

use finis_verify::internal::terms::first_order::{Label, Name};
use std::collections::HashSet;

fn name(text: &str, marks: usize) -> Name {
    Name { text: text.into(), marks }
}

#[test]
fn a_labelled_name_keeps_its_parts() {
    // Some of these texts look like parts of a label.
    let mut names = vec![name("f", 0), name("f", 1), name("", 0), name("f0 n", 0), name("1 é", 0)];
    for _ in 0..2 {
        let mut labels = [vec![], vec![1], vec![1, 1], vec![11]].map(Label::Numbers).to_vec();
        labels.push(Label::Symbols(Vec::new()));
        labels.push(Label::Symbols(names.clone()));
        labels.extend(names.iter().take(8).map(|name| Label::Symbols(vec![name.clone()])));
        let mut made = Vec::new();
        for name in &names {
            for label in &labels {
                let labelled = name.labelled(label);
                assert_eq!(labelled.unlabelled(), Some((name.clone(), label.clone())));
                made.push(labelled);
            }
        }
        assert_eq!(HashSet::<&Name>::from_iter(&made).len(), made.len());
        names = made;
    }
}

#[test]
fn a_mark_inside_a_label_is_not_one_outside() {
    let label = Label::Symbols(vec![name("g", 1), name("h", 0)]);
    let inside = name("f", 1).labelled(&label);
    let outside = Name { marks: 1, ..name("f", 0).labelled(&label) };
    assert_eq!(inside.to_string(), "f♯[g♯,h]");
    assert_eq!(outside.to_string(), "f[g♯,h]♯");
    assert_eq!(outside.unlabelled(), None);
    assert_eq!(name("f", 0).unlabelled(), None);
}
