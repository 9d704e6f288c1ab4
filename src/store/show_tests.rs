//! Shows as a whole. The saver's steps are taken on the test's own thread.

use std::fs;
use std::path::{Path, PathBuf};

use super::tests::{home, said};
use super::*;
use crate::files::{Home, Location, paths, write_atomically};
use crate::library::Library;
use crate::show::preset::tests::preset;
use crate::show::preset::{SetStep, bank};
use crate::show::{Change, Command, Deck, Role, Show, mix, output_settings, tempo};

/// A Lumadeck, as far as files go.
pub(super) struct Session(pub Saver);

impl Session {
    pub fn start(home: &Home, show: Option<&Path>, fresh: bool) -> Self {
        let notices = Notices::default();
        let open = OpenShow::at_start(home, show, false, &notices);
        let library = Library::of_show(home.clone(), open.sources(&notices));
        let show = SharedShow::new(Show::new(library.catalog()));
        open.opening(fresh, None, &notices).iter().for_each(|command| _ = show.apply(command));
        let mut saver = Saver::new(open, show, SharedLibrary::new(library), notices);
        saver.begin_show();
        Self(saver)
    }

    pub fn edit(&mut self, edit: Edit) -> Result<(), Report> {
        self.0.run(Job::Edit(edit))
    }

    pub fn edit_show(&mut self, edit: ShowEdit) -> Result<(), Report> {
        self.0.run(Job::Show(edit))
    }

    fn save(&mut self, name: &str, text: &str) {
        self.edit(Edit::SavePreset(Box::new(Preset { name: name.into(), ..preset(text) })))
            .unwrap();
    }

    fn play(&mut self, command: Command) {
        self.0.apply(command);
        self.0.save_show().unwrap();
    }

    fn number(&self, id: impl Into<crate::show::ParamId>) -> f32 {
        self.0.snapshot().number(id)
    }

    fn status(&mut self) -> Arc<Status> {
        self.0.keep_ids().unwrap();
        self.0.publish_status();
        self.0.status.load_full()
    }

    fn pad(&self, id: &str) -> Option<usize> {
        self.0.snapshot().bank().pad_of(id)
    }
}

fn write(path: PathBuf, text: &str) -> PathBuf {
    write_atomically(&path, text.as_bytes()).unwrap();
    paths::real(&path)
}

fn shader(path: PathBuf) -> PathBuf {
    let text = format!("void mainImage(out vec4 c, vec2 p) {{}} // {}", path.display());
    write(path, &text)
}

fn text(path: PathBuf) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn a_copied_set_list_is_edited_apart_from_its_original_and_keeps_its_comments() {
    let (_folder, home) = home();
    let original =
        "version: 1\nname: Friday # doors at ten\nsteps:\n  - { preset: default } # slow\n";
    let [friday, saturday] = ["friday", "saturday"]
        .map(|id| write(home.data.join(format!("presets/sets/{id}.yaml")), original));
    let mut session = Session::start(&home, None, false);
    let mut set = session.0.bank.sets["saturday"].clone();
    set.steps.insert(0, SetStep { preset: "deep-water".into(), morph: None });
    session.edit(Edit::ChangeSet { id: "saturday".into(), set }).unwrap();
    session.edit(Edit::SaveSet(SetList { name: "Friday".into(), ..SetList::default() })).unwrap();
    assert_eq!(
        [text(friday), text(home.data.join("presets/bin/sets/saturday.yaml"))],
        [original; 2]
    );
    assert!(
        text(saturday)
            .ends_with("# doors at ten\nsteps:\n- preset: deep-water\n- preset: default  # slow\n")
    );
    let show = session.0.snapshot();
    let chosen = show.param(bank::SET_LIST);
    assert_eq!(chosen.spec.chosen(chosen.value).unwrap().label, "Friday (friday-2)");
}

