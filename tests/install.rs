//! The archive, the help, the man pages and the completions.

use crate::program::{Desk, assert_contains};

/// The commands that the help of `command` lists.
fn commands_under(desk: &Desk, command: &str) -> Vec<String> {
    let help = desk.run(&format!("{command} --help")).success().out;
    let list = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = list
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    names
        .filter(|name| *name != "help")
        .map(|name| format!("{command} {name}").trim().to_owned())
        .collect()
}

#[test]
fn every_command_has_an_example_and_a_man_page() {
    let desk = Desk::new();
    desk.run("man --out pages").success();
    let commands = [commands_under(&desk, ""), commands_under(&desk, "fit")].concat();
    assert!(commands.contains(&"fit wear".to_owned()) && commands.contains(&"plan".to_owned()));
    for command in commands {
        let help = desk.run(&format!("{command} --help")).success().out;
        let (_, examples) = help
            .split_once("\nExample")
            .unwrap_or_else(|| panic!("{command} has no example"));
        assert_contains(examples, &[&format!("opportune {command}")]);
        assert_contains(
            &desk.read(&format!("pages/opportune-{}.1", command.replace(' ', "-"))),
            &[".SH SYNOPSIS"],
        );
    }
    assert_eq!(
        desk.run("man").success().out,
        desk.read("pages/opportune.1")
    );
}

#[test]
fn completions_know_the_flags() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert_contains(
            &desk.run(&format!("completions {shell}")).success().out,
            &["replan", "occasion-cost"],
        );
    }
    desk.run("completions dos").refusal(&["bash"]);
}

#[cfg(unix)]
#[test]
fn the_unpacked_archive_plans_an_example() {
    use std::process::Command;

    let desk = Desk::new();
    let run = |command: &mut Command| {
        let output = command.current_dir(desk.path("")).output().unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    };
    let script = crate::program::root().join("scripts/package");
    let archive = run(Command::new(script)
        .arg("dist")
        .env("OPPORTUNE", env!("CARGO_BIN_EXE_opportune")));
    run(Command::new("tar").args(["-xzf", archive.trim(), "--strip-components=1"]));
    for file in [
        "README.md",
        "docs/install.md",
        "share/man/man1/opportune.1",
        "share/zsh/site-functions/_opportune",
    ] {
        assert_contains(&desk.read(file), &["opportune"]);
    }
    let program = desk.path("bin/opportune");
    run(Command::new(&program).args(["example", "wind-turbine", "mine"]));
    assert_contains(
        &run(Command::new(&program).args(["plan", "mine", "--format", "csv"])),
        &["gearbox", "replace"],
    );
}
