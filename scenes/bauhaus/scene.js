// A wall of tiles, mirrored left and right. Each kick sends a wave of quarter turns out from the
// middle. Bass swells the round shapes, mids open the arcs, and treble thickens the stripes and dots.
const ctx = canvas.getContext("2d");
const TAU = 2 * Math.PI;
const INKS = ["#f00", "#0f0", "#f00", "#00f", "#f00", "#0f0"];
const TURN_SECONDS = 0.3;
const SECONDS_A_TILE = 0.035;
const mix = (a, b, share) => a + (b - a) * share;
const ease = (x) => 1 - (1 - Math.min(Math.max(x, 0), 1)) ** 3;

function chance(column, row, salt) {
  let bits = Math.imul(column + 517, 0x2c1b3c6d) ^ Math.imul(row + 91, 0x297a2d39) ^ Math.imul(salt + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca77);
  return ((bits ^ (bits >>> 13)) >>> 0) / 2 ** 32;
}

function band(x, y, inner, outer, sweep) {
  ctx.moveTo(x + outer, y);
  ctx.arc(x, y, outer, 0, sweep);
  ctx.arc(x, y, inner, sweep, 0, true);
  ctx.closePath();
}

// Each makes a path in the square from -1 to 1.
const MOTIFS = [
  ({ bass }) => band(-1, -1, 0, 1.7 + 0.3 * bass, TAU / 4),
  ({ bass }) => ctx.arc(0, 0, 0.65 + 0.35 * bass, 0, TAU),
  ({ bass }) => [-1, 0].forEach((y) => band(0, y, 0, 0.75 + 0.25 * bass, TAU / 2)),
  ({ mid }) => [0.67, 1.33, 2].forEach((outer) => band(-1, -1, outer - 0.12 - 0.4 * mid, outer, TAU / 4)),
  ({ mid }) => [-1, 1].forEach((side) => {
    if (side < 0) ctx.moveTo(-1, -1);
    ctx.quadraticCurveTo(side * (0.35 + 0.65 * mid), -side * (0.35 + 0.65 * mid), -side, -side);
  }),
  ({ treble }) => [-1, -0.5, 0, 0.5].forEach((y) => ctx.rect(-1, y, 2, 0.08 + 0.34 * treble)),
  ({ treble }) => [-0.5, 0.5].forEach((x) => [-0.5, 0.5].forEach((y) => {
    ctx.moveTo(x + 0.15 + 0.33 * treble, y);
    ctx.arc(x, y, 0.15 + 0.33 * treble, 0, TAU);
  })),
  () => {
    [[-1, -1], [1, -1], [-1, 1]].forEach((corner) => ctx.lineTo(...corner));
    ctx.closePath();
  },
];

// The waves on their way out, and how many have passed every tile.
let waves = [];
let passed = 0;
let clock = 0;
let lastKick = 0;

// A tile takes part in every third wave. Gives how many turns it has made, with their fractions.
function turnsOf(column, row) {
  const own = Math.floor(3 * chance(column, row, 0));
  const delay = Math.hypot(column, row) * SECONDS_A_TILE;
  let turns = Math.floor((passed + own) / 3);
  waves.forEach((age, index) => {
    if ((passed + index + own) % 3 === 2) turns += ease((age - delay) / TURN_SECONDS);
  });
  return turns;
}

function tile(column, row, controls, levels, kick) {
  // In silence too, each tile now and then shrinks away and comes back as another.
  const life = clock / 14 + chance(column, row, 1);
  const roll = (salt) => chance(column, row, salt + 8 * Math.floor(life));
  const grown = ease(Math.min(life % 1, 1 - (life % 1)) * 30) * ease((mix(0.4, 1.1, controls.density) - roll(2)) * 10);
  if (grown <= 0) return;
  const sway = controls.warp * Math.sin(clock * 0.8 - 0.6 * column + 0.45 * row);
  const size = grown * (0.44 + 0.04 * kick);
  for (const side of [-1, 1]) {
    ctx.save();
    ctx.transform(side * size, 0, 0, size, side * (column + 0.5), row + 0.5 * sway);
    ctx.rotate((Math.floor(4 * roll(3)) + turnsOf(column, row) + 0.6 * sway) * (TAU / 4));
    ctx.fillStyle = ctx.strokeStyle = INKS[Math.floor(INKS.length * roll(4))];
    ctx.beginPath();
    // Some are cut out of a solid square.
    if (roll(6) < controls.ink - 0.7) {
      ctx.rect(-1, -1, 2, 2);
      ctx.scale(0.8, 0.8);
    }
    MOTIFS[Math.floor(MOTIFS.length * roll(5))](levels);
    if (roll(6) < controls.ink) ctx.fill("evenodd");
    else ctx.stroke();
    ctx.restore();
  }
}

export function onUpdate({ audio, controls, delta, width, height }) {
  const kick = Math.min(audio.kick * controls.punch, 1.5);
  clock += delta * controls.speed;
  waves = waves.map((age) => age + delta);
  if (kick > lastKick + 0.25) waves.push(0);
  lastKick = kick;
  for (; waves[0] > 1.5; passed++) waves.shift();

  ctx.resetTransform();
  ctx.fillStyle = `rgb(0 0 0 / ${1 - Math.exp(-delta / (0.001 + 0.3 * controls.glow ** 2))})`;
  ctx.fillRect(0, 0, width, height);
  const side = height / mix(9, 3, controls.zoom ** 0.6);
  ctx.setTransform(side, 0, 0, side, width / 2, height / 2);
  ctx.lineWidth = 0.08 + 0.1 * controls.glow;
  ctx.lineJoin = "round";

  const levels = { bass: audio.bass_smooth, mid: audio.mid_smooth, treble: audio.treble_smooth };
  const rows = Math.ceil(height / side / 2);
  for (let column = 0; column < Math.min(width / side / 2, 24); column++) {
    for (let row = -rows; row <= rows; row++) tile(column, row, controls, levels, kick);
  }
}
