// Paints the scene. A view maps its coordinates to pixels as `scale * coordinate + offset`.

const TAU = 2 * Math.PI;
const color = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
const font = (weight, size) => `${weight} ${size}px ${getComputedStyle(document.body).fontFamily}`;
const toPixels = (view, x, y) => [view.scale * x + view.x, view.scale * y + view.y];
const isVisible = (view, x, y, margin) => x > -margin && y > -margin && x < view.width + margin && y < view.height + margin;

/** Marks shrink on a small screen and grow slowly with the zoom. */
function markScale(view) {
  return Math.min(1, Math.max(0.45, view.width / 1100)) * Math.min(view.zoom ** 0.35, 3.5);
}

/** The radius of a facility's pin, smaller where many share the screen. */
function pinRadius(view) {
  const spacing = view.zoom * Math.sqrt((view.width * view.height) / shown().sites.length);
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

function drawLayer(context, view, { kind, facilities, paths }, chosen) {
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
    const facility = facilities[page.view];
    const style = shown().sites[facility]?.color ?? color("border");
    stroke(context, style, width * Math.min(view.zoom ** 0.35, 2.5), emphasis(chosen, opacity)(facility));
  } else if (kind === "reach") {
    stroke(context, color("muted"), 1, 0.55);
  } else {
    stroke(context, color(kind), 0.8);
  }
}

/** Returns a function from a facility to its opacity, which is reduced while another facility is selected. */
const emphasis = (chosen, opacity) => (facility) => (chosen < 0 || chosen === facility ? opacity : opacity / 5);

/** Returns a function from a mark to its opacity, which is reduced unless the mark is among those that are picked out. */
function markEmphasis({ chosen, onlyMoves }, opacity) {
  const [ofFacility, { facility }] = [emphasis(chosen, opacity), shown()];
  return (mark) => (onlyMoves && !moves(mark) ? opacity / 8 : ofFacility(facility[mark]));
}

function drawAreas(context, view, state) {
  const [{ sites, facility }, opacity] = [shown(), markEmphasis(state, 0.42)];
  const [red, outline] = [color("alert"), color("card")];
  for (const { mark, paths } of areas) {
    trace(context, view, paths, true);
    fill(context, sites[facility[mark]]?.color ?? red, opacity(mark));
    stroke(context, outline, areas.length > 3000 * view.zoom ? 0.25 : 0.7);
  }
}

function drawLinks(context, view, state) {
  const [{ sites, facility }, opacity] = [shown(), markEmphasis(state, 0.22)];
  facility.forEach((index, i) => {
    const site = sites[index];
    if (!site || Math.abs(marks.x[i] - site.x) > scene.longestLink) return;
    context.beginPath();
    context.moveTo(...toPixels(view, site.x, site.y));
    context.lineTo(...toPixels(view, marks.x[i], marks.y[i]));
    stroke(context, site.color, 0.6, opacity(i));
  });
}

/** Sets the context's current path to a cross whose arms reach `size` along each axis. */
function traceCross(context, x, y, size) {
  context.beginPath();
  for (const slope of [1, -1]) {
    context.moveTo(x - size, y - slope * size);
    context.lineTo(x + size, y + slope * size);
  }
}

