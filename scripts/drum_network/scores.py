"""Songs that people arranged: MIDI files, and the accompaniment styles of Debian's `mma`."""

import re
import subprocess
import tempfile
from pathlib import Path

import mido
import numpy as np
from songs import LENGTH_SECONDS, PARTS, SAMPLES, add, decibels, master, pick
from sounds import GM_DRUMS, RATE, render_midi

STYLES = Path("/usr/share/mma/lib")
LONGEST_SECONDS = 130
# A band plays these more slowly, so at a dance tempo they would teach the wrong beat.
SLOW_STYLES = r"ballad|bald|slow|16|hip|trip|funk|r.?n?b|soul|fus|reggae|ambient"
UNUSED_STYLES = r"metronome|none|count|intro|ending|68|128|march|polka|arpeggio|hymn|lullaby"


def excerpts(rng, sounds, midi, font, count, has_bars=False):
    """Excerpts of a song, with its own drums or a random kit."""
    track, keeps_drums = mido.MidiTrack(), rng.random() < 0.55
    tempo, clock, quarters, hits = 500_000, [0.0], [0.0], []
    for event in mido.merge_tracks(midi.tracks):
        quarters.append(quarters[-1] + event.time / midi.ticks_per_beat)
        clock.append(clock[-1] + event.time / midi.ticks_per_beat * tempo / 1e6)
        tempo = getattr(event, "tempo", tempo)
        if event.type == "note_on" and event.channel == 9 and event.velocity:
            hits.append((clock[-1], event.note, event.velocity / 127))
            event = event if keeps_drums else event.copy(velocity=0)
        if clock[-1] < LONGEST_SECONDS:
            track.append(event)
    if len(hits) < 30 or clock[-1] < LENGTH_SECONDS + 1:
        return
    track.extend(mido.Message("control_change", channel=n, control=120) for n in range(16))
    music = render_midi(mido.MidiFile(ticks_per_beat=midi.ticks_per_beat, tracks=[track]), font)
    beats = np.interp(np.arange(quarters[-1]), quarters, clock)
    for start in rng.uniform(0, min(clock[-1], len(music) / RATE) - LENGTH_SECONDS, count):
        mix = music[int(start * RATE) :][:SAMPLES] * (decibels(rng, -10, 0) / (music.std() + 1e-6))
        truth = {"beat": beats - start, "downbeat": beats[::4] - start if has_bars else None}
        for role, notes in GM_DRUMS.items():
            sound, gain = sounds.drum(rng, role), decibels(rng, *PARTS.get(role, PARTS["hat"])[1:])
            played = [(t - start, v) for t, note, v in hits if note in notes and -1 < t - start < LENGTH_SECONDS]
            for time, velocity in () if keeps_drums else played:
                add(mix, sound, time, gain * velocity)
            truth[role] = [time for time, _ in played]
        yield master(rng, mix), truth


def grooves():
    """Each style in four, with the names of its grooves."""
    found = []
    for path in sorted(STYLES.glob("*/*.mma")):
        text = path.read_text(errors="replace")
        names = [n for n in re.findall(r"(?im)^defgroove\s+(\S+)", text) if not re.search("(?i)intro|end|fill", n)]
        if names and re.search(r"(?im)^time\s+4\b", text) and not re.search(UNUSED_STYLES, path.stem):
            found += [(path, names)] * (1 if path.parent.name == "stdlib" else 2)
    return found


def accompaniment(rng, styles):
    """A random groove over random chords, with a random tune on top. None if mma cannot play it."""
    path, names = pick(rng, styles)
    bpm = rng.integers(80, 125) if re.search(SLOW_STYLES, path.stem) else rng.integers(100, 175)
    chords = [pick(rng, "CDEFGAB") + pick(rng, ["", "m", "7", "m7"]) for _ in range(4)]
    lines = [f"RndSeed {rng.integers(1, 9999)}", f"Tempo {bpm}", f"Use {path}"]
    for bar in range(int((LENGTH_SECONDS + 3) * bpm / 240) + 1):
        lines += [f"Groove {pick(rng, names)}"] * (bar % 8 == 0) + [chords[bar % 4]]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.mma").write_text("\n".join(lines) + "\n")
        if subprocess.run(["mma", "a.mma"], cwd=folder, capture_output=True, check=False).returncode:
            return None
        midi = mido.MidiFile(Path(folder, "a.mid"), clip=True)
    tune = mido.MidiTrack([mido.Message("program_change", channel=0, program=rng.integers(0, 104))])
    eighths, loudness = int(LENGTH_SECONDS * bpm / 30), rng.integers(50, 127)
    while eighths > 0:
        length, note = pick(rng, [1, 1, 2, 2, 2, 3, 4]), rng.integers(48, 80)
        tune.append(mido.Message("note_on", note=note, velocity=loudness))
        tune.append(mido.Message("note_off", note=note, time=length * midi.ticks_per_beat // 2))
        eighths -= length
    midi.tracks += [tune] * (rng.random() < 0.6)
    return midi
