// Paints the scene. Its coordinates are already projected, with y downwards; a view maps them to
// pixels as `scale * coordinate + offset`.

const scene = JSON.parse(document.getElementById("scene").textContent);
const { marks } = scene;
const sites = scene.sites.map(([x, y, color, label], index) => ({ x, y, color, label, fixed: index < scene.fixed }));
/** The site of a facility. Uncovered demand gets a placeholder at infinity, so that no line is drawn to it. */
const siteOf = (facility) => sites[facility] ?? { x: Infinity, color: "#8b97a6" };
const suppliers = scene.suppliers.map(([x, y, label, shipped]) => ({ x, y, label, shipped }));
const TAU = 2 * Math.PI;

/** Decodes a layer's delta-encoded paths, and computes the bounding box of each. */
function unpack({ step, paths }) {
  return paths.map((differences) => {
    const xy = new Float64Array(differences.length);
    const bounds = [Infinity, Infinity, -Infinity, -Infinity];
    differences.forEach((difference, i) => {
      xy[i] = (i < 2 ? 0 : xy[i - 2]) + difference * step;
      bounds[i % 2] = Math.min(bounds[i % 2], xy[i]);
      bounds[2 + (i % 2)] = Math.max(bounds[2 + (i % 2)], xy[i]);
    });
    return { xy, bounds };
  });
}

const layers = scene.layers.map((layer) => ({ kind: layer.kind, facility: layer.facility, paths: unpack(layer) }));
const sea = layers.find((layer) => layer.kind === "sea");
const color = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
const font = (weight, size) => `${weight} ${size}px ${getComputedStyle(document.body).fontFamily}`;
const toPixels = (view, x, y) => [view.scale * x + view.x, view.scale * y + view.y];
const isVisible = (view, x, y, margin) => x > -margin && y > -margin && x < view.width + margin && y < view.height + margin;

/** Marks shrink on a small screen and grow slowly with the zoom. */
function markScale(view) {
  return Math.min(1, Math.max(0.45, view.width / 1100)) * Math.min(view.zoom ** 0.35, 3.5);
}

const markRadii = marks.weight.map((weight) =>
  Math.max(scene.radii[0], scene.radii[1] * Math.sqrt(weight / marks.weight[0])),
);

/** The radius of a facility's pin, smaller where many share the screen. */
function pinRadius(view) {
  const spacing = view.zoom * Math.sqrt((view.width * view.height) / sites.length);
  if (spacing < 72) return Math.max(2.5, spacing / 13);
  return spacing < 140 ? 9 : 12;
}

/** The smallest number that is 1, 2 or 5 times a power of ten, and at least `length`. */
function roundStep(length) {
  const power = 10 ** Math.floor(Math.log10(length));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= length);
}

/** Sets the context's current path to the visible paths, skipping segments shorter than a pixel. */
function trace(context, view, paths, closed) {
  context.beginPath();
  for (const { xy, bounds } of paths) {
    const [left, top] = toPixels(view, bounds[0], bounds[1]);
    const [right, bottom] = toPixels(view, bounds[2], bounds[3]);
    if (right < 0 || bottom < 0 || left > view.width || top > view.height || right - left + bottom - top < 0.3) continue;
    const start = toPixels(view, xy[0], xy[1]);
    let [lastX, lastY] = start;
    context.moveTo(lastX, lastY);
    for (let i = 2; i < xy.length; i += 2) {
      const x = view.scale * xy[i] + view.x;
      const y = view.scale * xy[i + 1] + view.y;
      if (Math.abs(x - lastX) + Math.abs(y - lastY) < 1 && i + 2 < xy.length) continue;
      context.lineTo(x, y);
      lastX = x;
      lastY = y;
    }
    if (closed) context.lineTo(...start);
  }
}

function stroke(context, style, width, opacity = 1) {
  Object.assign(context, { strokeStyle: style, lineWidth: width, globalAlpha: opacity });
  context.stroke();
  context.globalAlpha = 1;
}

