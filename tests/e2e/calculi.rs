//! The textbook calculi in `tests/calculi` get their known answers.

use crate::support::{Folder, repository};

#[test]
fn each_calculus_with_a_known_answer_gets_it() {
    let known = std::fs::read_to_string(repository("tests/calculi/known.tsv")).unwrap();
    let rows = known.lines().skip(1).filter_map(|line| line.split_once('\t'));
    let mut count = 0;
    for (name, answer) in rows.filter(|(_, answer)| *answer != "?") {
        let text = std::fs::read_to_string(repository("tests/calculi").join(name)).unwrap();
        let folder = Folder::with(&[("p", &text)]);
        let run =
            folder.shell("finis prove p --jobs 1 --cert c > words && finis-verify c --problem p");
        let verdict = format!("CERTIFIED\n{answer} ");
        assert!(run.out.starts_with(&verdict), "{name}: {}", run.out);
        count += 1;
    }
    assert!(count >= 40);
}
