// The sound as Noisemaker's shaders take it: 128 levels and 128 samples, each from 0 to 1.
export function onUpdate({ audio }) {
  return {
    audioSpectrum: audio.spectrum,
    audioWaveform: audio.spectrum.map((_, index) => 0.5 + 0.5 * audio.waveform[index * 4]),
  };
}
