use std::fs;

use opportune_tables::{Field, WriteError, csv_text, write_files};
use tempfile::TempDir;

#[test]
fn formulas_are_guarded_and_numbers_are_not() {
    let text = |text: &str| Field::Text(text.to_owned());
    let rows = [
        vec![text("=1+1"), Field::Number(-0.5), Field::Integer(-3)],
        vec![text("#A"), Field::Number(1e-300), Field::Empty],
        vec![text("'tis, \"so\""), Field::Number(-0.0), text("@home")],
    ];
    assert_eq!(
        csv_text(&["a", "b", "-c"], rows),
        "a,b,'-c\n'=1+1,-0.5,-3\n\"#A\",1e-300,\n\"'tis, \"\"so\"\"\",0,'@home\n"
    );
}

#[test]
fn files_get_their_folders_and_ordinary_permissions() {
    let folder = TempDir::new().unwrap();
    let (path, ordinary) = (
        folder.path().join("a/b/plan.csv"),
        folder.path().join("ordinary"),
    );
    fs::write(&ordinary, "").unwrap();
    for content in ["first", "second"] {
        write_files(&[(path.clone(), content.into())], &[]).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), content);
        assert_eq!(
            path.metadata().unwrap().permissions(),
            ordinary.metadata().unwrap().permissions()
        );
    }
}

#[test]
fn nothing_is_written_if_one_file_cannot_be() {
    let folder = TempDir::new().unwrap();
    let [input, first, taken] =
        ["input.csv", "first.csv", "taken"].map(|name| folder.path().join(name));
    fs::write(&input, "mine").unwrap();
    fs::create_dir(&taken).unwrap();
    let write = |second| {
        let files = [(first.clone(), Vec::new()), (second, Vec::new())];
        write_files(&files, std::slice::from_ref(&input)).unwrap_err()
    };
    assert!(matches!(
        write(taken.join("../input.csv")),
        WriteError::IsInput { .. }
    ));
    assert!(write(taken).to_string().contains("not an ordinary file"));
    assert_eq!(fs::read_to_string(&input).unwrap(), "mine");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