#[test]
fn pads_stay_where_they_are_put() {
    let (_folder, home) = home();
    write(
        home.data.join("presets/sets/s.yaml"),
        "version: 1\nname:\nsteps: [{ preset: Zulu one }]",
    );
    write(home.data.join("presets/z.yaml"), "version: 1\nname: Zulu one\ndescription:");
    let mut session = Session::start(&home, None, false);
    let last = session.0.bank.pad_count();
    let zulu = session.pad("z").unwrap();
    session.save("Alpha", "{}");
    assert_eq!((session.pad("z"), session.pad("alpha")), (Some(zulu), Some(last)));
    assert_eq!(session.0.snapshot().current_preset(), Some("alpha"));

    session.edit(Edit::DeletePreset { id: "default".into() }).unwrap();
    session.edit(Edit::MovePreset { id: "alpha".into(), pad: last + 2 }).unwrap();
    session.edit(Edit::RenamePreset { id: "z".into(), name: "Finale".into() }).unwrap();
    drop(session);
    let mut session = Session::start(&home, None, false);
    assert_eq!(
        ["default", "z", "alpha"].map(|id| session.pad(id)),
        [None, Some(zulu), Some(last + 2)]
    );
    let mut recalled = |command| {
        session.play(command);
        session.0.snapshot().current_preset().unwrap().to_owned()
    };
    assert_eq!(recalled(Command::set(bank::RECALL, (last + 2) as f32)), "alpha");
    assert_eq!(
        recalled(Command::set(bank::RECALL, last as f32)),
        "alpha",
        "an empty pad does nothing"
    );
    let next = || Command::control(bank::NEXT, Change::Fire);
    assert_eq!([recalled(next()), recalled(next())], ["alpha", "deep-water"], "past empty pads");
    recalled(Command::control(bank::SET_LIST, Change::Raw("s".into())));
    assert_eq!(recalled(Command::control(bank::SET_NEXT, Change::Fire)), "z");

    session.edit(Edit::DeletePreset { id: "z".into() }).unwrap();
    for removed in session.status().removed.clone() {
        session.edit(Edit::BringBack(removed)).unwrap();
    }
    assert_eq!(["default", "z"].map(|id| session.pad(id)), [Some(0), Some(zulu)]);
    assert_eq!(session.0.bank.presets["z"].name, "Finale");
}

#[test]
fn each_show_has_its_own_state_and_presets_and_the_machine_keeps_the_keystone() {
    let (_folder, home) = home();
    write(home.data.join("show.yaml"), "version: 1\nsettings: { /output/flip_x: true }");
    let [gig, copy] = ["shows/gig", "shows/copy"].map(|name| home.data.join(name));
    let mut session = Session::start(&home, None, false);
    session.save("At home", "{}");
    session.play(Command::set(mix::CROSSFADE, 0.25));
    session.edit_show(ShowEdit::New(gig.clone())).unwrap();
    assert_eq!((session.number(mix::CROSSFADE), session.pad("at-home")), (0.0, None));
    session.save("Opener", "{}");
    session.play(Command::set(mix::CROSSFADE, 0.5));
    session.edit_show(ShowEdit::SaveAs(copy.clone())).unwrap();
    session.play(Command::set(mix::CROSSFADE, 0.75));
    for taken in [ShowEdit::New(gig.clone()), ShowEdit::SaveAs(gig.clone())] {
        assert_eq!(session.edit_show(taken).unwrap_err().code(), "ERR_SHOW_EXISTS");
    }
    assert!(!text(gig.join("show.yaml")).contains("/output/"));
    drop(session);

    let mut session = Session::start(&home, None, false);
    let status = session.status();
    let recent: Vec<_> = status.recent_shows.iter().map(|(name, _)| name).collect();
    assert_eq!(
        (&*status.name, recent),
        ("copy", vec![&"gig".to_owned(), &"First show".to_owned()])
    );
    for (show, crossfade, preset) in
        [(&copy, 0.75, "opener"), (&gig, 0.5, "opener"), (&home.data, 0.25, "at-home")]
    {
        session.edit_show(ShowEdit::Open(show.clone())).unwrap();
        assert_eq!(session.number(mix::CROSSFADE), crossfade);
        assert_eq!(Vec::from_iter(&session.0.bank.own), [preset]);
        assert_eq!(session.number(output_settings::FLIP_X), 1.0);
    }
    assert!(!said(&session.0.notices).contains("ERR_"), "{}", said(&session.0.notices));
}

