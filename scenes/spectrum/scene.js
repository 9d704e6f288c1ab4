// Bars stand on a baseline that curls from a line into a ring. Bass swells the ring, mids drive the
// wave inside it, treble lights the peaks, and the kick fills the middle.
const ctx = canvas.getContext("2d");
const TAU = 2 * Math.PI;
const BANDS = 48;
const STEPS = 64;
const RIPPLE_SECONDS = 0.11;
const mix = (a, b, share) => a + (b - a) * share;
const ink = (main, accent, hot) => `rgb(${255 * main} ${255 * accent} ${255 * hot})`;

const levels = new Float32Array(BANDS);
const usual = new Float32Array(BANDS).fill(0.3);
const peaks = new Float32Array(BANDS);
const ripples = [];
let clock = 0;
let sinceRipple = 0;

function listen({ audio, delta }) {
  for (let band = 0; band < BANDS; band++) {
    const bin = Math.floor(6 + (band * 116) / BANDS);
    // Loud music fills every band, so what is new in one counts for more than what is steady.
    const raw = Math.max(audio.spectrum[bin], audio.spectrum[bin + 1]) ** 2;
    usual[band] += (raw - usual[band]) * (1 - Math.exp(-delta / 0.8));
    const heard = Math.min(1.25 * raw - 0.65 * Math.min(usual[band], 1.5 * raw), 1.1) * (1 - (0.3 * band) / BANDS);
    const idle = 0.18 + 0.13 * Math.sin(band * 0.4 - clock * 1.3) * Math.sin(band * 0.13 + clock * 0.7);
    levels[band] = Math.max(heard, idle, levels[band] * Math.exp(-7 * delta));
    peaks[band] = Math.max(levels[band], peaks[band] - 0.5 * delta);
  }
}

// The spectrum runs out from the middle and back, twice over, so that the ring is balanced.
function levelAt(bands, along) {
  const place = (1 - Math.abs(2 * Math.abs(along) - 1)) * (BANDS - 1.001);
  return mix(bands[Math.floor(place)], bands[Math.floor(place) + 1], place % 1);
}

// Gives the point at `along` (-1 to 1) on the baseline and `out` away from it.
function baseline(curl, radius, lean) {
  const bend = Math.max(curl, 1e-3) * Math.PI;
  const curve = mix(1.7, Math.PI * radius, curl) / bend;
  const lift = (curve * (1 - Math.cos(bend))) / 2 - 0.3 * (1 - curl);
  return (along, out) => {
    const angle = (along + (lean * out) / (1 + Math.abs(out))) * bend;
    return [(curve + out) * Math.sin(angle), curve - (curve + out) * Math.cos(angle) - lift];
  };
}

// Curves through the middles of the steps make few points look like many.
function trace(at, outs, further) {
  const steps = outs.length - 1;
  let [x, y] = at(-1, outs[0] + further);
  ctx.beginPath();
  ctx.moveTo(x, y);
  for (let n = 1; n <= steps; n++) {
    const next = at((2 * n) / steps - 1, outs[n] + further);
    ctx.quadraticCurveTo(x, y, (x + next[0]) / 2, (y + next[1]) / 2);
    x = next[0];
    y = next[1];
  }
  ctx.lineTo(x, y);
  ctx.stroke();
}

const sampled = (height) => Array.from({ length: STEPS + 1 }, (_, n) => height((2 * n) / STEPS - 1));

function dot([x, y], radius) {
  ctx.beginPath();
  ctx.arc(x, y, radius, 0, TAU);
  ctx.fill();
}

export function onUpdate(frame) {
  const { audio, controls, delta, width, height } = frame;
  const step = delta * controls.speed;
  const kick = Math.min(audio.kick * controls.punch, 1.5);
  clock += step;
  listen(frame);
  const radius = 0.36 + 0.09 * audio.bass_smooth + 0.07 * kick;
  const reach = 0.52 + 0.12 * kick;
  const at = baseline(controls.curl, radius, 0.9 * controls.warp * Math.cos(clock * 0.37));

  ctx.reset();
  ctx.translate(width / 2, height / 2);
  const scale = (height / 2) * mix(0.8, 1.45, controls.zoom);
  ctx.scale(scale, scale);
  ctx.rotate(controls.curl ** 4 * (Math.PI / 2 + 0.35 * Math.sin(clock * 0.16)));
  ctx.globalCompositeOperation = "lighten";
  ctx.lineJoin = "round";

  sinceRipple += step;
  if (sinceRipple >= RIPPLE_SECONDS) {
    sinceRipple %= RIPPLE_SECONDS;
    const smoothed = (along) => (levelAt(peaks, along) + levelAt(peaks, Math.abs(Math.abs(along) - 0.015))) / 2;
    ripples.unshift({ outs: sampled((along) => reach * smoothed(along)), born: clock - sinceRipple, kick });
    ripples.length = Math.min(ripples.length, 18);
  }
  for (const ripple of ripples) {
    const age = clock - ripple.born;
    const left = 1 - age / mix(0.3, 1.95, controls.glow);
    if (left <= 0) break;
    ctx.strokeStyle = ink(0, left * Math.min(age * 8, 1) * (0.6 + 0.4 * ripple.kick), 0);
    ctx.lineWidth = 0.004 + 0.01 * ripple.kick;
    trace(at, ripple.outs, 0.07 + age * (0.5 + 0.45 * age));
  }

  const bars = 4 * Math.round(mix(10, 40, controls.density));
  const gap = mix(3.4, TAU * radius, controls.curl) / bars;
  ctx.lineCap = "round";
  ctx.lineWidth = 0.62 * gap;
  for (let bar = 0; bar < bars; bar++) {
    const along = (2 * bar + 1) / bars - 1;
    const level = levelAt(levels, along);
    const [foot, tip] = [at(along, 0.02), at(along, 0.03 + reach * level)];
    const paint = ctx.createLinearGradient(...foot, ...tip);
    paint.addColorStop(0, ink(0.35, 0, 0));
    paint.addColorStop(0.7, ink(0.9, 0, 0));
    paint.addColorStop(1, ink(1, 0, 0.6 * level));
    ctx.strokeStyle = paint;
    ctx.beginPath();
    ctx.moveTo(...foot);
    ctx.quadraticCurveTo(...at(along, 0.025 + 0.5 * reach * level), ...tip);
    ctx.stroke();
    ctx.fillStyle = ink(0, 0.8, 0.25 + 0.75 * audio.treble_smooth);
    dot(at(along, 0.04 + gap + reach * levelAt(peaks, along)), 0.002 + gap * (0.15 + 0.35 * audio.treble_smooth));
  }

  for (let ring = 0; ring < 3; ring++) {
    ctx.strokeStyle = ink(0, (0.55 + 0.45 * audio.mid_smooth) * (1 - 0.2 * ring), ring ? 0 : 0.5 * audio.mid_smooth);
    ctx.lineWidth = 0.005 + 0.012 * audio.mid_smooth;
    const swell = (along) => Math.cos(along * Math.PI * (7 - 2 * ring)) * Math.sin(clock * (2.6 - ring) + ring);
    trace(at, sampled((along) => swell(along) * (0.008 + 0.04 * audio.mid_smooth)), -radius * (0.18 + 0.17 * ring));
  }
  ctx.fillStyle = ink(1, 0, 0.25 * kick);
  dot(at(0, -radius), radius * (0.05 + 0.12 * audio.bass_smooth + 0.25 * kick));
}
