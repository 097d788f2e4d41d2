//! `examples` and `schema`.

use crate::support::Desk;

#[test]
fn an_example_is_listed_copied_out_and_run() {
    let desk = Desk::new();
    assert!(desk.run("examples").ok().contains("first-steps"));
    assert_eq!(
        desk.run("examples first-steps").ok(),
        "first-steps.rcx.json\n"
    );
    assert_eq!(
        desk.run("run first-steps.rcx.json --json").json()["finished"],
        true
    );
    assert_eq!(
        desk.run("examples first-steps -o -").ok(),
        desk.read("first-steps.rcx.json")
    );
    desk.run("examples frist-steps")
        .fails(1, &["did you mean first-steps"]);
}

#[test]
fn copying_all_examples_never_replaces_somebodys_work() {
    let desk = Desk::new();
    assert_eq!(
        desk.run("examples -o all").ok().lines().count(),
        examples::ALL.len()
    );
    desk.run("examples -o all").ok();
    desk.write("all/tune.rcx.json", "my own tune");
    desk.run("examples -o all").fails(1, &["tune.rcx.json"]);
    assert_eq!(desk.read("all/tune.rcx.json"), "my own tune");
}

#[test]
fn the_schema_is_printed_as_json() {
    assert!(Desk::new().run("schema").json()["properties"]["blocks"].is_object());
}