#[test]
fn two_fresh_starts_lose_nothing_and_a_version_can_be_gone_back_to() {
    let (_folder, home) = home();
    let mut session = Session::start(&home, None, false);
    session.save("Kept", "description: first");
    session.play(Command::set(mix::CROSSFADE, 0.25));
    drop(session);
    drop(Session::start(&home, None, true));
    let mut session = Session::start(&home, None, true);
    session.save("Kept", "description: second");
    session.save("Later", "{}");
    let versions = session.status().versions.clone();
    let wanted = versions.iter().rfind(|own| own.reason.contains("fresh")).unwrap();
    session.edit_show(ShowEdit::GoBack(wanted.file_name.clone())).unwrap();
    assert_eq!((session.number(mix::CROSSFADE), session.pad("later")), (0.25, None));
    assert_eq!(session.0.bank.presets["kept"].description, "first");

    let undone = session.status().versions[0].file_name.clone();
    session.edit_show(ShowEdit::GoBack(undone)).unwrap();
    assert!(session.number(mix::CROSSFADE) == 0.0 && session.pad("later").is_some());
}

#[test]
fn a_second_lumadeck_writes_over_nothing_and_loses_nothing() {
    let (_folder, home) = home();
    let mut first = Session::start(&home, None, false);
    let mut second = Session::start(&home, None, false);
    first.play(Command::set(output_settings::FLIP_X, true));
    second.play(Command::set(mix::CROSSFADE, 0.5));
    assert!(said(&second.0.notices).contains("ERR_IN_USE") && second.status().is_in_use);
    drop((first, second));

    let mut next = Session::start(&home, None, false);
    assert_eq!([output_settings::FLIP_X, mix::CROSSFADE].map(|id| next.number(id)), [1.0, 0.0]);
    let versions = next.status().versions.clone();
    let seconds = versions.iter().find(|own| own.reason.contains("second")).unwrap();
    next.edit_show(ShowEdit::GoBack(seconds.file_name.clone())).unwrap();
    assert_eq!([output_settings::FLIP_X, mix::CROSSFADE].map(|id| next.number(id)), [1.0, 0.5]);
}

#[test]
fn folders_are_remembered_and_their_files_are_saved_by_id() {
    let (folder, home) = home();
    let file = shader(folder.path().join("pack/intro.glsl"));
    let mut session = Session::start(&home, None, false);
    session.edit_show(ShowEdit::AddFolder(file.parent().unwrap().into())).unwrap();
    drop(session);
    let mut session = Session::start(&home, None, false);
    session.play(Command::load(Deck::A, file.to_string_lossy()));
    session
        .edit(Edit::SavePreset(Box::new(Preset {
            name: "P".into(),
            ..session.0.snapshot().capture()
        })))
        .unwrap();
    for name in ["show.yaml", "presets/p.yaml"] {
        assert!(text(home.data.join(name)).contains("scene: intro\n"), "{name}");
    }
    session.edit_show(ShowEdit::RemoveFolder(file.parent().unwrap().into())).unwrap();
    let status = session.status();
    assert!(status.folders.is_empty() && status.missing.is_empty());
}

