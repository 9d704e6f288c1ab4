//! Shows, library folders, browsing, and arranging presets and set lists.

use std::path::{Path, PathBuf};

use super::*;
use crate::files::Home;
use crate::library::Library;
use crate::show::preset::{Preset, PresetCommand};
use crate::store::{EarlierVersion, Missing, Removed, ShowEdit};

impl Performer {
    /// Answers the chooser with a folder that holds `entries`: a name that ends in `/` is a show.
    fn finds(&mut self, entries: &[&str]) -> &mut Self {
        let Action::ListFolder(asked) = self.last_asked() else {
            panic!("no folder was asked for")
        };
        let entry = |name: &&str| FolderEntry {
            name: name.trim_end_matches('/').into(),
            path: asked.join(name),
            is_folder: name.ends_with('/'),
            is_show: name.ends_with('/'),
        };
        let (entries, is_show) =
            (entries.iter().map(entry).collect(), entries.contains(&"show.yaml"));
        self.window().folder = FolderListing {
            path: asked.clone(),
            asked,
            exists: true,
            is_show,
            entries,
            ..Default::default()
        };
        self.settle()
    }

    fn last_asked(&mut self) -> Action {
        self.window().asked.pop().unwrap()
    }
}

#[test]
fn shows_are_made_opened_collected_and_gone_back_to() {
    let mut performer = Performer::new();
    let version =
        EarlierVersion { file_name: "v.yaml".into(), time: "Noon".into(), reason: "opened".into() };
    performer.window().store = crate::store::Status {
        name: "Gig".into(),
        shows_folder: "/shows".into(),
        recent_shows: vec![("May".into(), "/old/May".into())],
        versions: vec![version],
        ..Default::default()
    };
    let in_shows = |name| Path::new("/shows").join(name);
    performer
        .settle()
        .click("This show: Gig")
        .click("New…")
        .finds(&["June/"])
        .write("june")
        .key(Key::Enter);
    assert_eq!(performer.window().asked, [], "the name is taken");
    performer.write("../July: 4").key(Key::Enter);
    assert_eq!(performer.last_asked(), ShowEdit::New(in_shows("-July- 4")).into());
    performer.click("Save as…").finds(&[]).click("Save");
    assert_eq!(performer.last_asked(), ShowEdit::SaveAs(in_shows("Gig copy")).into());
    performer.click("Open…").finds(&["June/"]).click("June").finds(&["show.yaml"]).click("Open");
    assert_eq!(performer.last_asked(), ShowEdit::Open(in_shows("June")).into());
    performer.click("Collect…").finds(&[]).click("Shows").finds(&[]).click("Collect");
    assert_eq!(performer.last_asked(), ShowEdit::Collect(in_shows("Gig collected")).into());
    performer.click("Open: May").click("Open");
    assert_eq!(performer.last_asked(), ShowEdit::Open("/old/May".into()).into());
    performer.click("Go back: Noon").click("Go back");
    assert_eq!(performer.last_asked(), ShowEdit::GoBack("v.yaml".into()).into());
}

#[test]
fn folders_are_added_and_removed_and_a_missing_file_is_found() {
    let mut performer = Performer::new();
    performer.click("Add your own clips and shaders: drop a folder on the window, or click here");
    performer.finds(&[]).write("/vj").finds(&["a.mov"]).click("Add this folder");
    assert_eq!(performer.last_asked(), ShowEdit::AddFolder("/vj".into()).into());

    let missing = Missing {
        role: crate::show::Role::Scene,
        content: "a".into(),
        was: Some("/e/a.mov".into()),
        used_by: vec!["Peak".into()],
    };
    performer.window().store.missing = vec![missing.clone()];
    performer.window().store.folders = vec![("/e".into(), false)];
    performer.settle().click("1 file is missing").click("Find: a.mov");
    performer.finds(&[]).write("/vj").finds(&["a.mov"]).click("Relink");
    assert_eq!(
        performer.last_asked(),
        ShowEdit::Relink { missing, file: "/vj/a.mov".into() }.into()
    );
    assert_eq!(
        performer.click("Remove: e (not there)").last_asked(),
        ShowEdit::RemoveFolder("/e".into()).into()
    );
}