function fill(context, style, opacity = 1, rule = "evenodd") {
  Object.assign(context, { fillStyle: style, globalAlpha: opacity });
  context.fill(rule);
  context.globalAlpha = 1;
}

function drawLayer(context, view, { kind, facility, paths }, chosen) {
  trace(context, view, paths, ["sea", "land", "lakes", "inside", "outside"].includes(kind));
  if (kind === "sea") {
    fill(context, color("sea"));
    context.clip();
  } else if (kind === "land" || kind === "lakes") {
    // The fill comes last and hides the seams where the land was cut.
    stroke(context, color("coast"), 1.5);
    fill(context, color(kind === "land" ? "land" : "sea"));
  } else if (kind === "inside" || kind === "outside") {
    fill(context, color(kind), kind === "inside" ? 0.05 : 0.2, "nonzero");
    stroke(context, color(kind), 1.1, 0.85);
  } else if (kind === "road" || kind === "major-road") {
    const [width, opacity] = kind === "road" ? [0.6, 0.55] : [1.3, 0.85];
    const style = sites[facility]?.color ?? color("border");
    stroke(context, style, width * Math.min(view.zoom ** 0.35, 2.5), emphasis(chosen, opacity)(facility));
  } else if (kind === "reach") {
    stroke(context, color("muted"), 1, 0.55);
  } else {
    stroke(context, color(kind), 0.8);
  }
}

/** Returns a function from a facility to its opacity, which is reduced while another facility is selected. */
const emphasis = (chosen, opacity) => (facility) => (chosen < 0 || chosen === facility ? opacity : opacity / 5);

function drawLinks(context, view, chosen) {
  const opacity = emphasis(chosen, 0.22);
  marks.facility.forEach((facility, i) => {
    const site = siteOf(facility);
    if (Math.abs(marks.x[i] - site.x) > scene.longestLink) return;
    context.beginPath();
    context.moveTo(...toPixels(view, site.x, site.y));
    context.lineTo(...toPixels(view, marks.x[i], marks.y[i]));
    stroke(context, site.color, 0.6, opacity(facility));
  });
}

function drawMarks(context, view, chosen) {
  const scale = markScale(view);
  const opacity = emphasis(chosen, 0.68);
  const outline = color("card");
  let last = -1;
  Object.assign(context, { strokeStyle: outline, lineWidth: 0.7 });
  for (let i = 0; i < markRadii.length; i++) {
    const x = view.scale * marks.x[i] + view.x;
    const y = view.scale * marks.y[i] + view.y;
    const radius = markRadii[i] * scale;
    if (!isVisible(view, x, y, radius)) continue;
    if (marks.facility[i] !== last) {
      last = marks.facility[i];
      context.fillStyle = siteOf(last).color;
      context.globalAlpha = opacity(last);
    }
    if (radius < 1.3) {
      // A square of the same area looks the same at this size, and is much faster to draw.
      context.fillRect(x - 0.89 * radius, y - 0.89 * radius, 1.78 * radius, 1.78 * radius);
    } else {
      context.beginPath();
      context.arc(x, y, radius, 0, TAU);
      context.fill();
      if (radius > 3) context.stroke();
    }
  }
  context.globalAlpha = 1;
}

/** The ticks of the horizontal (0) or vertical (1) axis, each with its pixel and its text. */
function ticks(view, direction) {
  const axis = scene.axes[direction];
  if (!axis) return [];
  const [offset, length] = direction ? [view.y, view.height] : [view.x, view.width];
  const perPixel = axis.step / view.scale;
  const atZero = axis.origin - offset * perPixel;
  const step = roundStep(Math.abs(perPixel) * 72);
  const first = Math.ceil(Math.min(atZero, atZero + length * perPixel) / step);
  return Array.from({ length: Math.ceil((length * Math.abs(perPixel)) / step) }, (_, i) => {
    const value = (first + i) * step;
    return { pixel: (value - atZero) / perPixel, text: formatNumber(value, 13) };
  });
}

