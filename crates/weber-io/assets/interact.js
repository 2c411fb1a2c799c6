// Zoom, drag, hover and selection.

const [map, tip, linksBox, movesBox] = ["map", "tip", "links", "moves"].map((id) => document.getElementById(id));
const [background, overlay] = map.querySelectorAll("canvas");
const [MIN_ZOOM, MAX_ZOOM] = [0.25, 2000];

/** The interaction state: the scene point at the centre of the map, the zoom and the highlights. */
const state = { x: scene.size[0] / 2, y: scene.size[1] / 2, zoom: 1, chosen: -1, hovered: null };
let view;
/** The view in which the background was last drawn, and how long that took. */
let drawn = { view: null, milliseconds: 0 };
let pendingFrame = 0;
let pendingBackground = 0;

const clamp = (value, min, max) => Math.min(max, Math.max(min, value));

function updateView() {
  const [width, height] = [map.clientWidth, map.clientHeight].map((length) => Math.max(length, 120));
  const margin = sea ? Math.min(36, width / 30) : Math.min(52, width / 11);
  state.zoom = clamp(state.zoom, MIN_ZOOM, MAX_ZOOM);
  state.x = clamp(state.x, -scene.size[0], 2 * scene.size[0]);
  state.y = clamp(state.y, -scene.size[1], 2 * scene.size[1]);
  const scale = state.zoom * Math.min((width - 2 * margin) / scene.size[0], (height - 2 * margin) / scene.size[1]);
  view = { width, height, scale, zoom: state.zoom, x: width / 2 - scale * state.x, y: height / 2 - scale * state.y };
  map.dataset.zoom = state.zoom;
  map.classList.toggle("zoomed", state.zoom > 1);
}

/** Clears a canvas, sized for the screen's density, and draws on it. */
function paint(canvas, draw) {
  const density = Math.max(devicePixelRatio, page.isPrinting ? 2.5 : 0);
  canvas.width = Math.round(view.width * density);
  canvas.height = Math.round(view.height * density);
  const context = canvas.getContext("2d");
  context.scale(density, density);
  draw(context, view, state);
}

function paintBackground() {
  const start = performance.now();
  background.style.transform = "";
  paint(background, drawBackground);
  drawn = { view, milliseconds: performance.now() - start };
}

/** Schedules a redraw. A background that is slow to draw is only scaled and moved until the user pauses. */
function refresh() {
  updateView();
  cancelAnimationFrame(pendingFrame);
  pendingFrame = requestAnimationFrame(() => {
    clearTimeout(pendingBackground);
    paint(overlay, drawOverlay);
    if (drawn.milliseconds < 20) return paintBackground();
    const ratio = view.scale / drawn.view.scale;
    const [x, y] = [view.x - ratio * drawn.view.x, view.y - ratio * drawn.view.y];
    background.style.transform = `translate(${x}px, ${y}px) scale(${ratio})`;
    pendingBackground = setTimeout(paintBackground, 120);
  });
}

/** Zooms by a factor, keeping a pixel of the map in place. */
function zoomBy(factor, [x, y] = [view.width / 2, view.height / 2]) {
  const zoom = clamp(state.zoom * factor, MIN_ZOOM, MAX_ZOOM);
  const shift = (1 - state.zoom / zoom) / view.scale;
  state.x += (x - view.width / 2) * shift;
  state.y += (y - view.height / 2) * shift;
  state.zoom = zoom;
  hover(null);
  refresh();
}

function moveBy(x, y) {
  state.x -= x / view.scale;
  state.y -= y / view.scale;
  hover(null);
  refresh();
}

/** Selects one facility and its demand, or clears the selection if given -1. */
function choose(facility) {
  state.chosen = facility;
  for (const row of all("table.sites tr.chosen")) row.classList.remove("chosen");
  siteRows()[facility]?.classList.add("chosen");
  refresh();
}

function reset() {
  Object.assign(state, { x: scene.size[0] / 2, y: scene.size[1] / 2, zoom: 1 });
  hover(null);
  choose(-1);
}

/** Selects a facility, and zooms so that its demand fills the map. */
function zoomToFacility(facility) {
  const site = shown().sites[facility];
  let [left, top, right, bottom] = [site.x, site.y, site.x, site.y];
  shown().facility.forEach((owner, i) => {
    if (owner !== facility) return;
    [left, right] = [Math.min(left, marks.x[i]), Math.max(right, marks.x[i])];
    [top, bottom] = [Math.min(top, marks.y[i]), Math.max(bottom, marks.y[i])];
  });
  const scale = 0.8 * Math.min(view.width / (right - left), view.height / (bottom - top));
  Object.assign(state, { x: (left + right) / 2, y: (top + bottom) / 2, zoom: clamp((state.zoom * scale) / view.scale, 1, 60) });
  choose(facility);
  map.scrollIntoView({ block: "nearest", behavior: "smooth" });
}

/** Zooms to a target that was searched for, and describes it. */
function reveal(target) {
  if (target.site !== undefined) zoomToFacility(target.site);
  else {
    [state.x, state.y] = placeOf(target);
    state.zoom = Math.max(state.zoom, 4);
    choose(-1);
  }
  hover(target, toPixels(view, ...placeOf(target)));
}