#[test]
fn pointing_at_one_missing_file_finds_its_neighbours() {
    let (folder, home) = home();
    let at = |name: &str| paths::real(folder.path()).join(name);
    let names = ["hd/one.glsl", "hd/two.glsl", "sd/three.glsl", "loose/four.glsl"];
    names.iter().for_each(|name| _ = shader(at("old/vj").join(name)));
    let mut session = Session::start(&home, None, false);
    for name in ["old/vj/hd", "old/vj/sd"] {
        session.edit_show(ShowEdit::AddFolder(at(name))).unwrap();
    }
    session.0.library.scan(&session.0.show);
    let four = at("old/vj/loose/four.glsl").to_string_lossy().into_owned();
    session.save("A", "decks: { a: { scene: one }, b: { scene: two } }");
    session.save("B", &format!("decks: {{ a: {{ scene: three }}, b: {{ scene: {four:?} }} }}"));
    session.status();
    fs::remove_dir_all(at("old")).unwrap();
    names.iter().for_each(|name| _ = shader(at("new").join(name)));

    let missing = session.status().missing.clone();
    let listed: Vec<_> = missing.iter().map(|own| (&*own.content, &*own.used_by[0])).collect();
    assert_eq!(listed, [("one", "A"), ("two", "A"), ("three", "B"), (&*four, "B")]);
    session
        .edit_show(ShowEdit::Relink { missing: missing[1].clone(), file: at("new/hd/two.glsl") })
        .unwrap();
    drop(session);
    let mut session = Session::start(&home, None, false);
    let status = session.status();
    assert_eq!(
        (&status.missing[..], &status.folders[..]),
        (&[][..], &[(at("new/hd"), true), (at("new/sd"), true)][..])
    );
    for (own, name) in missing.iter().zip(names) {
        let found = session.0.library.get().find(Role::Scene, &own.content).unwrap().0;
        assert_eq!(found, Location::disk(at("new").join(name)));
    }
}

#[test]
fn a_show_from_someone_else_sets_no_output_and_opens_no_network() {
    let (folder, home) = home();
    let state = "version: 1\nsettings: { /output/flip_x: true, /tempo/source: Link }\n\
        playing: { modulation: { /output/record: [{ source: square }] } }";
    let show = write(folder.path().join("gift/show.yaml"), state);
    write(show.with_file_name("library.yaml"), "version: 1\nfolders: ['//localhost/share']");
    let mut session = Session::start(&home, Some(&show), false);
    assert_eq!([output_settings::FLIP_X, tempo::SOURCE].map(|id| session.number(id)), [0.0; 2]);
    assert!(session.0.snapshot().modulators(&output_settings::RECORD).is_empty());
    assert_eq!(session.status().folders, []);
    let on_share = session.0.library.get().find(Role::Scene, r"\\localhost\share\a.mov");
    assert_eq!(on_share.unwrap_err().code(), "ERR_NETWORK_FOLDER");
    let scene = write(
        show.with_file_name("scene.yaml"),
        "version: 1\nmedia: { image: //localhost/share/a.png }",
    );
    let loaded =
        session.0.library.get().load(Role::Scene, &scene.to_string_lossy(), &Default::default());
    assert_eq!(loaded.err().unwrap().code(), "ERR_NETWORK_FOLDER");
    let told = said(&session.0.notices);
    assert!(told.contains("ERR_NETWORK_TEMPO") && told.contains("ERR_NETWORK_FOLDER"), "{told}");
}

#[cfg(unix)]
#[test]
fn a_show_from_someone_else_writes_nothing_outside_its_folder() {
    let (folder, home) = home();
    let (gift, outside) = (folder.path().join("gift"), folder.path().join("outside"));
    let diary = write(outside.join("diary.yaml"), "not: [a show");
    let stray = "2026-01-01 00.00.00.000 x.yaml";
    write(gift.join("versions").join(stray), "version: 1\nfiles: { ../outside/new.yaml: x }");
    let link = |to: &Path, name| std::os::unix::fs::symlink(to, gift.join(name)).unwrap();
    ["show.yaml", "show.before-fresh.yaml", "pads.yaml", "library.yaml"]
        .iter()
        .for_each(|name| link(&diary, name));
    link(&outside, &"presets");
    link(&outside.join("lock"), &".lock");
    for fresh in [false, true] {
        let mut session = Session::start(&home, Some(&gift), fresh);
        for edit in [Edit::SavePreset(Box::default()), Edit::DeletePreset { id: "diary".into() }] {
            assert_eq!(session.edit(edit).unwrap_err().code(), "ERR_FILE_WRITE");
        }
        assert_eq!(
            versions::go_back(&session.0.open.folder, stray).unwrap_err().code(),
            "ERR_SCHEMA"
        );
    }
    assert_eq!((fs::read_dir(&outside).unwrap().count(), &*text(diary)), (1, "not: [a show"));
}
