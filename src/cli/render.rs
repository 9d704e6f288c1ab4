//! `lumadeck render`

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;

use super::gaps::Gaps;
use super::sink::{InputFiles, Sink, Target};
use super::{LayerArguments, LibraryArguments, parse_size, print_progress};
use crate::audio::{Offline, Source};
use crate::control::{Performance, Score, Take};
use crate::engine::{OfflineRenderer, Stills};
use crate::files::{Location, Reads};
use crate::gpu::Gpu;
use crate::library::SharedLibrary;
use crate::output::offscreen::ChosenOutput;
use crate::report::{Notices, Report};
use crate::show::preset::PresetCommand;
use crate::show::{Change, Command, Place, Rack, Role};
use crate::store;

const USUAL_SIZE: [u32; 2] = [1280, 720];
const VIDEO_SECONDS: f64 = 10.0;
const RUN_UP_STEP_SECONDS: f64 = 1.0 / 30.0;
/// No fade outlasts the end of a performance by more.
const RUN_ON_SECONDS: f64 = 60.0;

#[derive(Args)]
pub struct Arguments {
    /// A library id or a path, for deck A. An effect or a transition is drawn over --input
    #[arg(required_unless_present_any = ["preset", "take", "layers", "show"])]
    scene: Option<String>,
    /// a.png gets the last frame, %04d.png every frame, a.mp4 a video with its sound
    #[arg(long, value_name = "FILE", value_parser = Target::parse)]
    out: Target,
    /// The scene on deck B; bring it in with --set /mix/crossfade=0.5
    #[arg(long, value_name = "SCENE")]
    b: Option<String>,
    #[command(flatten)]
    layers: LayerArguments,
    /// Add a master effect at full amount
    #[arg(long = "fx", value_name = "EFFECT")]
    effects: Vec<String>,
    /// The picture under an effect that is given as SCENE; twice for a transition
    #[arg(long = "input", value_name = "IMAGE")]
    inputs: Vec<PathBuf>,
    /// Start from this preset
    #[arg(long, value_name = "P")]
    preset: Option<String>,
    /// The size that the show is drawn at [default: 1280x720, or the canvas of --outputs]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<[u32; 2]>,
    /// An outputs file, or Resolume's Advanced Output XML
    #[arg(long, value_name = "FILE")]
    outputs: Option<PathBuf>,
    /// Draw what this output shows, at its own size [default: the first]
    #[arg(long, value_name = "NAME", requires = "outputs")]
    output: Option<String>,
    /// How many frames to draw [default: 1, 10 seconds of video, or all of a take or a MIDI file]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    frames: Option<u32>,
    #[arg(long, value_name = "F", default_value = "60", value_parser = |text: &str| parse_number(text, 0.001, 10_000.0))]
    fps: f64,
    /// The time of the first frame
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = |text: &str| parse_number(text, 0.0, 1e9))]
    start: f64,
    /// An audio file, `demo` or `none` [default: none, or a take's own sound]
    #[arg(long, value_name = "SOURCE")]
    audio: Option<String>,
    /// Set a control, in its own unit
    #[arg(long = "set", value_name = "ADDRESS=VALUE", value_parser = parse_setting)]
    settings: Vec<(String, String)>,
    /// Play this MIDI file, through --mapping
    #[arg(long, value_name = "FILE.mid")]
    midi: Option<PathBuf>,
    /// A mapping's id or path; its `device` is ignored [default: generic]
    #[arg(long = "mapping", value_name = "M", requires = "midi")]
    mappings: Vec<String>,
    /// Draw a performance that `live --record` saved
    #[arg(long, value_name = "FILE")]
    take: Option<PathBuf>,
    #[command(flatten)]
    library: LibraryArguments,
}

pub fn parse_number(text: &str, least: f64, most: f64) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number| (least..=most).contains(number))
        .ok_or_else(|| format!("give a number from {least} to {most}"))
}