/** The target at a pixel, the topmost first, or null. */
function find([x, y]) {
  const [sceneX, sceneY] = [(x - view.x) / view.scale, (y - view.y) / view.scale];
  const pixelsTo = (toX, toY) => view.scale * Math.sqrt((toX - sceneX) ** 2 + (toY - sceneY) ** 2);
  const { sites, closed, unused } = shown();
  const kinds = [
    ["site", sites, pinRadius(view) + 2],
    ["closed", closed, pinRadius(view)],
    ["supplier", suppliers, supplierSize(view)],
    ["candidate", unused, unused.length > 300 * view.zoom ? 3 : 7],
  ];
  for (const [kind, places, radius] of kinds) {
    const at = places.findLastIndex((it) => pixelsTo(it.x, it.y) <= radius);
    if (at >= 0) return { [kind]: places[at].index ?? at };
  }
  const area = areas.findLast(({ paths }) => contains(paths, sceneX, sceneY));
  if (area) return { mark: area.mark };
  const scale = markScale(view);
  let [found, least] = [null, Infinity];
  for (let mark = 0; mark < markRadii.length; mark++) {
    // Relative to the mark's radius, so that a city is easier to hit than the villages around it.
    const gap = pixelsTo(marks.x[mark], marks.y[mark]) / (markRadii[mark] * scale + 6);
    if (gap <= 1 && gap < least) [found, least] = [{ mark }, gap];
  }
  return found;
}

/** Highlights a target, or nothing, with a tooltip beside the pixel if one is given. */
function hover(target, pixel) {
  const changed = JSON.stringify(target) !== JSON.stringify(state.hovered);
  state.hovered = target;
  map.classList.toggle("pointing", Boolean(target));
  tip.hidden = !(target && pixel);
  if (changed) paint(overlay, drawOverlay);
  if (tip.hidden) return;
  const [title, lines] = describe(target);
  tip.replaceChildren(element("b", title), ...lines.map((line) => element("div", ...line.map((text) => element("span", text)))));
  const beside = (at, size, available) => clamp(at + 14 + size < available ? at + 14 : at - 14 - size, 4, Math.max(4, available - size - 4));
  tip.style.transform = `translate(${beside(pixel[0], tip.offsetWidth, view.width)}px, ${beside(pixel[1], tip.offsetHeight, view.height)}px)`;
}

function pixelOf(event) {
  const { left, top } = map.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** The pointers that are down, and how far they have moved. A short movement counts as a click. */
const pointers = new Map();
let travelled = 0;

overlay.addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  if (event.isTrusted) overlay.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, pixelOf(event));
  travelled = pointers.size > 1 ? Infinity : 0;
});

overlay.addEventListener("pointermove", (event) => {
  const [from, to] = [pointers.get(event.pointerId), pixelOf(event)];
  if (!from) return hover(find(to), to);
  const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
  const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  pointers.set(event.pointerId, to);
  travelled += apart(from, to);
  moveBy((to[0] - from[0]) / pointers.size, (to[1] - from[1]) / pointers.size);
  if (other) zoomBy((1 + apart(to, other)) / (1 + apart(from, other)), [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2]);
});

overlay.addEventListener("pointerup", (event) => {
  if (!pointers.delete(event.pointerId) || travelled > 5) return;
  const target = find(pixelOf(event));
  hover(target, pixelOf(event));
  if (target?.mark === undefined) choose(target?.site !== undefined && target.site !== state.chosen ? target.site : -1);
});

overlay.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
overlay.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && hover(null));
overlay.addEventListener("dblclick", (event) => zoomBy(2, pixelOf(event)));

overlay.addEventListener(
  "wheel",
  (event) => {
    // The wheel alone scrolls the page. A pinch on a touchpad arrives with the Ctrl key.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomBy(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -50, 50) / 100), pixelOf(event));
  },
  { passive: false },
);

const keys = {
  "+": () => zoomBy(2),
  "=": () => zoomBy(2),
  "-": () => zoomBy(0.5),
  Escape: reset,
  ArrowLeft: () => moveBy(60, 0),
  ArrowRight: () => moveBy(-60, 0),
  ArrowUp: () => moveBy(0, 60),
  ArrowDown: () => moveBy(0, -60),
};

map.addEventListener("keydown", (event) => {
  if (!keys[event.key] || event.key === "Escape" || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keys[event.key]();
});

for (const button of map.querySelectorAll("button")) button.addEventListener("click", () => keys[button.value]());

addEventListener("keydown", (event) => event.key === "Escape" && reset());

networks.forEach((_, index) =>
  siteRows(index).forEach((row, site) => {
    onActivate(row, () => zoomToFacility(site));
    // A row that only scrolls under the pointer must not replace what was just revealed.
    row.addEventListener("pointermove", () => hover({ site }));
    row.addEventListener("pointerleave", () => state.hovered?.site === site && hover(null));
  }),
);
candidateRows.forEach((row, candidate) => row.addEventListener("click", () => revealFromTable({ candidate })));
for (const table of all("table.closed")) {
  all("tbody tr", table).forEach((row, closed) => networks[TODAY] && onActivate(row, () => revealFromTable({ closed })));
}

function revealFromTable(target) {
  show(page.plan, false);
  reveal(target);
  map.scrollIntoView({ block: "nearest", behavior: "smooth" });
}

function redraw() {
  Object.assign(state, { links: Boolean(linksBox?.checked), onlyMoves: Boolean(movesBox?.checked) });
  updateView();
  paintBackground();
  paint(overlay, drawOverlay);
}

page.onChange.push(() => {
  hover(null);
  choose(-1);
  redraw();
});
page.onPrint.push(() => {
  hover(null);
  redraw();
  if (!page.isPrinting) return;
  // Chromium prints a freshly drawn canvas from its commands and without transparency, so both become one bitmap.
  const context = background.getContext("2d");
  context.drawImage(overlay, 0, 0, view.width, view.height);
  context.putImageData(context.getImageData(0, 0, background.width, background.height), 0, 0);
});
for (const box of [linksBox, movesBox]) box?.addEventListener("change", redraw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
new ResizeObserver(() => (view.width !== map.clientWidth || view.height !== map.clientHeight) && redraw()).observe(map);
redraw();
