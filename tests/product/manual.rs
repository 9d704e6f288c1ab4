//! What the manual and the shell say of the program is what the program says.

use crate::support::Sandbox;

#[test]
fn the_reference_of_addresses_is_current() {
    let table = Sandbox::new().succeed("list controls --markdown");
    assert!(table.contains("| `/mix/crossfade` | Crossfader"), "{table}");
    assert!(
        include_str!("../../docs/addresses.md").ends_with(&table),
        "replace the table in docs/addresses.md with `lumadeck list controls --markdown`"
    );
}

#[test]
fn every_link_leads_to_a_file() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in pages.filter(|path| path.is_file()).chain([root.join("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(page.with_file_name(link).exists(), "{} links to {link}", page.display());
        }
    }
}

#[test]
fn bash_completes_commands_and_flags() {
    let sandbox = Sandbox::new();
    let script = sandbox.write("complete", sandbox.succeed("completions bash"));
    let complete = r#"source "$0"; COMP_WORDS=(lumadeck render --fr); COMP_CWORD=2
        _lumadeck lumadeck --fr render; echo "${COMPREPLY[@]}""#;
    let output = std::process::Command::new("bash").args(["-c", complete]).arg(script).output();
    assert_eq!(output.unwrap().stdout, b"--frames\n");
}
