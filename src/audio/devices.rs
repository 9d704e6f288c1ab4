//! Finds sound devices. All of it can wait on a sound server, so none of it is for the render thread.

use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{BufferSize, Device, Host, StreamConfig, SupportedBufferSize, SupportedStreamConfig};
use serde::Serialize;

use crate::report::{Report, suggest};

/// The name of what the computer is playing.
const SYSTEM: &str = "system";
/// Elsewhere than on Linux, system sound is captured by opening an output as an input.
const OUTPUTS_CAN_BE_HEARD: bool = cfg!(any(windows, target_os = "macos"));

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct InputDevice {
    /// Stays the same from one run to the next, and can be given to `--audio`.
    pub id: String,
    pub name: String,
}

impl InputDevice {
    pub(super) fn of(device: &Device) -> Option<Self> {
        let name = device.description().ok()?.name().to_owned();
        Some(Self { id: device.id().ok()?.to_string(), name })
    }
}

/// Everything that can be listened to, the system's own outputs included.
pub fn input_devices() -> Vec<InputDevice> {
    quieten_alsa();
    inputs(&cpal::default_host()).into_iter().map(|(about, _)| about).collect()
}

/// ALSA prints several lines at each failed attempt, which would flood the log while a device is awaited.
/// This sends them, for the calling thread, to a buffer that the next call discards.
pub(super) fn quieten_alsa() {
    #[cfg(target_os = "linux")]
    drop(alsa::Output::local_error_handler());
}

fn inputs(host: &Host) -> Vec<(InputDevice, Device)> {
    let devices = host.devices().into_iter().flatten();
    devices
        .filter(|device| OUTPUTS_CAN_BE_HEARD || device.supports_input())
        .filter_map(|device| Some((InputDevice::of(&device)?, device)))
        // ALSA's `null` gives silence as fast as it is read.
        .filter(|(about, _)| about.id != "alsa:null")
        .collect()
}

/// The device with this id or name, or else the first that has `name` in either.
pub(super) fn find_input(host: &Host, name: Option<&str>) -> Result<Device, Report> {
    let missing =
        |what: String| Report::warning("WARN_AUDIO_DEVICE", format!("there is no {what}"));
    let Some(name) = name else {
        return host.default_input_device().ok_or_else(|| missing("sound input".into()));
    };
    let mut wanted = name.to_lowercase();
    if wanted == SYSTEM {
        match host.default_output_device() {
            // Such a device would give its input jacks instead.
            Some(output) if cfg!(target_os = "macos") && output.supports_input() => {
                let report = missing("way to hear an output that also has inputs".into());
                return Err(report
                    .hint("Choose its loopback channels, or a virtual device such as BlackHole."));
            }
            Some(output) if OUTPUTS_CAN_BE_HEARD => return Ok(output),
            output => {
                let output = output.as_ref().and_then(InputDevice::of);
                wanted =
                    format!("{}.monitor", output.map(|o| o.id).unwrap_or_default()).to_lowercase();
            }
        }
    }
    let inputs = inputs(host);
    let find = |fits: &dyn Fn(String) -> bool| {
        let is_it =
            |about: &InputDevice| fits(about.id.to_lowercase()) || fits(about.name.to_lowercase());
        inputs.iter().find(|(about, _)| is_it(about)).map(|(_, device)| device.clone())
    };
    let is_whole = |text: String| text == wanted || text.ends_with(&format!(":{wanted}"));
    find(&is_whole).or_else(|| find(&|text| text.contains(&wanted))).ok_or_else(|| {
        let others = suggest(name, inputs.iter().map(|(about, _)| about.name.as_str()));
        missing(format!("sound input called `{name}`"))
            .hint(format!("It is used as soon as it appears. {others}"))
    })
}

/// Opens a stream with a buffer of about `seconds`, or with the device's own if it refuses that.
pub(super) fn with_short_buffer<T>(
    format: &SupportedStreamConfig,
    seconds: f32,
    mut open: impl FnMut(StreamConfig) -> Result<T, cpal::Error>,
) -> Result<T, cpal::Error> {
    let frames = ((format.sample_rate() as f32 * seconds) as u32).next_power_of_two();
    let frames = match *format.buffer_size() {
        SupportedBufferSize::Range { min, max } => frames.min(max).max(min),
        SupportedBufferSize::Unknown => frames,
    };
    open(StreamConfig { buffer_size: BufferSize::Fixed(frames), ..format.config() })
        .or_else(|_| open(format.config()))
}

/// Calls a generic function with the sample type that a device uses.
macro_rules! for_sample_format {
    ($format:expr, $function:ident $arguments:tt) => {
        match $format {
            cpal::SampleFormat::U8 => $function::<u8> $arguments,
            cpal::SampleFormat::I8 => $function::<i8> $arguments,
            cpal::SampleFormat::U16 => $function::<u16> $arguments,
            cpal::SampleFormat::I16 => $function::<i16> $arguments,
            cpal::SampleFormat::I24 => $function::<cpal::I24> $arguments,
            cpal::SampleFormat::I32 => $function::<i32> $arguments,
            cpal::SampleFormat::F64 => $function::<f64> $arguments,
            _ => $function::<f32> $arguments,
        }
    };
}
pub(super) use for_sample_format;
