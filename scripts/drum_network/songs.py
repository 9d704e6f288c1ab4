"""Songs composed and mixed at random, so that their drums and beats are known."""

import numpy as np
from scipy import signal
from sounds import RATE, between, filtered, noise, seconds

LENGTH_SECONDS = 16
SAMPLES = LENGTH_SECONDS * RATE
EVENTS = ("kick", "snare", "hat", "beat", "downbeat")


def grid(*rows):
    """The chance of a note on each sixteenth of a bar, written in ninths."""
    return [np.resize([int(c) / 9 for c in row], 16) for row in rows]


# Weight, tempo range, kick and snare of each style.
STYLES = [
    (0.36, (112, 178), grid("9000", "9000", "9000900090009011", "9001"), grid("00009000", "00009001", "0000900100009012", "0")),
    (0.22, (95, 178), grid("9021003120620211", "9000002070400010", "9030003230500020", "9223324342535343"), grid("00009000", "0100900313009012")),
    (0.16, (80, 180), grid("9020002180400020", "9000000090300000", "9050005090500050"), grid("00009000", "0000900100009011")),
    (0.06, (155, 182), grid("9010000000800100"), grid("0000900302009002")),
    (0.10, (110, 190), grid("90", "9099", "9", "9", "9090009090900090"), grid("00009000", "00009000", "9000")),
    (0.04, (88, 130), grid("9000", "90000090"), grid("00090090", "0009009000900900")),
    (0.06, (90, 150), grid("9001003020300020"), grid("0000000090000010", "0000000000009000", "0")),
]  # fmt: skip
PATTERNS = {
    "hat": grid("0090", "0090", "90", "90", "9", "0099", "9099", "9000", "7383", "2292"),
    "other": grid("2", "1112", "0003002"),
    "bass": grid("0090", "90", "0999", "0099", "9", "9000", "90090090", "8143", "9013205140413141", "9000000030000030", "6"),
    "chord": grid("9000000030000000", "0090", "90090090", "7132", "90", "9003006000500200", "00009000"),
    "guitar": grid("90", "9099", "9", "9031405070413041"),
    "arpeggio": grid("9", "90", "8575", "900"),
    "lead": grid("7141", "8030", "7012404050314040", "6252"),
    "pad": grid("9000000000000000", "9000000040000000"),
}  # fmt: skip
# The chance that a part is in a song, and its level in decibels.
PARTS = {"kick": (0.95, -14, 3), "snare": (0.9, -14, -1), "hat": (0.9, -28, -9), "other": (0.35, -22, -8),
         "bass": (0.92, -14, 0), "chord": (0.55, -20, -4), "guitar": (0.2, -12, 0), "arpeggio": (0.45, -22, -7),
         "lead": (0.65, -18, -3), "pad": (0.5, -22, -6)}  # fmt: skip


def pick(rng, options):
    return options[rng.integers(len(options))]


def add(track, sound, time, gain):
    first = round(time * RATE)
    piece = sound[max(0, -first) : max(0, SAMPLES - first)]
    track[max(0, first) : max(0, first) + len(piece)] += np.float32(gain) * piece


def decibels(rng, low, high):
    return 10 ** (rng.uniform(low, high) / 20)


