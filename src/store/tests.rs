use std::fs;
use std::path::Path;

use super::*;
use crate::control::testing::wait_until;
use crate::files::{Home, Location};
use crate::library::Library;
use crate::show::Command;
use crate::show::preset::Bank;
use crate::show::preset::tests::{TestShow, preset};
use crate::show::preset::{Preset, SetList};
use crate::show::{Deck, SharedShow, mix};

pub(super) fn home() -> (tempfile::TempDir, Home) {
    let folder = tempfile::Builder::new().prefix("nuit d'été ").tempdir().unwrap();
    let home = Home::under(folder.path());
    fs::create_dir(home.data.join("presets")).unwrap();
    (folder, home)
}

fn running(home: &Home, notices: &Notices) -> (SharedShow, Store) {
    let shared = SharedShow::new(TestShow::new().show);
    let open = OpenShow::at_start(home, None, false, notices);
    let library = SharedLibrary::new(Library::shipped(home.clone()));
    (shared.clone(), Store::start(open, shared, library, notices.clone()).unwrap())
}

fn opened(home: &Home, fresh: bool, notices: &Notices) -> TestShow {
    let mut test = TestShow::new();
    OpenShow::new(ShowFolder::first(home))
        .opening(fresh, None, notices)
        .into_iter()
        .for_each(|command| test.apply(command));
    test
}

pub(super) fn said(notices: &Notices) -> String {
    notices.history().iter().map(|notice| notice.report.to_string()).collect()
}

fn save(home: &Home, name: &str) -> Result<Bank, Report> {
    let mut preset_files = PresetFiles::new(home);
    let bank = preset_files.read(&Notices::default());
    preset_files
        .edit(Edit::SavePreset(Box::new(Preset { name: name.into(), ..preset("{}") })), &bank)?;
    Ok(preset_files.read(&Notices::default()))
}

#[test]
fn a_change_reaches_the_disk_unasked_and_the_next_start_has_it() {
    let ((_folder, home), notices) = (home(), Notices::default());
    let (shared, _store) = running(&home, &notices);
    shared.apply(&Command::set(mix::BRIGHTNESS, 0.25)).unwrap();
    shared.apply(&Command::set("/deck/b/control/size", 7.0)).unwrap();
    let size = |fresh| opened(&home, fresh, &notices).show.number("/deck/b/control/size");
    wait_until("the show is saved", || size(false) == 7.0);
    assert_eq!(opened(&home, false, &notices).show.number(mix::BRIGHTNESS), 0.25);
    assert_eq!(opened(&home, true, &notices).show.number(mix::BRIGHTNESS), 1.0);
    assert!(home.data.join("show.before-fresh.yaml").exists());
}

#[test]
fn a_damaged_show_is_kept_aside_and_reported() {
    let ((_folder, home), notices) = (home(), Notices::default());
    for (text, aside) in [("version: 1\nplaying: [", "damaged"), ("", "damaged.2")] {
        fs::write(home.data.join("show.yaml"), text).unwrap();
        opened(&home, false, &notices);
        let aside = format!("show.yaml.{aside}");
        assert_eq!(fs::read_to_string(home.data.join(&aside)).unwrap(), text);
        assert!(said(&notices).contains(&aside));
    }
}

#[test]
fn files_from_a_newer_version_are_never_written() {
    let ((_folder, home), notices) = (home(), Notices::default());
    let files = ["show.yaml", "looks.yaml", "presets/mine.yaml"].map(|name| home.data.join(name));
    files.iter().for_each(|file| fs::write(file, "version: 99\nnew: 1").unwrap());
    opened(&home, false, &notices);
    let (_shared, store) = running(&home, &notices);
    store.edit(Edit::Look { scene: "tide".into(), name: "x".into(), values: None });
    drop(store);
    assert_eq!(save(&home, "Mine").unwrap_err().code(), "ERR_VERSION_NEWER");
    for file in files {
        assert_eq!(fs::read_to_string(file).unwrap(), "version: 99\nnew: 1");
    }
    assert!(said(&notices).contains("show.v2.yaml") && home.data.join("show.v2.yaml").exists());
}

