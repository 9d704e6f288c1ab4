const ctx = canvas.getContext("2d");
const BARS = 48;
let turn = 0;

// Runs before every frame. The canvas keeps what was drawn, with (0, 0) at the top left.
export function onUpdate({ audio, controls, delta, width, height }) {
  // Adding up the speed means that turning the knob never makes a jump.
  turn += 0.3 * controls.speed * delta;

  // Dimming the last frame leaves trails.
  ctx.fillStyle = `rgb(0 0 0 / ${1 - Math.exp(-12 * delta)})`;
  ctx.fillRect(0, 0, width, height);

  // In units of the height, the scene looks the same at any size.
  const unit = height * (0.3 + 0.4 * controls.zoom);
  ctx.save();
  ctx.translate(width / 2, height / 2);
  ctx.scale(unit, unit);
  ctx.rotate(turn);

  ctx.fillStyle = `hsl(${controls.hue} 100% 55%)`;
  ctx.beginPath();
  ctx.arc(0, 0, 0.12 + 0.16 * audio.kick * controls.punch, 0, 2 * Math.PI);
  ctx.fill();

  for (let bar = 0; bar < BARS; bar++) {
    const level = audio.spectrum[4 * Math.min(bar, BARS - bar) + 8];
    ctx.fillStyle = `hsl(${controls.hue + 60 * Math.cos((2 * Math.PI * bar) / BARS)} 100% 55%)`;
    ctx.fillRect(0.45 + 0.1 * audio.bass_smooth, -0.02, 0.12 + 0.4 * level, 0.04);
    ctx.rotate((2 * Math.PI) / BARS);
  }
  ctx.restore();
}