function formatNumber(value, digits) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) return Number(value.toPrecision(digits)).toExponential();
  const whole = size >= 10 ** digits;
  return (value + 0).toLocaleString("en-US", whole ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

/** Draws the slow layers: the base map or the grid, the regions and the demand. */
function drawBackground(context, view, { chosen, links }) {
  context.save();
  context.lineJoin = "round";
  context.beginPath();
  for (const { pixel } of ticks(view, 0)) context.rect(Math.round(pixel), 0, 1, view.height);
  for (const { pixel } of ticks(view, 1)) context.rect(0, Math.round(pixel), view.width, 1);
  fill(context, color("grid"), 1, "nonzero");
  for (const layer of layers) drawLayer(context, view, layer, chosen);
  context.restore();
  if (links) drawLinks(context, view, chosen);
  drawMarks(context, view, chosen);
  drawDetoursAndCandidates(context, view);
}

/** Outlines the demand that is assigned past a nearer facility, and marks the unused candidates. */
function drawDetoursAndCandidates(context, view) {
  context.beginPath();
  for (const i of scene.detours) {
    const [x, y] = toPixels(view, marks.x[i], marks.y[i]);
    const radius = markRadii[i] * markScale(view);
    context.moveTo(x + radius, y);
    context.arc(x, y, radius, 0, TAU);
  }
  stroke(context, color("ink"), 0.8, scene.detours.length > 3000 ? 0.35 : 0.9);
  const half = scene.spare.length > 300 * view.zoom ? 2 : 4;
  context.beginPath();
  for (const [x, y] of scene.spare.map((at) => toPixels(view, ...at))) context.rect(x - half, y - half, 2 * half, 2 * half);
  fill(context, color("card"), 1, "nonzero");
  stroke(context, color("ink"), 1.2);
}

/** Half the diagonal of a supplier's diamond, which shows under a pin at the same place. */
const supplierSize = (view) => 1.75 * Math.max(4, pinRadius(view));

/** Draws the inbound flows and the suppliers. Returns the visible suppliers as pins. */
function drawSupply(context, view, chosen) {
  const [ink, size] = [color("ink"), supplierSize(view)];
  for (const [supplier, facility, width] of scene.flows) {
    context.beginPath();
    context.moveTo(...toPixels(view, suppliers[supplier].x, suppliers[supplier].y));
    context.lineTo(...toPixels(view, sites[facility].x, sites[facility].y));
    stroke(context, ink, width, emphasis(chosen, 0.6)(facility));
  }
  const pins = suppliers
    .map((site) => ({ site, x: view.scale * site.x + view.x, y: view.scale * site.y + view.y }))
    .filter(({ x, y }) => isVisible(view, x, y, size));
  for (const { x, y } of pins) {
    context.beginPath();
    for (const [across, down] of [[0, -size], [size, 0], [0, size], [-size, 0]]) context.lineTo(x + across, y + down);
    context.closePath();
    fill(context, "#f2b632");
    stroke(context, ink, 1.5);
  }
  return pins;
}

/** Draws text with a halo, so that it is legible on any background. */
function write(context, text, x, y, align, style) {
  Object.assign(context, { textAlign: align, strokeStyle: color(sea ? "land" : "card"), lineWidth: 3.5, fillStyle: style });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

function drawAxes(context, view) {
  const muted = color("muted");
  context.font = font(400, 11);
  for (const { pixel, text } of ticks(view, 0)) {
    if (pixel > 50 && pixel < view.width - 24) write(context, text, pixel, view.height - 11, "center", muted);
  }
  for (const { pixel, text } of ticks(view, 1)) {
    if (pixel > 36 && pixel < view.height - 28) write(context, text, 8, pixel, "left", muted);
  }
  context.font = font(600, 12);
  const [across, up] = scene.axes;
  if (across) write(context, `${across.label} →`, view.width - 10, view.height - 29, "right", muted);
  if (up) write(context, `↑ ${up.label}`, 8, 16, "left", muted);
}

function drawScaleBar(context, view) {
  const perPixel = scene.groundStep / view.scale;
  const length = roundStep(50 * perPixel);
  context.beginPath();
  context.moveTo(14, view.height - 19);
  context.lineTo(14, view.height - 14);
  context.lineTo(14 + length / perPixel, view.height - 14);
  context.lineTo(14 + length / perPixel, view.height - 19);
  stroke(context, color("muted"), 1.2);
  context.font = font(500, 11);
  write(context, `${formatNumber(length, 3)} ${scene.groundUnit}`, 20, view.height - 24, "left", color("muted"));
}

/** Labels the visible pins, each on the first side where the label covers no pin and no other label. */
function drawLabels(context, view, pins, radius) {
  const taken = pins.map(({ x, y }) => [x - radius, y - radius, x + radius, y + radius]);
  const { offsetLeft, offsetTop, offsetHeight } = document.querySelector(".controls");
  taken.push([offsetLeft, 0, view.width, offsetTop + offsetHeight]);
  const ink = color("ink");
  context.font = font(600, view.width < 600 ? 11 : 13);
  for (const { site, x, y } of pins.filter((pin) => pin.site.label)) {
    const width = context.measureText(site.label).width;
    const gap = radius + 5;
    const place = [[x + gap, y], [x - gap - width, y], [x - width / 2, y - gap - 6], [x - width / 2, y + gap + 7]]
      .map(([left, middle]) => [left, middle - 8, left + width, middle + 8])
      .filter((box) => isVisible(view, box[0], box[1], -2) && isVisible(view, box[2], box[3], -2))
      .find((box) => taken.every((it) => box[0] > it[2] || box[2] < it[0] || box[1] > it[3] || box[3] < it[1]));
    if (!place) continue;
    taken.push(place);
    write(context, site.label, place[0], place[1] + 8, "left", ink);
  }
}

/** Draws the fast layers, which respond to the pointer: the facilities, the suppliers, the text and the highlight. */
function drawOverlay(context, view, { chosen, hovered }) {
  Object.assign(context, { textBaseline: "middle", lineJoin: "round" });
  const [ink, card] = [color("ink"), color("card")];
  drawAxes(context, view);
  if (scene.groundStep) drawScaleBar(context, view);
  if (hovered?.mark !== undefined) {
    const { mark } = hovered;
    const site = siteOf(marks.facility[mark]);
    const [x, y] = toPixels(view, marks.x[mark], marks.y[mark]);
    context.beginPath();
    if (Math.abs(marks.x[mark] - site.x) <= scene.longestLink) {
      context.moveTo(x, y);
      context.lineTo(...toPixels(view, site.x, site.y));
      stroke(context, ink, 1.2);
      context.beginPath();
    }
    context.arc(x, y, Math.max(3.5, markRadii[mark] * markScale(view)), 0, TAU);
    fill(context, site.color);
    stroke(context, ink, 1.5);
  }
  const sources = drawSupply(context, view, chosen);
  const radius = pinRadius(view);
  const pins = sites
    .map((site, index) => ({ site, index, x: view.scale * site.x + view.x, y: view.scale * site.y + view.y }))
    .filter(({ x, y }) => isVisible(view, x, y, radius));
  const numbered = radius >= 9;
  context.font = font(700, sites.length > 100 ? radius * 0.85 : radius + 0.5);
  context.textAlign = "center";
  for (const { site, index, x, y } of pins) {
    const size = radius + (index === chosen || index === hovered?.site ? 3 : 0);
    context.beginPath();
    if (site.fixed) context.roundRect(x - size + 1, y - size + 1, 2 * size - 2, 2 * size - 2, size / 4);
    else context.arc(x, y, size, 0, TAU);
    Object.assign(context, { shadowColor: "#0007", shadowBlur: numbered ? 5 : 0 });
    stroke(context, numbered || site.fixed ? card : ink, numbered ? 4.5 : 2.5);
    context.shadowBlur = 0;
    fill(context, site.fixed ? ink : site.color);
    if (site.fixed) stroke(context, site.color, size / 5);
    context.fillStyle = site.fixed ? card : "#fff";
    if (numbered) context.fillText(index, x, y + 0.5);
  }
  if (numbered && pins.length <= 200) drawLabels(context, view, pins.concat(sources.slice(0, 200)), radius);
}
