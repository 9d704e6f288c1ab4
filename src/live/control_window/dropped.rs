//! What becomes of files that are dropped on the window.

use std::path::{Path, PathBuf};

use crossbeam_channel::Sender;

use super::jobs::job;
use crate::audio::Source;
use crate::files::{Document, KeyPath, Location};
use crate::library::{Library, content_under, identify};
use crate::live::services::Services;
use crate::output::venue;
use crate::report::Report;
use crate::show::preset::Bank;
use crate::show::{ChannelId, Command, Place, Rack, Role};
use crate::store::{self, ShowEdit};

/// With no channel, each scene is a new layer.
pub fn play(
    services: &Services,
    venues: Sender<venue::store::Request>,
    channel: Option<ChannelId>,
    paths: Vec<PathBuf>,
) {
    let (music, paths): (Vec<_>, Vec<_>) =
        paths.into_iter().partition(|path| Source::is_music_file(path));
    if let Some(file) = music.into_iter().next() {
        services.shared.audio.switch(Source::File(file));
    }
    let (remote, notices) = (services.remote.clone(), services.shared.notices.clone());
    let (store, library) = (services.store.clone(), services.shared.library.get());
    job(services, move || {
        let (files, paths): (Vec<_>, Vec<_>) =
            paths.into_iter().partition(|own| venue::file::is_venue(own));
        files.into_iter().for_each(|file| _ = venues.send(venue::store::Request::Open(file)));
        let (folders, paths): (Vec<_>, Vec<_>) =
            paths.into_iter().partition(|own| is_plain_folder(own));
        for folder in folders {
            if store::holds_show(&folder) {
                let report = Report::notice(
                    "SHOW_DROPPED",
                    "that folder is a show: open it under Set up, Show",
                );
                notices.post(report.in_file(folder.display()));
            } else {
                store.edit_show(ShowEdit::AddFolder(folder));
            }
        }
        for command in commands_for(channel, &paths) {
            let command = command.map(|command| by_id(command, &library));
            command.map_or_else(|report| notices.post(report), |command| remote.send(command));
        }
        Ok(())
    });
}

/// One that is not itself a scene or an effect.
fn is_plain_folder(path: &Path) -> bool {
    path.is_dir() && crate::formats::front_end(&Location::disk(path)).is_none()
}

/// A file of the library plays by its id.
fn by_id(mut command: Command, library: &Library) -> Command {
    let (role, content) = match &mut command {
        Command::Load { place, content, .. } => (place.role(), content),
        Command::AddLayer { content } => (Role::Scene, content),
        Command::AddEffect { content, .. } => (Role::Effect, content),
        _ => return command,
    };
    *content = library.lasting_name(role, content);
    command
}

/// A channel takes the first scene. After a layer, the other scenes are new layers.
fn commands_for(channel: Option<ChannelId>, paths: &[PathBuf]) -> Vec<Result<Command, Report>> {
    let mut is_taken = false;
    let one_scene = |command| match command {
        Ok(Command::Load { place: Place::Scene(channel), content, .. }) if is_taken => {
            channel.layer().map(|_| Ok(Command::AddLayer { content }))
        }
        command => {
            is_taken |= matches!(command, Ok(Command::Load { place: Place::Scene(_), .. }));
            Some(command)
        }
    };
    paths.iter().map(|path| command_for(channel, path)).filter_map(one_scene).collect()
}

