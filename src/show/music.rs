//! What the music is doing, as plain data. `audio` fills it in; scenes, scripts and modulators read it.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

macro_rules! signals {
    ($($variant:ident $name:literal $meaning:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub enum Signal {
            $(#[doc = $meaning] $variant,)*
        }

        impl Signal {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// As it is spelt in shaders, scripts, files and addresses.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

signals! {
    Sub "sub" "Level of the lowest octaves, 0 to 1.",
    Bass "bass" "Level of the bass, 0 to 1.",
    Mid "mid" "Level of the middle, 0 to 1.",
    Treble "treble" "Level of the highs, 0 to 1.",
    SubSmooth "sub_smooth" "`sub` with an instant rise and a slow fall.",
    BassSmooth "bass_smooth" "`bass` with an instant rise and a slow fall.",
    MidSmooth "mid_smooth" "`mid` with an instant rise and a slow fall.",
    TrebleSmooth "treble_smooth" "`treble` with an instant rise and a slow fall.",
    SubHit "sub_hit" "Jumps on an attack in the band, then decays.",
    BassHit "bass_hit" "Jumps on an attack in the band, then decays.",
    MidHit "mid_hit" "Jumps on an attack in the band, then decays.",
    TrebleHit "treble_hit" "Jumps on an attack in the band, then decays.",
    SubPresence "sub_presence" "The band's level over the last seconds.",
    BassPresence "bass_presence" "The band's level over the last seconds.",
    MidPresence "mid_presence" "The band's level over the last seconds.",
    TreblePresence "treble_presence" "The band's level over the last seconds.",
    SubTime "sub_time" "A clock that runs as fast as the band is loud.",
    BassTime "bass_time" "A clock that runs as fast as the band is loud.",
    MidTime "mid_time" "A clock that runs as fast as the band is loud.",
    TrebleTime "treble_time" "A clock that runs as fast as the band is loud.",
    Kick "kick" "Jumps on a kick drum, then decays.",
    Snare "snare" "Jumps on a snare or clap, then decays.",
    Hat "hat" "Jumps on a hi-hat, then decays.",
    Onset "onset" "Jumps on any new sound, then decays.",
    Transient "transient" "Jumps on a sharp rise in loudness, then decays.",
    Energy "energy" "Mean of the spectrum, 0 to 1.",
    Intensity "intensity" "Overall drive, 0 to 2.",
    Volume "volume" "Loudness, 0 to 2.",
    Brightness "brightness" "Where the spectrum's weight lies, 0 dull to 1 bright.",
    BuildUp "build_up" "Rises through a build-up, 0 to 1.",
    Drop "drop" "Jumps on a drop, then decays slowly.",
    Beat "beat" "Jumps on each beat of the musical clock, then decays.",
    BeatPhase "beat_phase" "0 on a beat, rising to 1 at the next.",
    BarPhase "bar_phase" "0 on the first beat of a bar, rising to 1 at the next bar.",
    Beats "beats" "A clock that counts beats.",
    Bpm "bpm" "Beats a minute.",
    Confidence "confidence" "How sure the beat tracker is, 0 to 1.",
}

impl Signal {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|signal| signal.name() == name)
    }

    /// For a hit, the time in which it falls to a third. Other signals have none.
    pub fn decay_seconds(self) -> Option<f64> {
        match self {
            Self::Hat | Self::TrebleHit => Some(0.07),
            Self::Snare | Self::MidHit | Self::Onset | Self::Transient => Some(0.11),
            Self::Kick | Self::Beat | Self::SubHit | Self::BassHit => Some(0.14),
            Self::Drop => Some(1.5),
            _ => None,
        }
    }

    /// Clocks grow without end, so a shader gets them counted from its own start.
    pub fn is_clock(self) -> bool {
        matches!(
            self,
            Self::SubTime | Self::BassTime | Self::MidTime | Self::TrebleTime | Self::Beats
        )
    }
}

/// A value for every [`Signal`]. They are `f64` for the clocks' sake.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signals([f64; Signal::ALL.len()]);

impl Default for Signals {
    fn default() -> Self {
        Self([0.0; Signal::ALL.len()])
    }
}

impl Index<Signal> for Signals {
    type Output = f64;

    fn index(&self, signal: Signal) -> &f64 {
        &self.0[signal as usize]
    }
}

impl IndexMut<Signal> for Signals {
    fn index_mut(&mut self, signal: Signal) -> &mut f64 {
        &mut self.0[signal as usize]
    }
}

pub const SPECTRUM_BINS: usize = 128;
pub const HISTORY_ROWS: usize = 128;
pub const WAVEFORM_SAMPLES: usize = 512;
pub const ANALYSER_BINS: usize = 512;

/// The music at one moment, before the performer's gains. The default is silence.
#[derive(Clone, Debug, PartialEq)]
pub struct AudioFrame {
    pub signals: Signals,
    /// Log-spaced from low to high, 0 to 1, after automatic gain.
    pub spectrum: [f32; SPECTRUM_BINS],
    /// Past spectra at a fixed rate, newest first, 0 to 255.
    pub history: Box<[[u8; SPECTRUM_BINS]; HISTORY_ROWS]>,
    /// Consecutive samples, -1 to 1, after automatic gain.
    pub waveform: [f32; WAVEFORM_SAMPLES],
    /// As a browser's analyser gives them: linear bins to 11,025 Hz in decibels, then samples.
    pub analyser: [[u8; ANALYSER_BINS]; 2],
}

impl AudioFrame {
    /// As `clone`, but it never allocates.
    pub fn copy_from(&mut self, other: &Self) {
        let Self { signals, spectrum, history, waveform, analyser } = other;
        (self.signals, self.spectrum, *self.history) = (*signals, *spectrum, **history);
        (self.waveform, self.analyser) = (*waveform, *analyser);
    }
}

impl Default for AudioFrame {
    fn default() -> Self {
        Self {
            signals: Signals::default(),
            spectrum: [0.0; SPECTRUM_BINS],
            history: Box::new([[0; SPECTRUM_BINS]; HISTORY_ROWS]),
            waveform: [0.0; WAVEFORM_SAMPLES],
            // With no source at all this is an unset channel, which is black. Heard silence is 128.
            analyser: [[0; ANALYSER_BINS]; 2],
        }
    }
}
