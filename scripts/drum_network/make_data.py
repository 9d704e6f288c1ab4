#!/usr/bin/env python3
"""Makes training data for the drum network: make_data.py OUT.npz SEED COUNT KITS FONT.sf2 [SONG.mid...]

KITS is the folder of Debian's hydrogen-drumkits, FONT the file in fluid-soundfont-gm.
Needs fluidsynth and `pip install numpy scipy soundfile mido`.
"""

import sys

import numpy as np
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


def main(out, seed, count, kits, font, *midi_files):
    rng, sounds = np.random.default_rng(int(seed)), Sounds(kits, font)

    def clips():
        for n in range(int(count)):
            yield songs.room_noise(rng) if n % 60 == 59 else songs.compose(rng, sounds)
        for path in midi_files:
            yield from songs.midi_excerpts(rng, sounds, path, font, 10)

    bands, labels = [], []
    for audio, truth in clips():
        bands.append(band_amplitudes(audio))
        labels.append(np.stack([targets(truth[name], len(bands[-1])) for name in songs.EVENTS], axis=1))
    np.savez(out, bands=np.float32(bands), labels=np.int8(labels))


if __name__ == "__main__":
    main(*sys.argv[1:])
