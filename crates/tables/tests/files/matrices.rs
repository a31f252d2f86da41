use opportune_deterioration::WearLaw;

use crate::support::*;

#[test]
fn rounded_rows_are_scaled_and_empty_cells_are_zero() {
    let case = read(&[(MATRIX, ",1,2\n1,0.4975,0.4975\n2,,1")]).unwrap();
    assert_eq!(
        Ok(parts(&case)[1].law.clone()),
        WearLaw::markov(&[vec![0.5, 0.5], vec![0.0, 1.0]])
    );
    assert_says(
        case.notes(),
        &["note … wear.csv, row 2 … add up to 0.995 … scaled"],
    );
}

#[test]
fn each_bad_row_is_named_once_however_many_parts_use_the_matrix() {
    let table = "component,model,matrix,replace_cost,failure_cost\na,markov,wear,1,1\n\
                 b,markov,wear.csv,1,1";
    let matrix = "state,1,2,3,4\n1,0.9,0.09,0,0\n2,0.1,0.8,0.1,0\n3,0,0,1.5,NaN\n5,0,0,0,1";
    assert_refused(
        &[(COMPONENTS, table), (MATRIX, matrix)],
        &[
            "row 2 … add up to 0.99; they must add up to 1",
            "row 3, column 1, value \"0.1\" … lets wear improve",
            "row 4, column 3 … from 0 to 1",
            "row 4, column 4 … not a finite number",
            "row 5 … should begin with \"4\"",
        ],
    );
}

#[test]
fn a_matrix_is_square_with_distinct_labels() {
    assert_refused(
        &[(MATRIX, "state,1,2,3\n1,1,0,0\n2,0,1,0")],
        &["not square"],
    );
    assert_refused(
        &[(MATRIX, "state,ok,OK\nok,1,0\nOK,0,1")],
        &["two states have this label"],
    );
    assert_refused(
        &[(MATRIX, &format!("state{}", ",x".repeat(201)))],
        &["201 states … 2 to 200"],
    );
}

#[test]
fn a_matrix_is_looked_for_in_its_folder_only() {
    for (name, expected) in [
        ("waer", "did you mean \"wear\"?"),
        ("../components", "without a folder"),
        ("..\\components", "without a folder"),
        ("..", "there is no file"),
    ] {
        let table =
            format!("component,model,matrix,replace_cost,failure_cost\na,markov,{name},1,1");
        assert_refused(
            &[(COMPONENTS, &table)],
            &[&format!("row 2, column matrix … {expected}")],
        );
    }
}
