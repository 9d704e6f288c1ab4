use std::fs;

use super::*;

struct Disk(tempfile::TempDir);

impl Disk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        paths::real(self.0.path()).join(name)
    }

    /// No two are alike.
    fn shader(&self, name: &str) {
        let text =
            format!("void mainImage(out vec4 c, vec2 p) {{ c = vec4(1); }}\n#define AT {name}");
        crate::files::write_atomically(&self.path(name), text.as_bytes()).unwrap();
    }

    fn scan(&self, folders: &[&str]) -> Library {
        let folders: Vec<_> = folders.iter().map(|name| self.path(name)).collect();
        Library::scan(Home::under(&self.path("home")), &folders, drop)
    }

    /// Each of the user's items, as `id=path`.
    fn listed(&self, folders: &[&str]) -> Vec<String> {
        let library = self.scan(folders);
        let own = library.items().iter().filter(|item| matches!(item.location, Location::Disk(_)));
        own.map(|own| format!("{}={}", own.id, paths::written(own.location.path(), &self.path(""))))
            .collect()
    }
}

#[test]
fn an_id_stays_with_its_file_when_others_come_and_when_it_goes() {
    let disk = Disk::new();
    disk.shader("tour/intro.glsl");
    assert_eq!(disk.listed(&["tour"]), ["intro=tour/intro.glsl"]);
    disk.shader("downloads/intro.glsl");
    let both = ["downloads-intro=downloads/intro.glsl", "intro=tour/intro.glsl"];
    assert_eq!(disk.listed(&["downloads", "tour"]), both);

    fs::rename(disk.path("tour"), disk.path("pulled")).unwrap();
    disk.shader("new/intro.glsl");
    assert_eq!(disk.listed(&["new", "downloads", "tour"]), ["new-intro=new/intro.glsl", both[0]]);
    let fault = disk.scan(&["downloads"]).find(Role::Scene, "intro").unwrap_err().to_string();
    assert!(fault.contains("is missing") && fault.contains("tour"), "{fault}");

    assert_eq!(disk.listed(&["pulled"]), ["intro=pulled/intro.glsl"], "the same file, moved");
}

#[test]
fn a_shows_own_ids_come_first_and_change_none_of_the_users() {
    let disk = Disk::new();
    ["mine/intro.glsl", "gig/content/intro.glsl"].iter().for_each(|name| disk.shader(name));
    assert_eq!(disk.listed(&["mine"]), ["intro=mine/intro.glsl"]);
    let file = Location::disk(disk.path("gig/content/intro.glsl"));
    let files = vec![KnownFile::new(Role::Scene, "intro", &file, &file.parent())];
    let sources = Sources { folders: vec![disk.path("mine")], files, ..Sources::default() };
    let library = Library::of_show(Home::under(&disk.path("home")), sources);
    assert_eq!(library.find(Role::Scene, "intro").unwrap().0, file);
    assert_eq!(library.get(Role::Scene, "mine-intro").unwrap().distinction, "mine");
    assert_eq!(disk.listed(&["mine"]), ["intro=mine/intro.glsl"]);
    assert!(disk.scan(&["mine"]).find(Role::Scene, "mine-intro").is_ok());
}

#[test]
fn namesakes_are_told_apart_and_a_path_in_the_library_is_named_by_its_id() {
    let disk = Disk::new();
    ["a/hd/loop 01.glsl", "b/hd/loop 01.glsl", "c/hd/loop 01.glsl", "loose.glsl"]
        .iter()
        .for_each(|name| disk.shader(name));
    let library = disk.scan(&["a", "b", "c"]);
    let catalog = library.catalog();
    let labels = catalog.scenes.iter().map(|own| &*own.label).filter(|own| own.starts_with("loop"));
    assert_eq!(labels.collect::<Vec<_>>(), ["loop 01 (a)", "loop 01 (b)", "loop 01 (c)"]);
    let name = |path| library.lasting_name(Role::Scene, &disk.path(path).to_string_lossy());
    assert_eq!(name("a/../b/hd/loop 01.glsl"), "hd-loop_01");
    assert_eq!(Path::new(&name("loose.glsl")), disk.path("loose.glsl"));
}

#[test]
fn damaged_ids_are_kept_aside_and_newer_ones_are_left_alone() {
    let disk = Disk::new();
    disk.shader("home/scenes/one.glsl");
    for (text, kept_as) in [
        ("{\"version\": 1, \"ids\": [", "ids.json.damaged"),
        ("{\"version\": 9, \"ids\": 1}", "ids.json"),
    ] {
        fs::write(disk.path("home/ids.json"), text).unwrap();
        assert_eq!(disk.listed(&[]), ["one=home/scenes/one.glsl"]);
        assert_eq!(fs::read_to_string(disk.path("home").join(kept_as)).unwrap(), text);
    }
}

#[cfg(unix)]
#[test]
fn links_that_loop_list_each_scene_once() {
    let disk = Disk::new();
    let link =
        |to: &str, at: String| std::os::unix::fs::symlink(disk.path(to), disk.path(&at)).unwrap();
    let folders = ["pack/a", "pack/b", "pack/c", "pack/d", "pack/e", "pack/f"];
    (0..).zip(folders).for_each(|(number, own)| disk.shader(&format!("{own}/s{number}.glsl")));
    disk.shader("outside.glsl");
    for from in folders {
        let targets = folders.into_iter().chain(["pack", ""]);
        (0..).zip(targets).for_each(|(number, to)| link(to, format!("{from}/link{number}")));
    }
    assert_eq!(disk.listed(&["pack"]).len(), folders.len());

    disk.shader("plain/real/x.glsl");
    link("plain/real", "plain/best".into());
    assert_eq!(disk.listed(&["plain"]), ["x=plain/best/x.glsl", "real-x=plain/real/x.glsl"]);
}