def compose(rng, sounds):
    """A random song: its samples, and the times of each of EVENTS."""
    _, tempi, kicks, snares = STYLES[rng.choice(len(STYLES), p=[style[0] for style in STYLES])]
    step = 15 / rng.uniform(*tempi)
    bars = int(LENGTH_SECONDS / step / 16) + 3
    steps = np.arange(bars * 16 + 1)
    swing = pick(rng, [[0] * 4] * 7 + [[0, 0.2, 0, 0.2], [0, 0.33, 0, 0.33]] + [[0, 0.33, 0.66, 0.33]])
    times = (steps + np.resize(swing, len(steps)) - rng.uniform(0, 16)) * step
    roots = np.resize(np.repeat(rng.choice([0, 0, 3, 5, 7, -2, -4], 4), pick(rng, [1, 1, 2])), bars)
    roots, looseness = roots + rng.integers(29, 40), pick(rng, [0, 0, 0.002, 0.006])
    truth = {"kick": [], "snare": [], "hat": [], "beat": times[::4], "downbeat": times[::16]}
    drums, music = np.zeros((2, SAMPLES), np.float32)
    patterns, section = {**PATTERNS, "kick": kicks, "snare": snares}, rng.integers(1, bars)
    for role, (chance, *level) in PARTS.items():
        if rng.random() > chance:
            continue
        gain, cycle = decibels(rng, *level), pick(rng, [16, 32, 32, 64])
        chances = np.resize(pick(rng, patterns[role]), len(steps) - 1)
        plays = np.resize(rng.random(cycle), len(chances)) < chances
        if role in ("kick", "snare", "other", "lead") and rng.random() < 0.5:
            fill = rng.integers(1, bars) * 16
            plays[fill - 6 : fill] = rng.random(6) < 0.6
        if rng.random() < 0.3:
            plays[pick(rng, [slice(section * 16), slice(section * 16, None)])] = False
        accents = np.resize(pick(rng, [[1], [1], [1, 0.6, 0.8, 0.6], [0.7, 0.6, 1, 0.6]]), len(plays))
        notes = [(n, times[n] + rng.normal(0, looseness)) for n in np.flatnonzero(plays)]
        if role in sounds.drums:
            pair = [sounds.drum(rng, role), sounds.drum(rng, role)]
            layered, alternates = rng.random() < 0.2, role in ("hat", "other") and rng.random() < 0.5
            for n, time in notes:
                strength = gain * (max(accents[n], 0.7) if role == "kick" else accents[n]) * decibels(rng, -900 * looseness, 0)
                add(drums, pair[int(alternates and n % 4 == 2)], time, strength)
                if layered:
                    add(drums, pair[1], time, 0.6 * strength)
                truth.get(role, []).append(time)
        elif notes:
            music += gain * pitched_part(rng, sounds.instrument(rng, role), role, notes, roots, accents, step)
    crash = sounds.drum(rng, "cymbal")
    for bar in range(section % 4, bars, 4) if rng.random() < 0.5 else ():
        add(drums, crash, times[bar * 16], decibels(rng, -20, -8))
    if rng.random() < 0.3:
        duck, t = np.zeros(SAMPLES, np.float32), seconds(step * rng.uniform(1.5, 3.5))
        for time in truth["kick"]:
            add(duck, np.minimum(1, t / 0.004) * (1 - t / t[-1]), time, 0.85)
        music *= 1 - np.minimum(duck, 0.9)
    return master(rng, drums + music), truth


def pitched_part(rng, play, role, notes, roots, accents, step):
    track, held = np.zeros(SAMPLES, np.float32), pick(rng, [0.5, 0.8, 1, 1])
    tune = rng.choice([0, 0, 0, 0, 12, 7] if role == "bass" else [0, 3, 5, 7, 10, 12], pick(rng, [4, 16, 32]))
    tune = tune * (role in ("arpeggio", "lead") or (role == "bass" and rng.random() < 0.6))
    octave = {"bass": 0, "guitar": 12}.get(role, pick(rng, [12, 24, 24, 36]))
    voicing = {"chord": (0, 3, 7), "pad": (0, 7, 15), "guitar": (0, 7)}.get(role, (0,))
    longest = 16 if role == "pad" else pick(rng, [1, 2, 4, 8])
    for (n, time), (following, _) in zip(notes, [*notes[1:], (notes[-1][0] + 4, 0)]):
        for interval in voicing:
            note = roots[n // 16] + octave + tune[n % len(tune)] + interval
            add(track, play(note, min(following - n, longest) * step * held), time, accents[n] / len(voicing) ** 0.5)
    if role == "guitar":
        return filtered(filtered(np.tanh(track * between(rng, 3, 30)), 4500, "low"), 90, "high")
    if role != "bass" and rng.random() < 0.35:
        delay = int(pick(rng, [2, 3, 3, 4]) * step * RATE)
        track[delay:] += 0.4 * track[:-delay]
    return track


def master(rng, mix):
    """Adds a room, a compressor, clipping and noise, each at random."""
    mix = mix / (mix.std() + 1e-6)
    if rng.random() < 0.65:
        t = seconds(1.0)
        tail = filtered(noise(rng, t), [between(rng, 40, 400), 6000], "band", 1) * np.exp(-t / between(rng, 0.04, 0.35))
        wet = signal.oaconvolve(mix, tail)[:SAMPLES]
        mix = mix + wet * (decibels(rng, -22, -4) / (wet.std() + 1e-6))
    if rng.random() < 0.4:
        mix = mix / (filtered(mix**2, between(rng, 1, 8), "low", 1) + 0.2) ** rng.uniform(0.1, 0.4)
    if rng.random() < 0.4:
        mix = np.tanh(mix * between(rng, 0.2, 1.0))
    if rng.random() < 0.25:
        hiss = filtered(noise(rng, mix), between(rng, 100, 8000), "low", 1)
        mix = mix + hiss * (mix.std() * decibels(rng, -35, -8) / hiss.std())
    return mix


def room_noise(rng):
    """Nothing to hear: noise that swells slowly."""
    swell = np.interp(np.arange(SAMPLES), np.linspace(0, SAMPLES, 30), rng.uniform(0.4, 1, 30))
    return filtered(noise(rng, swell) * swell, between(rng, 60, 15000), "low", 1), dict.fromkeys(EVENTS, ())
