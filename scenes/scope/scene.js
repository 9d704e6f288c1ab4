// The beam draws a Lissajous knot in three dimensions. Bass widens it, mids wind a second harmonic
// round it, treble frays it with the waveform, and the kick overdrives the tube.
const ctx = canvas.getContext("2d");
const TAU = 2 * Math.PI;
const POINTS = 384;
const RUN = 12;
const KNOTS = [[3, 2, 5], [3, 4, 2], [1, 3, 4], [5, 4, 3], [2, 5, 3]];
const mix = (a, b, share) => a + (b - a) * share;
const ease = (x) => (x <= 0 ? 0 : x >= 1 ? 1 : x * x * (3 - 2 * x));
const ink = (charge, trace, grid) => `rgb(${255 * charge} ${255 * trace} ${255 * grid})`;

const [xs, ys, depths, signal] = [0, 0, 0, 0].map(() => new Float32Array(POINTS + 1));
let clock = 0;

// Starts on a rising zero crossing, as a scope's trigger does, so that a steady note stands still.
function trigger(waveform) {
  let start = 1;
  while (start < 120 && !(waveform[start - 1] <= 0 && waveform[start] > 0)) start++;
  for (let n = 0; n <= POINTS; n++) {
    const taper = ease(Math.min(n, POINTS - n) / 24);
    signal[n] = (taper * (waveform[start + n - 1] + 2 * waveform[start + n] + waveform[start + n + 1])) / 4;
  }
}

function graticule(across, level) {
  ctx.fillStyle = ink(0, 0, level);
  const reach = Math.ceil(across * 4);
  for (let n = -reach; n <= reach; n++) {
    ctx.fillRect(n / 4 - 0.002, -1.5, 0.004, 3);
    if (Math.abs(n) <= 6) ctx.fillRect(-across, n / 4 - 0.002, 2 * across, 0.004);
  }
  ctx.fillStyle = ink(0, 0, 2 * level);
  for (let n = -5 * reach; n <= 5 * reach; n++) {
    ctx.fillRect(n / 20 - 0.002, -0.015, 0.004, 0.03);
    if (Math.abs(n) <= 30) ctx.fillRect(-0.015, n / 20 - 0.002, 0.03, 0.004);
  }
}

function plot(strand, { audio, controls }, size) {
  const [from, to] = [0, 1].map((next) => KNOTS[(Math.floor(clock / 9) + next) % KNOTS.length]);
  const morph = ease(((clock / 9) % 1) * 4 - 3);
  const phase = clock * 0.45 + strand * (0.05 + 0.1 * controls.warp);
  const [cos, sin] = [Math.cos(clock * 0.21), Math.sin(clock * 0.21)];
  const winding = 0.15 * audio.mid_smooth * (0.25 + controls.warp);
  const fray = 0.02 + 0.2 * controls.warp * audio.treble_smooth;
  const wave = (axis, angle, shift) => mix(Math.sin(from[axis] * angle + shift), Math.sin(to[axis] * angle + shift), morph);
  for (let n = 0; n <= POINTS; n++) {
    const angle = (TAU * n) / POINTS;
    const swell = size * (1 + fray * signal[n]) * (1 - 0.025 * strand);
    const x = swell * wave(0, angle, phase) + winding * Math.cos(19 * angle + 3 * phase);
    const y = swell * wave(1, angle, 0.7) + winding * Math.sin(19 * angle + 3 * phase);
    const z = swell * wave(2, angle, -0.6 * phase);
    depths[n] = z * cos - x * sin;
    const near = 1 / (1 - 0.22 * depths[n]);
    const flat = 0.7 * signal[n] * (1 - 0.15 * strand) + 0.25 * size * Math.sin(3 * angle - 4 * phase);
    xs[n] = mix((3.6 * n) / POINTS - 1.8, 1.45 * near * (x * cos + z * sin), controls.coil);
    ys[n] = mix(flat, near * y, controls.coil);
  }
}

function beam(first, last) {
  ctx.beginPath();
  for (let n = first; n <= last; n++) ctx.lineTo(xs[n], ys[n]);
  ctx.stroke();
}

// Multiplying fades only what is opaque.
export function onInit({ width, height }) {
  ctx.fillRect(0, 0, width, height);
}

export function onUpdate(frame) {
  const { audio, controls, delta, width, height } = frame;
  const kick = Math.min(audio.kick * controls.punch, 1.5);
  clock += delta * controls.speed;
  trigger(audio.waveform);

  ctx.resetTransform();
  ctx.globalCompositeOperation = "multiply";
  const kept = Math.exp(-delta / mix(0.012, 0.22, controls.glow ** 2));
  ctx.fillStyle = ink(kept, kept * kept, 0);
  ctx.fillRect(0, 0, width, height);

  const scale = (height / 2) * mix(0.7, 1.35, controls.zoom);
  ctx.setTransform(scale, 0, 0, scale, width / 2, height / 2);
  ctx.globalCompositeOperation = "lighten";
  ctx.lineJoin = ctx.lineCap = "round";
  graticule(width / 2 / scale, 0.22 + 0.25 * kick);

  const strands = mix(1, 7, controls.density);
  for (let strand = 0; strand < strands; strand++) {
    plot(strand, frame, 0.52 + 0.13 * audio.bass_smooth + 0.1 * kick);
    const strength = Math.min(strands - strand, 1) * (strand ? 0.62 - 0.04 * strand : 1);
    for (let n = 0; n < POINTS; n += RUN) {
      // The near side is brighter, and a bright head runs round the loop.
      const near = 0.5 + 0.6 * depths[n + RUN / 2];
      const head = (1 - ((((clock * 0.5 - n / POINTS) % 1) + 1) % 1)) ** 3;
      ctx.strokeStyle = ink(strength * (0.45 + 0.3 * near + 0.2 * head + 0.3 * kick), 0, 0);
      ctx.lineWidth = (0.005 + 0.007 * Math.max(near, 0)) * (1 + (strand ? 0.3 : 1) * kick + 0.5 * controls.glow);
      beam(n, n + RUN);
    }
  }

  for (let n = 0; n <= POINTS; n++) {
    xs[n] = ((2 * n) / POINTS - 1) * (width / 2 / scale);
    ys[n] = 0.4 * signal[n];
  }
  ctx.strokeStyle = ink(0, 0.4 + 0.6 * audio.treble_smooth, 0);
  ctx.lineWidth = 0.005 + 0.014 * audio.treble_smooth;
  beam(0, POINTS);
}
