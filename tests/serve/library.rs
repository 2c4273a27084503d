//! `finis library`

use crate::support::{Folder, files_below, repository};

#[test]
fn the_library_is_written_as_it_is_shipped() {
    let folder = Folder::new();
    let printed = folder.finis("library new/lib").ok();
    let shipped = [".rules", ".cert.xml"].map(|ending| files_below(&repository("lib"), ending));
    let shipped = shipped.concat();
    assert!(shipped.len() >= 4 && folder.names().len() == shipped.len());
    for file in shipped {
        let name = format!("new/lib/{}", file.file_name().unwrap().display());
        assert_eq!(folder.read(&name), std::fs::read_to_string(file).unwrap());
        assert!(printed.lines().any(|line| line == name));
    }

    std::fs::remove_file(folder.path("new/lib/lists.rules")).unwrap();
    assert_eq!(folder.finis("library new/lib").ok(), "new/lib/lists.rules\n");
}

#[test]
fn nothing_is_written_if_a_file_differs() {
    let shipped = std::fs::read_to_string(repository("lib/monads.rules")).unwrap();
    for own in [shipped.replace("return", "unit"), shipped.replace("return", "inject")] {
        let folder = Folder::with(&[("lib/monads.rules", &own)]);
        folder.finis("library lib").refused("another version of monads.rules");
        assert_eq!(folder.names(), ["lib/monads.rules"]);
        assert_eq!(folder.read("lib/monads.rules"), own);
    }
}

#[test]
fn a_folder_that_is_a_file_is_refused() {
    let folder = Folder::with(&[("lib", "mine")]);
    folder.finis("library lib").refused("cannot write lib/");
    assert_eq!(folder.read("lib"), "mine");
}