/** Draws a dot for each mark that is served, and above those a red cross for each that is not. */
function drawMarks(context, view, state) {
  const [{ sites, facility }, scale, opacity] = [shown(), markScale(view), markEmphasis(state, 0.68)];
  const uncovered = [];
  let last = -1;
  Object.assign(context, { strokeStyle: color("card"), lineWidth: 0.7 });
  for (let i = 0; i < markRadii.length; i++) {
    const x = view.scale * marks.x[i] + view.x;
    const y = view.scale * marks.y[i] + view.y;
    const radius = markRadii[i] * scale;
    if (!isVisible(view, x, y, radius)) continue;
    if (facility[i] === sites.length) {
      uncovered.push([i, x, y, radius]);
      continue;
    }
    if (facility[i] !== last) context.fillStyle = sites[(last = facility[i])].color;
    context.globalAlpha = opacity(i);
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
  const red = color("alert");
  for (const [i, x, y, radius] of uncovered) {
    traceCross(context, x, y, 0.8 * radius + 0.7);
    stroke(context, red, 0.6 + radius / 4, opacity(i) / 0.68);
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

/** Draws the slow layers: the base map or the grid, the regions and the demand. */
function drawBackground(context, view, state) {
  context.save();
  context.lineJoin = "round";
  context.beginPath();
  for (const { pixel } of ticks(view, 0)) context.rect(Math.round(pixel), 0, 1, view.height);
  for (const { pixel } of ticks(view, 1)) context.rect(0, Math.round(pixel), view.width, 1);
  fill(context, color("grid"), 1, "nonzero");
  const visible = layers.filter((layer) => (layer.view ?? page.view) === page.view);
  const isBase = ({ kind }) => ["sea", "land", "state", "lakes", "border"].includes(kind);
  for (const layer of visible.filter(isBase)) drawLayer(context, view, layer, state.chosen);
  drawAreas(context, view, state);
  for (const layer of visible.filter((it) => !isBase(it))) drawLayer(context, view, layer, state.chosen);
  context.restore();
  if (state.links) drawLinks(context, view, state);
  drawMarks(context, view, state);
  drawDetoursAndCandidates(context, view);
}

/** Outlines the demand that is assigned past a nearer facility, and marks the unused candidates. */
function drawDetoursAndCandidates(context, view) {
  const { detours, unused } = shown();
  context.beginPath();
  for (const i of detours.keys()) {
    const [x, y] = toPixels(view, marks.x[i], marks.y[i]);
    const radius = markRadii[i] * markScale(view);
    context.moveTo(x + radius, y);
    context.arc(x, y, radius, 0, TAU);
  }
  stroke(context, color("ink"), 0.8, detours.size > 3000 ? 0.35 : 0.9);
  const half = unused.length > 300 * view.zoom ? 2 : 4;
  context.beginPath();
  for (const [x, y] of unused.map((at) => toPixels(view, at.x, at.y))) context.rect(x - half, y - half, 2 * half, 2 * half);
  fill(context, color("card"), 1, "nonzero");
  stroke(context, color("ink"), 1.2);
}

/** Half the diagonal of a supplier's diamond, which shows under a pin at the same place. */
const supplierSize = (view) => 1.75 * Math.max(4, pinRadius(view));

/** Draws the inbound flows and the suppliers. Returns the visible suppliers as pins. */
function drawSupply(context, view, chosen) {
  const [ink, size, { sites, flows }] = [color("ink"), supplierSize(view), shown()];
  for (const [supplier, facility, width] of flows) {
    context.beginPath();
    context.moveTo(...toPixels(view, suppliers[supplier].x, suppliers[supplier].y));
    context.lineTo(...toPixels(view, sites[facility].x, sites[facility].y));
    stroke(context, ink, width, emphasis(chosen, 0.6)(facility));
  }
  const pins = pinsOf(view, suppliers, size);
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
  const sizeOf = ({ site, isSmall }) => (isSmall ? 4 : radius + (site.isOpened ? 3 : 0));
  const taken = pins.map((pin) => [pin.x - sizeOf(pin), pin.y - sizeOf(pin), pin.x + sizeOf(pin), pin.y + sizeOf(pin)]);
  const { offsetLeft, offsetTop, offsetHeight } = document.querySelector(".controls");
  if (offsetHeight) taken.push([offsetLeft, 0, view.width, offsetTop + offsetHeight]);
  const ink = color("ink");
  for (const pin of pins.filter(({ site }) => site.label)) {
    const { site, x, y, style, isSmall } = pin;
    context.font = font(isSmall ? 400 : 600, view.width < 720 || isSmall ? 11 : 13);
    const width = context.measureText(site.label).width;
    const gap = sizeOf(pin) + 5;
    const place = [[x + gap, y], [x - gap - width, y], [x - width / 2, y - gap - 6], [x - width / 2, y + gap + 7]]
      .map(([left, middle]) => [left, middle - 8, left + width, middle + 8])
      .filter((box) => isVisible(view, box[0], box[1], -2) && isVisible(view, box[2], box[3], -2))
      .find((box) => taken.every((it) => box[0] > it[2] || box[2] < it[0] || box[1] > it[3] || box[3] < it[1]));
    if (!place) continue;
    taken.push(place);
    write(context, site.label, place[0], place[1] + 8, "left", style ?? ink);
  }
}

/** Rings a mark or a candidate, and joins a mark to its facility. It is drawn above the pins, which may hide it. */
function drawHighlight(context, view, target) {
  const [ink, { mark }] = [color("ink"), target];
  const [x, y] = toPixels(view, ...placeOf(target));
  const site = shown().sites[shown().facility[mark]];
  for (const area of areas.filter((it) => it.mark === mark)) {
    trace(context, view, area.paths, true);
    stroke(context, ink, 1.5);
  }
  if (site && Math.abs(marks.x[mark] - site.x) <= scene.longestLink) {
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(...toPixels(view, site.x, site.y));
    stroke(context, ink, 1.2);
  }
  context.beginPath();
  context.arc(x, y, mark === undefined ? 9 : Math.max(4.5, markRadii[mark] * markScale(view)), 0, TAU);
  stroke(context, color("card"), 4);
  if (mark !== undefined) fill(context, site?.color ?? color("alert"));
  stroke(context, ink, 1.5);
}

/** The `places` that are in view, each with its index and its pixel. */
function pinsOf(view, places, margin) {
  const pin = (site, index) => ({ site, index, x: view.scale * site.x + view.x, y: view.scale * site.y + view.y });
  return places.map(pin).filter(({ x, y }) => isVisible(view, x, y, margin));
}

function drawClosed(context, pins, radius) {
  const red = color("alert");
  for (const { x, y } of pins) {
    context.beginPath();
    context.arc(x, y, 0.8 * radius, 0, TAU);
    fill(context, color("card"));
    stroke(context, red, radius / 6);
    traceCross(context, x, y, radius / 3);
    stroke(context, red, radius / 6);
  }
}

function drawPins(context, pins, radius, { chosen, hovered }) {
  const [ink, card, isLarge] = [color("ink"), color("card"), radius >= 9];
  context.font = font(700, shown().sites.length > 100 ? radius * 0.85 : radius + 0.5);
  context.textAlign = "center";
  for (const { site, index, x, y } of pins) {
    const size = radius + (index === chosen || index === hovered?.site ? 3 : 0);
    context.beginPath();
    if (site.isFixed) context.roundRect(x - size + 1, y - size + 1, 2 * size - 2, 2 * size - 2, size / 4);
    else context.arc(x, y, size, 0, TAU);
    if (site.isOpened) stroke(context, ink, isLarge ? 9 : 5);
    Object.assign(context, { shadowColor: "#0007", shadowBlur: isLarge && !site.isOpened ? 5 : 0 });
    stroke(context, isLarge || site.isFixed || site.isOpened ? card : ink, isLarge ? 4.5 : 2.5);
    context.shadowBlur = 0;
    fill(context, site.isFixed ? ink : site.color);
    if (site.isFixed) stroke(context, site.color, size / 5);
    context.fillStyle = site.isFixed ? card : "#fff";
    if (isLarge && site.isNumbered) context.fillText(index, x, y + 0.5);
  }
}

/** Draws the fast layers, which respond to the pointer: the sites, the suppliers, the text and the highlight. */
function drawOverlay(context, view, state) {
  Object.assign(context, { textBaseline: "middle", lineJoin: "round" });
  drawAxes(context, view);
  if (scene.groundStep) drawScaleBar(context, view);
  const radius = pinRadius(view);
  const sources = drawSupply(context, view, state.chosen);
  const [pins, closed] = [shown().sites, shown().closed].map((places) => pinsOf(view, places, radius));
  drawClosed(context, closed, radius);
  drawPins(context, pins, radius, state);
  if (radius >= 9 && pins.length + closed.length <= 200) {
    // The sites that change are named first, and unused candidates only where few are in view.
    const opened = pins.filter(({ site }) => site.isOpened);
    const unused = pinsOf(view, shown().unused, 0).map((pin) => ({ ...pin, style: color("muted") }));
    const named = [
      ...closed.map((pin) => ({ ...pin, style: color("alert") })),
      ...opened,
      ...pins.filter(({ site }) => !site.isOpened),
      ...sources.slice(0, 200),
    ];
    const labelled = ({ site, ...pin }) => ({ ...pin, site: { label: candidateRows[site.index].cells[0].textContent }, isSmall: true });
    drawLabels(context, view, named.concat(unused.length <= 30 ? unused.map(labelled) : []), radius);
  }
  if (state.hovered?.mark !== undefined || state.hovered?.candidate !== undefined) drawHighlight(context, view, state.hovered);
}
