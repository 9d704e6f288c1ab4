//! Shipped content is embedded, so a change in it must rebuild the binary.

fn main() {
    for folder in
        ["effects", "mappings", "presets", "scenes", "shaders", "templates", "transitions"]
    {
        println!("cargo::rerun-if-changed={folder}");
    }
}
