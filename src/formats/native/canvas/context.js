// The Canvas 2D interface. Styles are kept here; geometry and drawing are native.
// As in a browser, a style that is not valid is passed over, and so is a call with a number that is not finite.
(native, images) => {
  const [COLOUR, LINEAR, RADIAL, CONIC, IMAGE] = [0, 1, 2, 3, 4];
  // In the order of the shader's constants.
  const BLENDS = [
    "source-over", "lighter", "destination-out", "destination-over", "source-atop", "xor", "multiply",
    "screen", "overlay", "darken", "lighten", "color-dodge", "color-burn", "hard-light", "soft-light",
    "difference", "exclusion",
  ];
  const CAPS = ["butt", "round", "square"];
  const JOINS = ["miter", "round", "bevel"];
  const ALIGNS = { start: 0, left: 0, center: 0.5, right: 1, end: 1 };
  // From the baseline up, in ems.
  const BASELINES = { alphabetic: 0, top: 0.8, hanging: 0.7, middle: 0.35, ideographic: -0.2, bottom: -0.2 };
  const BLACK = [COLOUR, 0, 0, 0, 1];
  const [NONZERO, EVENODD] = [[0], [1]];
  const positive = (number) => number > 0 && number < Infinity;

  class Gradient {
    constructor(kind, geometry) {
      Object.defineProperty(this, "paint", { value: [kind, ...geometry.map(Number)] });
    }
    addColorStop(offset, colour) {
      const parsed = native.colour(String(colour));
      if (!parsed) throw new SyntaxError(`"${colour}" is not a colour`);
      if (!(offset >= 0 && offset <= 1)) throw new RangeError(`a colour stop must be from 0 to 1, not ${offset}`);
      let at = this.paint.length;
      while (at > 9 && this.paint[at - 8] > offset) at -= 8;
      this.paint.splice(at, 0, +offset, 0, 0, 0, parsed[1], parsed[2], parsed[3], parsed[4]);
    }
  }

  const fresh = () => ({
    fillStyle: "#000000", strokeStyle: "#000000", fill: BLACK, stroke: BLACK, globalAlpha: 1,
    globalCompositeOperation: "source-over", blend: 0, lineWidth: 1, lineCap: "butt", lineJoin: "miter",
    miterLimit: 10, lineDashOffset: 0, dashes: [], font: "10px sans-serif", size: 10, bold: false,
    slant: 0, families: "sans-serif", textAlign: "start", textBaseline: "alphabetic",
  });
  let state = fresh();
  const saved = [];

  const setPaint = (role) => (style) => {
    const paint = style instanceof Gradient ? style.paint : native.colour(String(style));
    if (paint) state[role] = paint;
    return paint;
  };
  // Each says whether the value is valid, and keeps what it has worked out from it.
  const STYLES = {
    fillStyle: setPaint("fill"),
    strokeStyle: setPaint("stroke"),
    globalAlpha: (alpha) => alpha >= 0 && alpha <= 1,
    globalCompositeOperation(name) {
      if (!BLENDS.includes(name)) throw new RangeError(`there is no blend mode "${name}": use one of ${BLENDS.join(", ")}`);
      state.blend = BLENDS.indexOf(name);
      return true;
    },
    lineWidth: positive,
    miterLimit: positive,
    lineDashOffset: Number.isFinite,
    lineCap: (name) => CAPS.includes(name),
    lineJoin: (name) => JOINS.includes(name),
    textAlign: (name) => Object.hasOwn(ALIGNS, name),
    textBaseline: (name) => Object.hasOwn(BASELINES, name),
    font(font) {
      const [, before, size, unit, families] = /^(.*?)([\d.]+)(px|pt)\S*\s+(.+)$/.exec(font) ?? [];
      if (!families) return false;
      const bold = /bold|[6-9]00/.test(before);
      const slant = /italic|oblique/.test(before) ? 0.2 : 0;
      return Object.assign(state, { size: size * (unit === "pt" ? 4 / 3 : 1), bold, slant, families });
    },
  };

  const pen = () => [
    +state.lineWidth, CAPS.indexOf(state.lineCap), JOINS.indexOf(state.lineJoin), +state.miterLimit,
    state.lineDashOffset, ...state.dashes,
  ];
  const draw = (ink, paint, ...rectangle) => native.draw(ink, paint, +state.globalAlpha, state.blend, ...rectangle);
  const radius = (r) => {
    if (r < 0) throw new RangeError(`the radius ${r} is negative`);
    return +r;
  };
  const measure = (text) => native.measure(String(text), state.families, state.bold).map((ems) => ems * state.size);

  function write(ink, paint, text, x, y, maxWidth) {
    const [natural] = measure(text);
    const width = Math.min(natural, maxWidth ?? Infinity);
    const across = (state.size * width) / natural;
    const left = x - width * ALIGNS[state.textAlign];
    const baseline = +y + state.size * BASELINES[state.textBaseline];
    const place = [across, 0, -state.slant * across, state.size, left, baseline];
    native.write([String(text), state.families, state.bold], place, ink, paint, +state.globalAlpha, state.blend);
  }

  const context = {
    save() { native.save(); saved.push({ ...state }); },
    restore() { native.restore(); state = saved.pop() ?? state; },
    reset() {
      native.reset();
      saved.length = 0;
      state = fresh();
      context.clearRect(0, 0, canvas.width, canvas.height);
    },

    transform: (a, b, c, d, e, f) => native.transform(false, +a, +b, +c, +d, +e, +f),
    translate: (x, y) => native.transform(false, 1, 0, 0, 1, +x, +y),
    scale: (x, y) => native.transform(false, +x, 0, 0, +y, 0, 0),
    rotate: (angle) => native.transform(false, Math.cos(angle), Math.sin(angle), -Math.sin(angle), Math.cos(angle), 0, 0),
    resetTransform: () => native.transform(true, 1, 0, 0, 1, 0, 0),
    setTransform(a = { a: 1, b: 0, c: 0, d: 1, e: 0, f: 0 }, b, c, d, e, f) {
      if (typeof a === "object") ({ a, b, c, d, e, f } = a);
      native.transform(true, +a, +b, +c, +d, +e, +f);
    },
    getTransform() {
      const [a, b, c, d, e, f] = native.matrix();
      return { a, b, c, d, e, f };
    },

    // The native side tells these apart by how many numbers they have.
    beginPath: () => native.begin(),
    closePath: () => native.path(),
    moveTo: (x, y) => native.path(+x, +y, 0),
    lineTo: (x, y) => native.path(+x, +y),
    quadraticCurveTo: (cx, cy, x, y) => native.path(+cx, +cy, +x, +y),
    arcTo: (x1, y1, x2, y2, r) => native.path(+x1, +y1, +x2, +y2, radius(r)),
    bezierCurveTo: (ax, ay, bx, by, x, y) => native.path(+ax, +ay, +bx, +by, +x, +y),
    arc: (x, y, r, start, end, back) => native.path(+x, +y, radius(r), +r, 0, +start, +end, back ? 1 : 0),
    ellipse: (x, y, rx, ry, turn, start, end, back) =>
      native.path(+x, +y, radius(rx), radius(ry), +turn, +start, +end, back ? 1 : 0),
    rect: (x, y, w, h) => context.roundRect(x, y, w, h),
    roundRect(x, y, w, h, radii = 0) {
      const [a, b = a, c = a, d = b] = [radii].flat().map(radius);
      const fit = Math.min(1, Math.abs(w) / Math.max(a + b, c + d), Math.abs(h) / Math.max(a + d, b + c)) || 0;
      const corners = [[+x, +y, a], [+x + +w, +y, b], [+x + +w, +y + +h, c], [+x, +y + +h, d]];
      context.moveTo(+x + Math.sign(w) * a * fit, y);
      for (let i = 1; i <= 4; i++) {
        const [[cx, cy, r], [nx, ny]] = [corners[i % 4], corners[(i + 1) % 4]];
        context.arcTo(cx, cy, nx, ny, r * fit);
      }
      context.closePath();
    },

    fill: (rule) => draw(rule === "evenodd" ? EVENODD : NONZERO, state.fill),
    stroke: () => draw(pen(), state.stroke),
    clip: (rule) => native.clip(rule === "evenodd"),
    fillRect: (x, y, w, h) => draw(NONZERO, state.fill, +x, +y, +w, +h),
    strokeRect: (x, y, w, h) => draw(pen(), state.stroke, +x, +y, +w, +h),
    clearRect: (x, y, w, h) => native.draw(NONZERO, BLACK, 1, BLENDS.indexOf("destination-out"), +x, +y, +w, +h),
    getLineDash: () => [...state.dashes],
    setLineDash(dashes) {
      const lengths = Array.from(dashes, Number);
      if (lengths.every((length) => length === 0 || positive(length))) {
        state.dashes = lengths.length % 2 ? [...lengths, ...lengths] : lengths;
      }
    },

    createLinearGradient: (x0, y0, x1, y1) => new Gradient(LINEAR, [x0, y0, x1, y1, 0, 0, 0, 0]),
    createRadialGradient: (x0, y0, r0, x1, y1, r1) => new Gradient(RADIAL, [x0, y0, x1, y1, radius(r0), radius(r1), 0, 0]),
    createConicGradient: (angle, x, y) => new Gradient(CONIC, [x, y, x, y, angle, 0, 0, 0]),

    fillText: (text, x, y, maxWidth) => write(NONZERO, state.fill, text, x, y, maxWidth),
    strokeText: (text, x, y, maxWidth) => write(pen(), state.stroke, text, x, y, maxWidth),
    measureText(text) {
      const [width, left, top, right, bottom] = measure(text);
      const [shift, drop] = [width * ALIGNS[state.textAlign], state.size * BASELINES[state.textBaseline]];
      return {
        width, actualBoundingBoxLeft: shift - left, actualBoundingBoxRight: right - shift,
        actualBoundingBoxAscent: -top - drop, actualBoundingBoxDescent: bottom + drop,
      };
    },

    drawImage(image, ...numbers) {
      const index = sources.indexOf(image);
      if (index < 0) throw new TypeError(`drawImage takes canvas or one of canvas.images: ${Object.keys(canvas.images)}`);
      const { width, height } = image;
      const [sx, sy, sw, sh] = numbers.length === 8 ? numbers.splice(0, 4) : [0, 0, width, height];
      const [x, y, w = width, h = height] = numbers;
      const [across, down] = [sw / w / width, sh / h / height];
      const paint = [IMAGE + index, across, down, sx / width - x * across, sy / height - y * down, width, height, 0, 0];
      draw(NONZERO, paint, +x, +y, +w, +h);
    },
  };

  for (const [name, accept] of Object.entries(STYLES)) {
    Object.defineProperty(context, name, {
      get: () => state[name],
      set(value) { if (accept(value)) state[name] = value; },
    });
  }

  const canvas = {
    get width() { return native.size()[0]; },
    get height() { return native.size()[1]; },
    images: Object.fromEntries(images.map(([name, width, height]) => [name, Object.freeze({ width, height })])),
    getContext: (kind) => (kind === "2d" ? context : null),
  };
  const sources = [canvas, ...Object.values(canvas.images)];
  context.canvas = canvas;
  return canvas;
}
