use std::fs;
use std::path::Path;

use super::*;
use crate::audio::{RATE_HZ, Source};
use crate::report::Notices;
use crate::show::preset::tests::TestShow;
use crate::show::{Command, SharedShow, mix};

/// Records a show that has `/deck/a/speed` at 3, and then gets a crossfade and a second of sound.
fn record(path: &Path, notices: &Notices) {
    let mut test = TestShow::new();
    test.set("/deck/a/speed", 3);
    let show = SharedShow::new(test.show);
    let (tap, sound) = crossbeam_channel::unbounded();
    let recording = Recording::start(path, &show, sound, notices).unwrap();
    tap.send(vec![0.5; RATE_HZ as usize]).unwrap();
    show.lock().clone().apply(&Command::set(mix::BLACKOUT, true), 0.0).unwrap();
    show.lock().apply(&Command::set(mix::CROSSFADE, 0.25), show.now() + 100.0).unwrap();
    drop(recording);
}

fn codes(notices: &Notices) -> Vec<String> {
    notices.history().iter().map(|notice| notice.report.code().to_owned()).collect()
}

#[test]
fn a_take_holds_the_opening_show_each_command_at_its_time_and_the_sound() {
    let (folder, notices) = (tempfile::tempdir().unwrap(), Notices::default());
    let path = folder.path().join("new/set.take");
    record(&path, &notices);
    let mut take = Take::read(&path, &notices).unwrap();
    let mut show = TestShow::new().show;
    let values = |show: &Show| {
        ["/deck/a/speed", &mix::CROSSFADE, &mix::BLACKOUT].map(|address| show.number(address))
    };
    take.open(&mut show);
    take.play_until(&mut show, 99.0);
    assert_eq!(values(&show), [3.0, 0.0, 0.0]);
    take.play_until(&mut show, take.length_seconds());
    assert_eq!(values(&show), [3.0, 0.25, 0.0]);

    let Source::File(wav) = take.sound() else { panic!("no file") };
    assert_eq!(fs::read(wav).unwrap()[44..], [0, 64].repeat(RATE_HZ as usize));
    assert_eq!(codes(&notices), [""; 0]);
}

#[test]
fn an_earlier_take_is_kept_and_a_cut_off_one_plays() {
    let (folder, notices) = (tempfile::tempdir().unwrap(), Notices::default());
    let path = folder.path().join("set.take");
    record(&path, &notices);
    let whole = fs::read(&path).unwrap();
    record(&path, &notices);
    assert_eq!(fs::read(&path).unwrap(), whole);
    assert!(folder.path().join("set-2.take").is_file());

    fs::write(&path, &whole[..whole.len() - 1000]).unwrap();
    let mut show = TestShow::new().show;
    Take::read(&path, &notices).unwrap().open(&mut show);
    assert_eq!((show.number("/deck/a/speed"), codes(&notices)), (3.0, vec!["ERR_TAKE".to_owned()]));

    for (text, code) in [
        ("{\"format\":\"lumadeck take\",\"version\":99}\n", "ERR_VERSION_NEWER"),
        ("", "ERR_TAKE"),
        ("version: 1", "ERR_TAKE"),
    ] {
        fs::write(&path, text).unwrap();
        assert_eq!(Take::read(&path, &notices).err().unwrap().code(), code);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_notice() {
    let notices = Notices::default();
    record(Path::new("/dev/full"), &notices);
    assert_eq!(codes(&notices), ["ERR_FILE_WRITE"]);
}
