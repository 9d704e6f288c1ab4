// The beam draws a Lissajous knot again and again, each time a little later, so that the strands
// make a ribbon. Bass widens the knot, mids fan the ribbon out, treble brightens the flat trace of
// the waveform, and the kick overdrives the tube.
const ctx = canvas.getContext("2d");
const TAU = 2 * Math.PI;
const SAMPLES = 384;
const POINTS = 64;
const KNOTS = [[3, 2, 1], [1, 3, 2], [3, 4, 1], [2, 3, 3], [1, 4, 3]];
const mix = (a, b, share) => a + (b - a) * share;
const ease = (x) => (x <= 0 ? 0 : x >= 1 ? 1 : x * x * (3 - 2 * x));
const ink = (charge, trace, grid) => `rgb(${255 * charge} ${255 * trace} ${255 * grid})`;

const signal = new Float32Array(SAMPLES + 1);
let clock = 0;

// Starts on a rising zero crossing, as a scope's trigger does, so that a steady note stands still.
function trigger(waveform) {
  let start = 1;
  while (start < 120 && !(waveform[start - 1] <= 0 && waveform[start] > 0)) start++;
  for (let n = 0; n <= SAMPLES; n++) {
    const taper = ease(Math.min(n, SAMPLES - n) / 24);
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

// `lag` runs from 0 for the first strand to 1 for the last.
function strand(lag, { audio, controls }, size) {
  const [from, to] = [0, 1].map((next) => KNOTS[(Math.floor(clock / 9) + next) % KNOTS.length]);
  const morph = ease(((clock / 9) % 1) * 4 - 3);
  const phase = clock * 0.4 - lag * (0.3 + 0.55 * audio.mid_smooth + 0.6 * controls.warp);
  const turn = clock * 0.19 - lag * controls.warp;
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  const wave = (axis, angle, shift) => {
    const now = Math.sin(from[axis] * angle + shift);
    return morph ? mix(now, Math.sin(to[axis] * angle + shift), morph) : now;
  };
  let lastX, lastY;
  ctx.beginPath();
  // Curves through the middles of the steps make few points look like many.
  for (let n = 0; n <= POINTS + 1; n++) {
    const angle = (TAU * n) / POINTS;
    const heard = signal[((n % POINTS) * SAMPLES) / POINTS];
    const swell = size * (1 - 0.22 * lag) * (1 + 0.2 * controls.warp ** 2 * heard);
    const [x, y, z] = [wave(0, angle, phase), wave(1, angle, 0.7 - 0.4 * phase), wave(2, angle, -0.6 * phase)];
    const near = swell / (1 - 0.12 * (z * cos - x * sin));
    const flat = size * Math.sin(angle / 2) * Math.sin(2.5 * angle - 4 * phase) * (1 - 0.5 * lag) + 0.3 * heard;
    const nextX = mix((3.9 * n) / POINTS - 1.98, 1.6 * near * (x * cos + z * sin), controls.coil);
    const nextY = mix(flat, near * y, controls.coil);
    if (n === 1) ctx.moveTo((lastX + nextX) / 2, (lastY + nextY) / 2);
    if (n > 1) ctx.quadraticCurveTo(lastX, lastY, (lastX + nextX) / 2, (lastY + nextY) / 2);
    lastX = nextX;
    lastY = nextY;
  }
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
  const kept = Math.exp(-delta / mix(0.008, 0.2, controls.glow ** 2));
  ctx.fillStyle = ink(kept, kept * kept, 0);
  ctx.fillRect(0, 0, width, height);

  const scale = (height / 2) * mix(0.7, 1.35, controls.zoom);
  ctx.setTransform(scale, 0, 0, scale, width / 2, height / 2);
  ctx.globalCompositeOperation = "lighten";
  ctx.lineJoin = ctx.lineCap = "round";
  const across = width / 2 / scale;
  graticule(across, 0.3 + 0.2 * kick);

  const strands = mix(3, 24, controls.density);
  for (let n = 0; n < strands; n++) {
    const lag = n / strands;
    const charge = n ? mix(0.58, 0.33, lag) * Math.min(strands - n, 1) : 0.8;
    ctx.strokeStyle = ink(charge + 0.2 * kick * (1 - lag), 0, 0);
    ctx.lineWidth = (n ? 0.005 : 0.011) * (1 + 0.7 * kick + 0.6 * controls.glow);
    strand(lag, frame, 0.6 + 0.12 * audio.bass_smooth + 0.12 * kick);
  }

  ctx.strokeStyle = ink(0, 0.45 + 0.55 * audio.treble_smooth, 0);
  ctx.lineWidth = 0.005 + 0.014 * audio.treble_smooth;
  ctx.beginPath();
  for (let n = 0; n <= SAMPLES; n++) ctx.lineTo(((2 * n) / SAMPLES - 1) * across, 0.55 * signal[n]);
  ctx.stroke();
}
