"""Random drum and instrument sounds: synthesised, or taken from Hydrogen's kits and a soundfont."""

import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import mido
import numpy as np
import soundfile
from scipy import signal

RATE = 44100
FILE_NAMES = {
    "kick": r"kick|bassdrum|(?<![a-z])bd|_k_",
    "snare": r"snare|clap|(?<![a-z])s[nd](?![a-z])",
    "hat": r"hat|hh",
    "cymbal": r"crash|ride|china|splash",
    "other": r"tom|conga|bongo|cowbell|djembe|agogo|stick|fx",
}
GM_DRUMS = {"kick": (35, 36), "snare": (38, 39, 40), "hat": (42, 44, 46), "cymbal": (49, 51),
            "other": (43, 47, 50, 56, 63)}  # fmt: skip
GM_KITS = (0, 8, 16, 24, 25, 32)
GM_BASSES = range(32, 40)
GM_PITCHED = (*range(0, 32), *range(48, 55), *range(56, 68), *range(80, 104))


def seconds(length):
    return np.arange(int(length * RATE), dtype=np.float32) / RATE


def between(rng, low, high):
    """A random value, even on a logarithmic scale."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def filtered(sound, hz, kind, order=2):
    sections = signal.butter(order, hz, kind, fs=RATE, output="sos")
    return signal.sosfilt(sections, sound).astype(np.float32)


def repitched(sound, ratio, length=2.0):
    places = np.arange(min(int(len(sound) / ratio), int(length * RATE))) * ratio
    return np.interp(places, np.arange(len(sound)), sound).astype(np.float32)


def unit(sound):
    """Scales a sound so that its first tenth of a second has a power of 1."""
    return sound / (np.sqrt((sound[: RATE // 10] ** 2).sum() / (RATE / 10)) + 1e-6)


def trimmed(sound):
    return sound[np.argmax(np.abs(sound) > 0.03 * np.abs(sound).max()) :]


def render_midi(midi, font):
    with tempfile.TemporaryDirectory() as folder:
        score, wav = Path(folder, "a.mid"), Path(folder, "a.wav")
        midi.save(score)
        options = ["-niq", "-R0", "-C0", "-r", str(RATE), "-o", "synth.dynamic-sample-loading=1"]
        subprocess.run(["fluidsynth", *options, "-F", wav, font, score], check=True, capture_output=True)
        return soundfile.read(wav, dtype="float32")[0].mean(axis=1)


def render_notes(notes, font):
    """A second of each (channel, program, note)."""
    track = mido.MidiTrack()
    for channel, program, note in notes:
        track.append(mido.Message("program_change", channel=channel, program=program))
        track.append(mido.Message("note_on", channel=channel, note=note, velocity=110))
        track.append(mido.Message("control_change", channel=channel, control=120, time=900))
        track.append(mido.Message("note_off", channel=channel, note=note, time=60))
    audio = render_midi(mido.MidiFile(tracks=[track]), font)
    return {key: audio[n * RATE : (n + 1) * RATE] for n, key in enumerate(notes)}


class Sounds:
    def __init__(self, kits, font):
        drums = [(9, kit, note) for kit in GM_KITS for notes in GM_DRUMS.values() for note in notes]
        pitched = [(0, program, note) for program in GM_PITCHED for note in (45, 66)]
        self.notes = render_notes([*drums, *pitched, *((0, p, 36) for p in GM_BASSES)], font)
        files = sorted(p for p in Path(kits).rglob("*") if p.suffix in (".wav", ".flac", ".aiff"))
        self.drums = {}
        for role, pattern in FILE_NAMES.items():
            found = [p for p in files if re.search(pattern, p.stem.lower())]
            read = [soundfile.read(p, RATE * 2, dtype="float32", always_2d=True)[0][:, 0] for p in found]
            read += [self.notes[9, kit, note] for kit in GM_KITS for note in GM_DRUMS[role]]
            self.drums[role] = [unit(trimmed(sound)) for sound in read if np.abs(sound).max() > 1e-3]

    def drum(self, rng, role):
        synthesise = {"kick": kick, "snare": snare, "hat": hat}.get(role)
        if synthesise and rng.random() < 0.45:
            return unit(synthesise(rng))
        sound = self.drums[role][rng.integers(len(self.drums[role]))]
        sound = repitched(sound, between(rng, 0.85, 1.25), 2.0 if role == "cymbal" else 0.6)
        if role == "kick" and rng.random() < 0.3:
            sound = np.tanh(sound * between(rng, 0.3, 3))
        return unit(sound * np.linspace(1, 0, len(sound), dtype=np.float32) ** between(rng, 0.5, 4))

    def instrument(self, rng, role):
        """A function from a note and its length in seconds to a sound."""
        attack = between(rng, 0.03, 0.5) if role == "pad" else between(rng, 0.001, 0.025)
        if rng.random() < 0.5:
            program = rng.choice(GM_BASSES if role == "bass" else GM_PITCHED)
            voice = lambda note, length: self.sampled(program, note, length)
        else:
            voice = oscillator(rng, role)
        drive = between(rng, 0.5, 6) if rng.random() < 0.25 else None

        @cache
        def play(note, length):
            sound = unit(voice(note, length + 0.03))
            sound = np.tanh(sound * drive) if drive else sound
            t = np.arange(len(sound), dtype=np.float32) / RATE
            return sound * np.minimum(1, t / attack) * np.minimum(1, t[::-1] / 0.03)

        return play

    def sampled(self, program, note, length):
        root = 36 if program in GM_BASSES else 45 if note < 56 else 66
        return repitched(self.notes[0, program, root], 2 ** ((note - root) / 12), length)


def noise(rng, t):
    return rng.standard_normal(len(t), dtype=np.float32)


def sweep(t, from_hz, to_hz, decay):
    return np.sin(2 * np.pi * (to_hz * t + (from_hz - to_hz) * decay * (1 - np.exp(-t / decay))))


def kick(rng):
    t, fall = seconds(0.5), between(rng, 0.006, 0.05)
    body = sweep(t, between(rng, 90, min(900, 12 / fall)), rng.uniform(38, 70), fall)
    body *= np.exp(-((t / between(rng, 0.04, 0.25)) ** rng.uniform(1, 2.5)))
    click = filtered(noise(rng, t), between(rng, 800, 12000), "low") * np.exp(-t / between(rng, 0.001, 0.015))
    return np.tanh((body + click * between(rng, 0.01, 0.8)) * between(rng, 0.4, 6)) * (1 - 2 * t)


def snare(rng):
    t = seconds(0.4)
    rattle = filtered(noise(rng, t), [between(rng, 300, 1500), between(rng, 2500, 14000)], "band")
    rattle *= np.exp(-t / between(rng, 0.025, 0.12))
    if rng.random() < 0.4:
        return rattle * np.where(t < 0.025, np.exp(-(t % 0.009) / 0.004), 1)
    hz = rng.uniform(150, 260)
    return rattle + between(rng, 0.2, 1.5) * sweep(t, 1.5 * hz, hz, 0.01) * np.exp(-t / 0.035)


def hat(rng):
    t = seconds(0.3)
    return filtered(noise(rng, t), between(rng, 3000, 10000), "high") * np.exp(-t / between(rng, 0.008, 0.09))


def oscillator(rng, role):
    shape = rng.choice(["saw", "saw", "square", "sine", "fm"])
    detunes = [1, 1.007, 0.994][: rng.integers(1, 4)]
    cutoff = between(rng, 120, 3000) if role == "bass" else between(rng, 700, 14000)
    decay, pluck = between(rng, 0.5 if role == "pad" else 0.06, 4), between(rng, 0.02, 0.3)

    def voice(note, length):
        t, hz = seconds(length), 440 * 2 ** ((int(note) - 69) / 12)
        wave = {
            "saw": lambda turns: turns - np.floor(turns) - 0.5,
            "square": lambda turns: np.sign(np.sin(2 * np.pi * turns)),
            "sine": lambda turns: np.sin(2 * np.pi * turns),
            "fm": lambda turns: np.sin(2 * np.pi * turns + 3 * np.exp(-t / pluck) * np.sin(4 * np.pi * turns)),
        }[shape]
        raw = sum(wave(t * hz * detune + n * 0.37) for n, detune in enumerate(detunes))
        opening = np.exp(-t / pluck)
        dark, bright = filtered(raw, cutoff, "low"), filtered(raw, min(cutoff * 4, 18000), "low")
        return (dark + (bright - dark) * opening) * np.exp(-t / decay)

    return voice