/// A YAML file that is no preset stands for its folder.
fn command_for(channel: Option<ChannelId>, path: &Path) -> Result<Command, Report> {
    let mut location = Location::disk(path);
    if matches!(&*location.extension(), "yaml" | "yml") {
        let document = Document::read(&location)?;
        let has = |key| !document.at(&KeyPath::top().key(key)).is_null();
        if has("decks") || has("layers") {
            return store::recall_command(&path.to_string_lossy(), &Bank::default());
        }
        location = location.parent();
    }
    // What no format claims is loaded all the same, which tells the performer why not.
    let location = content_under(&location).into_iter().next().unwrap_or(location);
    let content = location.path().to_string_lossy().into_owned();
    let identity = identify(&location).unwrap_or_default();
    // Its folder makes a picture an overlay for a rack, but a layer is the better place for one.
    let is_for_layer = identity.kind == "media"
        && location.is_file()
        && !matches!(channel, Some(ChannelId::Deck(_)));
    Ok(match (if is_for_layer { Role::Scene } else { identity.role }, channel) {
        (Role::Scene, Some(channel)) => Command::load(channel, content),
        (Role::Scene, None) => Command::AddLayer { content },
        (Role::Effect, _) => {
            Command::AddEffect { rack: channel.map_or(Rack::Master, Rack::Channel), content }
        }
        (Role::Transition, _) => Command::load(Place::Transition, content),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::show::{Deck, LayerId};

    const SHADER: &str = "void mainImage(out vec4 c, vec2 p) { c = vec4(1); }";
    const DECK: ChannelId = ChannelId::Deck(Deck::B);
    const LAYER: ChannelId = ChannelId::Layer(LayerId::ALL[2]);

    fn write(folder: &Path, name: &str, text: &str) -> String {
        let path = folder.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        path.to_string_lossy().into_owned()
    }

    #[test]
    fn what_is_dropped_goes_where_it_belongs() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name, text| write(folder.path(), name, text);
        let dropped = |on, path: &str| command_for(on, &folder.path().join(path)).unwrap();
        let content = write("pack/é 1.glsl", SHADER);
        assert_eq!(dropped(Some(DECK), "pack"), Command::load(DECK, &content));
        assert_eq!(dropped(None, "pack"), Command::AddLayer { content });

        let effect = |rack, content: &str| Command::AddEffect { rack, content: content.into() };
        let filter = write("a.fs", r#"/*{"INPUTS": [{"NAME": "inputImage", "TYPE": "image"}]}*/"#);
        assert_eq!(dropped(Some(DECK), "a.fs"), effect(Rack::Channel(DECK), &filter));
        assert_eq!(dropped(None, "a.fs"), effect(Rack::Master, &filter));

        let logo = write("overlays/logo.png", "");
        assert_eq!(dropped(Some(DECK), &logo), effect(Rack::Channel(DECK), &logo));
        assert_eq!(dropped(Some(LAYER), &logo), Command::load(LAYER, &logo));
        assert_eq!(dropped(None, &logo), Command::AddLayer { content: logo.clone() });

        write("look.yaml", "version: 1\nDecks: {a: {scene: x}}");
        assert!(matches!(dropped(Some(DECK), "look.yaml"), Command::Preset(_)));
    }

    #[test]
    fn a_folder_of_many_is_for_the_library_and_its_files_play_by_id() {
        let folder = tempfile::tempdir().unwrap();
        let file = write(folder.path(), "pack/one.glsl", SHADER);
        write(folder.path(), "pack/scene/scene.yaml", "version: 1");
        let pack = folder.path().join("pack");
        assert!(is_plain_folder(&pack) && !is_plain_folder(&pack.join("scene")));
        let library = Library::scan(crate::files::Home::under(folder.path()), &[pack], drop);
        assert_eq!(by_id(Command::load(DECK, file), &library), Command::load(DECK, "one"));
    }

    #[test]
    fn several_files_make_several_layers_and_a_bad_one_stops_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let [one, two] = ["1.glsl", "2.glsl"].map(|name| write(folder.path(), name, SHADER));
        let paths = [one.clone().into(), folder.path().join("gone.yaml"), two.clone().into()];
        let dropped = |on| commands_for(on, &paths).into_iter().map(Result::ok).collect::<Vec<_>>();
        let add = |content: &str| Some(Command::AddLayer { content: content.into() });
        assert_eq!(dropped(None), [add(&one), None, add(&two)]);
        assert_eq!(dropped(Some(LAYER)), [Some(Command::load(LAYER, &one)), None, add(&two)]);
        assert_eq!(dropped(Some(DECK)), [Some(Command::load(DECK, &one)), None]);
    }
}