#[test]
fn next_and_previous_step_through_the_folder_the_kind_or_the_recent_scenes() {
    let folder = tempfile::tempdir().unwrap();
    let files = ["pack/day/loop.mov", "pack/night/loop.mov", "pack/night/moon.png"];
    files.iter().for_each(|name| {
        crate::files::write_atomically(&folder.path().join(name), name.as_bytes()).unwrap()
    });
    let folders: [PathBuf; 1] = [folder.path().join("pack")];
    let library = Library::scan(Home::under(&folder.path().join("home")), &folders, drop);
    let mut performer = Performer::new();
    let catalog =
        Catalog { scenes: library.catalog().scenes, ..performer.show().catalog().clone() };
    performer.window().test.show.set_catalog(catalog);
    performer.window().scenes = Arc::new(Listing::of_library(&library));
    performer.window().store.recent_scenes = vec!["moon".into(), "aurora".into()];
    let cued = |performer: &mut Performer, keys: [Key; 3]| {
        keys.map(|key| performer.key(key).show().scene(Deck::B).content().unwrap().to_string())
    };
    assert!(
        performer.settle().click("Folders").click("Mine").sees("loop (day)")
            && performer.sees("loop (night)")
    );
    performer.click("Folders").click("pack / night");
    assert_eq!(cued(&mut performer, [Key::N; 3]), ["night-loop", "moon", "night-loop"]);
    performer.click("Folders").click("Recent");
    assert_eq!(cued(&mut performer, [Key::N, Key::N, Key::P]), ["moon", "aurora", "moon"]);
    performer.click("Folders").click("All scenes").click("Kinds").click("clip");
    assert_eq!(cued(&mut performer, [Key::P; 3]), ["night-loop", "loop", "night-loop"]);
    performer.click("Kinds").click("all kinds");
    assert_eq!(cued(&mut performer, [Key::N; 3])[..2], ["moon", "battens"]);
}

#[test]
fn saving_again_offers_the_present_name_and_typing_replaces_it() {
    let mut performer = Performer::new();
    let mut bank = performer.show().bank().clone();
    bank.own.insert("two".into());
    bank.presets["one"].name = "Preset two".into();
    performer.window().test.apply(PresetCommand::Bank(Box::new(bank)));
    performer.window().test.apply(PresetCommand::Saved("two".into()));
    performer.press(Modifiers::COMMAND, Key::S).click("Replace");
    assert!(
        matches!(performer.last_asked(), Action::Store(Edit::ReplacePreset { id, .. }) if id == "two")
    );
    assert_eq!(performer.last_asked(), Action::GrabOutput);
    performer.press(Modifiers::COMMAND, Key::S).write("Other").key(Key::Enter);
    let preset = Preset { name: "Other".into(), ..performer.show().capture() };
    assert_eq!(performer.last_asked(), Edit::SavePreset(Box::new(preset)).into());
}

#[test]
fn presets_and_set_lists_are_arranged_without_playing_any() {
    let mut performer = Performer::new();
    let removed = Removed { is_set: false, is_hidden: true, name: "default".into() };
    performer.window().store.removed = vec![removed.clone()];
    performer.click("Presets").click("Arrange");
    performer
        .drag(performer.point("Preset one", 0.5, 0.5), performer.point("Empty pad 5", 0.5, 0.5));
    assert_eq!(performer.last_asked(), Edit::MovePreset { id: "one".into(), pad: 4 }.into());
    performer.right_click("Preset two").click("Rename…").write("Peak").key(Key::Enter);
    assert_eq!(
        performer.last_asked(),
        Edit::RenamePreset { id: "two".into(), name: "Peak".into() }.into()
    );
    performer.right_click("Preset two").click("Hide");
    assert_eq!(performer.last_asked(), Edit::DeletePreset { id: "two".into() }.into());
    assert_eq!(
        performer.click("Bring back").click("default (hidden)").last_asked(),
        Edit::BringBack(removed).into()
    );
    assert_eq!(performer.show().current_preset(), None);

    performer.click("Set list").click("New set list").write("Set").key(Key::Enter);
    assert_eq!(performer.window().asked, [], "that would be a second list of the name");
    performer.click("Cancel").click("This list").click("Rename…").write("Late").key(Key::Enter);
    assert!(
        matches!(performer.last_asked(), Action::Store(Edit::ChangeSet { id, set }) if id == "set" && set.name == "Late" && set.steps.len() == 3)
    );
    performer.click("This list").click("Delete…").click("Delete");
    assert_eq!(performer.last_asked(), Edit::DeleteSet { id: "set".into() }.into());
}
