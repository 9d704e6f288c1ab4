#!/usr/bin/env python3
"""Makes training data for the drum network: make_data.py OUT.npz SEED COUNT KITS FONT.sf2 [SONG.mid...]

KITS is the folder of Debian's hydrogen-drumkits, FONT the file in fluid-soundfont-gm.
Needs fluidsynth, mma and `pip install numpy scipy soundfile mido`.
"""

import sys

import mido
import numpy as np
import scores
import songs
from scipy import fft
from sounds import RATE, Sounds

# These mirror src/audio/analysis/bands.rs.
HOP, SIZE, FALL = 441, 2048, 192
EDGES = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 17, 20, 24, 29, 35, 42, 50, 60, 72, 87, 105, 127, 154, 186,
         226, 279, 350, 440, 570, 750]  # fmt: skip
# The network must answer this many seconds after an attack. Answers just outside are not judged.
ANSWER = (0.007, 0.027)


def band_amplitudes(audio):
    n = np.arange(SIZE) + 0.5
    window = np.sin(np.pi / 2 * np.minimum(n / (SIZE - FALL), (SIZE - n) / FALL)) ** 2
    padded = np.concatenate([np.zeros(SIZE - HOP), audio]).astype(np.float32)
    frames = np.lib.stride_tricks.sliding_window_view(padded, SIZE)[::HOP] * window.astype(np.float32)
    power = np.abs(fft.rfft(frames)[:, : EDGES[-1]]) ** 2
    return np.sqrt(np.add.reduceat(power, EDGES[:-1], axis=1))


def targets(times, hops):
    """1 where the network must answer, 0 where it must not, and -1 where it may."""
    if times is None:
        return np.full(hops, -1)
    delay = (np.arange(hops)[:, None] + 1) * HOP / RATE - np.asarray(times, float)
    must = ((delay >= ANSWER[0]) & (delay < ANSWER[1])).any(axis=1)
    may = ((delay >= 0) & (delay < ANSWER[1] + 0.015)).any(axis=1)
    return np.where(must, 1, np.where(may, -1, 0))


def with_stops(rng, audio, truth):
    """Cuts stretches of silence that end on a beat, as at the start of a song or before a drop."""
    for end in rng.choice(truth["beat"], 3):
        start, end = end - rng.uniform(0.4, 2.5), end - 0.002
        audio[max(0, int(start * RATE)) : max(0, int(end * RATE))] = 0
        truth = {name: None if at is None else [t for t in at if not start < t < end] for name, at in truth.items()}
    return audio, truth


def main(out, seed, count, kits, font, *midi_files):
    rng, sounds, styles = np.random.default_rng(int(seed)), Sounds(kits, font), scores.grooves()

    def clips():
        for n in range(int(count)):
            if n % 2 and (midi := scores.accompaniment(rng, styles)):
                yield from scores.excerpts(rng, sounds, midi, font, 1, has_bars=True)
            else:
                yield songs.room_noise(rng) if n % 60 == 58 else songs.compose(rng, sounds)
        for path in midi_files:
            yield from scores.excerpts(rng, sounds, mido.MidiFile(path, clip=True), font, 10)

    bands, labels = [], []
    for audio, truth in clips():
        if len(truth["beat"]) and rng.random() < 0.3:
            audio, truth = with_stops(rng, audio, truth)
        bands.append(band_amplitudes(audio))
        labels.append(np.stack([targets(truth[name], len(bands[-1])) for name in songs.EVENTS], axis=1))
    np.savez(out, bands=np.float32(bands), labels=np.int8(labels))


if __name__ == "__main__":
    main(*sys.argv[1:])
