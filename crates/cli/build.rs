//! The examples are built into the program, so a change to them rebuilds it.

fn main() {
    println!("cargo::rerun-if-changed=../../data");
}