#[test]
fn a_disk_that_refuses_is_a_notice_and_saving_goes_on_once_it_is_back() {
    let ((folder, _), notices) = (home(), Notices::default());
    let home = Home::under(&folder.path().join("blocked"));
    fs::write(&home.data, "a file where the folder should be").unwrap();
    let _running = running(&home, &notices);
    wait_until("the fault is told", || said(&notices).contains("cannot save"));
    fs::remove_file(&home.data).unwrap();
    wait_until("the show is saved", || home.data.join("show.yaml").exists());
}

#[test]
fn a_name_stays_a_name() {
    let (_folder, home) = home();
    let long = "é".repeat(400);
    let names =
        ["../../up", "/etc/x", "C:\\x", "..", ".", "NUL", "a/b", "a b", "夜: \"x\"\n", &long];
    for (count, name) in (1..).zip(names) {
        let bank = save(&home, name).unwrap();
        assert!(bank.presets.values().any(|preset| preset.name == name), "{name}");
        assert_eq!(bank.own.len(), count);
    }
    assert_eq!(fs::read_dir(home.data.join("presets")).unwrap().count(), names.len());
    assert_eq!(fs::read_dir(&home.data).unwrap().count(), 1);
    assert!(home.data.join("presets/nul-0.yaml").exists());
}

#[test]
fn a_replaced_or_deleted_preset_goes_to_the_bin() {
    let (_folder, home) = home();
    fs::write(home.data.join("presets/Été 1.yml"), "version: 1 # by hand").unwrap();
    let bank = save(&home, "Été 1").unwrap();
    PresetFiles::new(&home).edit(Edit::DeletePreset { id: "Été_1".into() }, &bank).unwrap();
    let binned = |name| fs::read_to_string(home.data.join("presets/bin").join(name)).unwrap();
    assert!(binned("Été 1.yml").contains("by hand") && binned("Été 1.yml.2").contains("name"));
    assert!(PresetFiles::new(&home).read(&Notices::default()).own.is_empty());
}

#[test]
fn files_and_edits_reach_a_running_show() {
    let ((_folder, home), notices) = (home(), Notices::default());
    let (shared, store) = running(&home, &notices);
    store.edit(Edit::Favourite { id: "moss".into(), on: true });
    store.edit(Edit::SaveSet(SetList { name: "Zed".into(), ..SetList::default() }));
    store.edit(Edit::Paste {
        channel: Some(Deck::B.into()),
        text: "/* {} */ void main() {}".into(),
    });
    let pasted = || shared.lock().scene(Deck::B).content().unwrap().to_string();
    wait_until("the text is asked for", || Path::new(&pasted()).ends_with("scenes/pasted-1.fs"));
    assert_eq!(shared.lock().set_list().unwrap().0, "zed");
    assert!(shared.lock().bank().favourites.contains("moss"));
    fs::write(home.data.join("presets/late.yaml"), "version: 1").unwrap();
    wait_until("the new file has a pad", || shared.lock().control("/preset/play/late").is_some());
}

#[test]
fn a_preset_typed_by_hand_reads_like_a_clean_one() {
    let (_folder, home) = home();
    fs::write(home.data.join("mes ondes.glsl"), "").unwrap();
    let read = |bytes: &[u8]| {
        fs::write(home.data.join("p.yaml"), bytes).unwrap();
        preset_files::read_preset(&Location::disk(home.data.join("p.yaml")))
    };
    let clean = read(b"version: 1\ndecks: {a: {scene: mes ondes.glsl}}\nmix: {crossfade: 0.5}");
    let typed =
        "\u{feff}Version: '1'\r\nDECKS: {A: {Scene: mes ondes.glsl}}\r\nMix: {cross-fade: '0.5'}";
    assert_eq!(read(&typed.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), clean);
    assert!(Path::new(&clean.unwrap().deck(Deck::A).scene.clone().unwrap()).is_file());
    let fault = read(b"version: 1\nmix:\n  crosfade: 1").unwrap_err().to_string();
    assert!(fault.contains("p.yaml:3") && fault.contains("Did you mean `crossfade`?"), "{fault}");
}