fn parse_setting(text: &str) -> Result<(String, String), String> {
    let (address, value) =
        text.split_once('=').ok_or("give an address and a value, as /mix/crossfade=0.5")?;
    Ok((address.trim().to_owned(), value.to_owned()))
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Report> {
    let notices = Notices::default();
    let library = arguments.library.scan()?;
    let take = arguments.take.as_ref().map(|path| Take::read(path, &notices)).transpose()?;
    let source = arguments
        .audio
        .as_deref()
        .map(Source::parse)
        .or(take.as_ref().map(Take::sound))
        .unwrap_or(Source::None);
    let mut performances: Vec<Box<dyn Performance>> = Vec::new();
    performances.extend(take.map(|take| Box::new(take) as _));
    if let Some(path) = &arguments.midi {
        performances.push(Box::new(Score::read(
            path,
            &arguments.mappings,
            &library.get().home,
            &notices,
        )?));
    }
    let mut music = Offline::open(&source)?;
    let read = |file| ChosenOutput::read(file, arguments.output.as_deref(), &notices);
    let (chosen, venue_reads) = Reads::record(|| arguments.outputs.as_deref().map(read));
    let chosen = chosen.transpose()?;
    let size = arguments.size.or(chosen.as_ref().and_then(|own| own.canvas)).unwrap_or(USUAL_SIZE);
    let (inputs, mut gaps) = (InputFiles::default(), Gaps::default());
    inputs.add(venue_reads.paths());
    let sound_file = arguments.audio.as_deref().map(Path::new);
    inputs.add(
        arguments.inputs.iter().chain(&arguments.take).map(PathBuf::as_path).chain(sound_file),
    );
    let (gpu, content) = (Gpu::headless(&notices)?, inputs.noting(library.source()));
    let mut renderer =
        OfflineRenderer::with_source(gpu, content, library.get().catalog(), size, notices.clone())?;
    performances.iter_mut().for_each(|performance| performance.open(&mut renderer.show.lock()));
    let mut output = chosen.map(|chosen| chosen.attach(&mut renderer)).transpose()?;
    if let Err(report) = set_up(&mut renderer, &library, arguments, &mut gaps) {
        notices.post(report);
        return Ok(ExitCode::FAILURE);
    }

    let video_frames = (VIDEO_SECONDS * arguments.fps).ceil() as u32;
    let length =
        performances.iter().map(|performance| performance.length_seconds()).reduce(f64::max);
    let to_its_end = length.map(|length| {
        (((length - arguments.start) * arguments.fps).ceil() as u32).saturating_add(1)
    });
    let frames = arguments.frames.or(to_its_end).unwrap_or(if arguments.out.is_video() {
        video_frames
    } else {
        1
    });
    let mut play_until = |renderer: &OfflineRenderer, seconds| {
        performances
            .iter_mut()
            .for_each(|performance| performance.play_until(&mut renderer.show.lock(), seconds));
    };
    // What was played before the first frame is followed without drawing, so that its fades run.
    let run_up = (0..).map(|step| f64::from(step) * RUN_UP_STEP_SECONDS);
    for seconds in run_up.take_while(|&seconds| {
        length.is_some_and(|length| seconds < arguments.start.min(length + RUN_ON_SECONDS))
    }) {
        play_until(&renderer, seconds);
        renderer.engine.settle(&renderer.show);
        let mut show = renderer.show.lock();
        if arguments.take.is_some() {
            gaps.note(&show, false);
        }
        music.tune(show.tuning());
        show.tick(music.frame_at(seconds), seconds);
    }
    let sound = (&source, arguments.start, f64::from(frames) / arguments.fps);
    let size = output.as_ref().map_or(size, |output| output.size());
    let mut sink = Sink::open(&arguments.out, inputs, size, arguments.fps, sound)?;
    let shows_progress = frames > 1 && std::io::stderr().is_terminal();
    for frame in 0..frames {
        let seconds = arguments.start + f64::from(frame) / arguments.fps;
        play_until(&renderer, seconds);
        music.tune(renderer.show.lock().tuning());
        renderer.draw(music.frame_at(seconds), seconds, 1.0 / arguments.fps);
        if arguments.take.is_some() || arguments.library.show.is_some() {
            gaps.note(&renderer.show.lock(), true);
        }
        if arguments.out.takes_every_frame() || frame + 1 == frames {
            let picture = match &mut output {
                Some(output) => output.picture(&renderer)?,
                None => renderer.picture()?,
            };
            sink.take(frame, picture)?;
        }
        if shows_progress {
            print_progress(frame + 1, frames);
        }
    }
    eprint!("{}", if shows_progress { "\n" } else { "" });
    sink.finish()?;
    Ok(if gaps.is_whole(&notices) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn set_up(
    renderer: &mut OfflineRenderer,
    library: &SharedLibrary,
    arguments: &Arguments,
    gaps: &mut Gaps,
) -> Result<(), Report> {
    let library = library.get();
    let is_scene = |content: &str| {
        let identity = library
            .find(Role::Scene, content)
            .and_then(|(location, _)| crate::library::identify(&location));
        identity.is_ok_and(|identity| identity.role == Role::Scene)
    };
    if !arguments.inputs.is_empty()
        || !arguments.scene.iter().chain(&arguments.b).all(|scene| is_scene(scene))
    {
        let read =
            |index: usize| arguments.inputs.get(index).map(|path| read_image(path)).transpose();
        renderer.engine.set_stills(&Stills([read(0)?, read(1)?]));
    }
    let show = arguments.library.show()?;
    let bank = store::PresetFiles::of(&show).read(&Notices::default());
    let recall = arguments.preset.as_ref().map(|preset| store::recall_command(preset, &bank));
    let restores = arguments.library.show.is_some() && arguments.take.is_none();
    let restore = restores.then(|| store::restore_command(&show, &bank)).transpose()?;
    // A take brings the presets of its own day.
    if arguments.preset.is_some() || arguments.take.is_none() {
        renderer.apply(&PresetCommand::Bank(Box::new(bank)).into())?;
    }
    if let Some(restore) = restore {
        renderer.show.lock().add_standard_effects();
        renderer.apply(&restore).unwrap_or_else(|report| renderer.notices.post(report));
    }
    if restores || arguments.take.is_some() {
        renderer.engine.settle(&renderer.show);
        gaps.note(&renderer.show.lock(), false);
    }
    recall.transpose()?.iter().try_for_each(|recall| renderer.apply(recall))?;
    for (channel, scene) in arguments.layers.over([&arguments.scene, &arguments.b])? {
        Command::load_in_sight(channel, &scene).try_for_each(|command| renderer.apply(&command))?;
    }
    for effect in &arguments.effects {
        renderer.apply(&Command::AddEffect { rack: Rack::Master, content: effect.clone() })?;
    }
    for (address, value) in &arguments.settings {
        // What it belongs to is loaded first, so that a wrong address is an error.
        renderer.show.lock().summon_effect_at(address);
        gaps.settle(renderer)?;
        renderer.apply(&setting(address, value))?;
    }
    gaps.settle(renderer)
}

/// Unlike OSC, the command line may name a scene or a transition by its path.
fn setting(address: &str, value: &str) -> Command {
    match Place::chosen_by(address) {
        Some(place) => Command::load(place, value),
        None => Command::control(address, Change::Raw(value.into())),
    }
}

fn read_image(path: &Path) -> Result<image::RgbaImage, Report> {
    let picture = image::load_from_memory(&Location::disk(path).read_bytes()?).map_err(|error| {
        Report::error("ERR_IMAGE", format!("cannot read the picture: {error}"))
            .in_file(path.display())
            .hint("Give a PNG or a JPEG.")
    });
    Ok(picture?.into_rgba8())
}
