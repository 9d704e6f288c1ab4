#!/usr/bin/env python3
"""Trains the drum network: train.py OUT.bin STEPS DATA.npz...

Writes the weights as src/audio/analysis/network.rs reads them: each layer's rows in order, a row's
bias last, as little-endian 16-bit floats. If OUT.bin exists, training goes on from it.
Needs `pip install jax optax`.
"""

import os
import sys

import jax
import jax.numpy as jnp
import numpy as np
import optax

BANDS, LOCAL, MEMORY, OUTPUTS = 30, 48, 48, 5
PULSE, PULSE_SPANS, PULSE_DELAY = 32, (1, 2, 4, 8, 16, 32), 10
SHAPES = {
    "local": (LOCAL, 3 * BANDS),
    "input_gates": (3 * MEMORY, LOCAL),
    "memory_gates": (3 * MEMORY, MEMORY),
    "head": (32, LOCAL + MEMORY),
    "output": (OUTPUTS, 32),
    "pulse_input": (PULSE, 3 * BANDS),
    **{f"pulse_{span}": (PULSE, 2 * PULSE) for span in PULSE_SPANS},
    "pulse_output": (1, PULSE),
}
LOSS_WEIGHTS = np.float32([2.0, 0.4, 0.2, 0.4, 0.4, 1.0])
BATCH, HOPS = 24, 600


def features(bands):
    """Mirrors Bands::describe. `bands` is (hop, clip, band)."""
    loudness = np.sqrt((bands**2).sum(axis=2, keepdims=True))
    release = np.exp(-np.arange(len(bands), dtype=np.float32) / 800)[:, None, None]
    reference = np.maximum.accumulate(loudness / release) * release + 1e-9
    level = np.log1p(200 * bands / reference)
    rise = np.diff(level, axis=0, prepend=np.float32(0))
    return np.concatenate([level / 2 - 1, 2 * rise, 2 * np.roll(rise, 1, axis=0)], axis=2)


def forward(weights, inputs):
    def layer(name, x):
        return x @ weights[name][:, :-1].T + weights[name][:, -1]

    recurrent, bias = weights["memory_gates"][:, :-1].T, weights["memory_gates"][:, -1]

    def remember(memory, gates):
        (a, b, c), (d, e, f) = jnp.split(gates, 3, -1), jnp.split(memory @ recurrent + bias, 3, -1)
        keep = jax.nn.sigmoid(b + e)
        memory = keep * memory + (1 - keep) * jnp.tanh(c + jax.nn.sigmoid(a + d) * f)
        return memory, memory

    local = jax.nn.relu(layer("local", inputs))
    _, memory = jax.lax.scan(remember, jnp.zeros((inputs.shape[1], MEMORY)), layer("input_gates", local))
    drums = layer("output", jax.nn.relu(layer("head", jnp.concatenate([local, memory], -1))))
    pulse = jax.nn.relu(layer("pulse_input", inputs))
    for span in PULSE_SPANS:
        pulse += 0.5 * jax.nn.relu(layer(f"pulse_{span}", jnp.concatenate([pulse, delayed(pulse, span)], -1)))
    return jnp.concatenate([drums, layer("pulse_output", pulse)], -1)


def delayed(values, hops):
    return jnp.concatenate([jnp.zeros_like(values[:hops]), values[:-hops]])


def loss(weights, inputs, labels):
    labels = jnp.concatenate([labels, delayed(labels[..., 3:4], PULSE_DELAY)], -1)
    errors = optax.sigmoid_binary_cross_entropy(forward(weights, inputs), labels == 1)
    each = (errors * (labels >= 0)).mean(axis=(0, 1))
    return each @ LOSS_WEIGHTS, each


def batch(rng, bands, labels):
    """Random excerpts through a random equaliser."""
    clips = rng.integers(len(bands), size=BATCH)
    hops = rng.integers(bands.shape[1] - HOPS, size=BATCH) + np.arange(HOPS)[:, None]
    # Some cut to another song on the way, so that the network learns to change its mind.
    cuts = np.arange(HOPS)[:, None] > rng.integers(4 * HOPS, size=BATCH)
    curves = [np.interp(np.arange(BANDS), np.linspace(0, BANDS, 8), rng.normal(0, 0.4, 8)) for _ in clips]
    clips = np.where(cuts, rng.integers(len(bands), size=BATCH), clips)
    inputs = features(bands[clips, hops] * np.exp(np.float32(curves) + rng.normal(0, 0.1, BANDS).astype("f")))
    return inputs, labels[clips, hops]


def first_weights(rng, path):
    if os.path.exists(path):
        parts = np.split(np.fromfile(path, "<f2"), np.cumsum([m * (n + 1) for m, n in SHAPES.values()]))
        return {name: np.float32(part).reshape(SHAPES[name][0], -1) for name, part in zip(SHAPES, parts)}
    weights = {name: np.float32(rng.normal(0, n**-0.5, (m, n + 1))) for name, (m, n) in SHAPES.items()}
    weights["output"][:, -1] = weights["pulse_output"][:, -1] = -3
    weights["pulse_output"][:, :-1] *= 0.1
    # Some cells start with a long memory, so that the bar can be learnt.
    weights["input_gates"][MEMORY : 2 * MEMORY, -1] = np.linspace(-1, 4.5, MEMORY)
    return weights


def main(out, steps, *paths):
    rng, steps, data = np.random.default_rng(0), int(steps), [np.load(path) for path in paths]
    bands, labels = (np.concatenate([part[key] for part in data]) for key in ("bands", "labels"))
    weights = first_weights(rng, out)
    schedule = optax.warmup_cosine_decay_schedule(1e-3, 6e-3, 50, steps, 1e-4)
    optimiser = optax.chain(optax.clip_by_global_norm(0.5), optax.adamw(schedule, weight_decay=0.03))
    state, recent = optimiser.init(weights), []

    @jax.jit
    def improve(weights, state, inputs, labels):
        gradients, each = jax.grad(loss, has_aux=True)(weights, inputs, labels)
        changes, state = optimiser.update(gradients, state, weights)
        return optax.apply_updates(weights, changes), state, each

    for step in range(1, steps + 1):
        weights, state, each = improve(weights, state, *batch(rng, bands, labels))
        recent.append(np.asarray(each))
        if step % 100 == 0:
            print(step, np.mean(recent[-100:], axis=0).round(4), flush=True)
            np.concatenate([np.ravel(weights[name]) for name in SHAPES]).astype("<f2").tofile(out)


if __name__ == "__main__":
    main(*sys.argv[1:])
