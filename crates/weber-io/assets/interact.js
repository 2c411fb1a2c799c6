// Zoom, drag, hover and selection. This script runs after draw.js, in the same scope.

const map = document.getElementById("map");
const tip = document.getElementById("tip");
const [background, overlay] = map.querySelectorAll("canvas");
const table = document.getElementById("facilities");
const rows = [...table.tBodies[0].rows];
const heads = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
const linksBox = document.getElementById("links");
const [MIN_ZOOM, MAX_ZOOM] = [0.25, 2000];

/** The interaction state: the scene point at the centre of the map, the zoom and the highlights. */
const state = { x: scene.size[0] / 2, y: scene.size[1] / 2, zoom: 1, chosen: -1, hovered: null, links: false };
let view;
/** The view in which the background was last drawn, and how long that took. */
let drawn = { view: null, milliseconds: 0 };
let pendingFrame = 0;
let pendingBackground = 0;

const clamp = (value, min, max) => Math.min(max, Math.max(min, value));

function updateView() {
  const [width, height] = [map.clientWidth, map.clientHeight];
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
  canvas.width = Math.round(view.width * devicePixelRatio);
  canvas.height = Math.round(view.height * devicePixelRatio);
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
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
  rows.forEach((row, index) => row.classList.toggle("chosen", index === facility));
  refresh();
}

function reset() {
  Object.assign(state, { x: scene.size[0] / 2, y: scene.size[1] / 2, zoom: 1 });
  hover(null);
  choose(-1);
}

/** Selects a facility, and zooms so that its demand fills the map. */
function zoomToFacility(facility) {
  const site = sites[facility];
  let [left, top, right, bottom] = [site.x, site.y, site.x, site.y];
  marks.facility.forEach((owner, i) => {
    if (owner !== facility) return;
    [left, right] = [Math.min(left, marks.x[i]), Math.max(right, marks.x[i])];
    [top, bottom] = [Math.min(top, marks.y[i]), Math.max(bottom, marks.y[i])];
  });
  const scale = 0.8 * Math.min(view.width / (right - left), view.height / (bottom - top));
  Object.assign(state, { x: (left + right) / 2, y: (top + bottom) / 2, zoom: clamp((state.zoom * scale) / view.scale, 1, 60) });
  choose(facility);
  map.scrollIntoView({ block: "nearest", behavior: "smooth" });
}

/** The facility at a pixel, or else the supplier, or else the mark. Returns null if there is none of these. */
function find([x, y]) {
  const [sceneX, sceneY] = [(x - view.x) / view.scale, (y - view.y) / view.scale];
  const pixelsTo = (toX, toY) => view.scale * Math.sqrt((toX - sceneX) ** 2 + (toY - sceneY) ** 2);
  const hitRadius = pinRadius(view) + 2;
  const site = sites.findLastIndex((it) => pixelsTo(it.x, it.y) <= hitRadius);
  if (site >= 0) return { site };
  const supplier = suppliers.findLastIndex((it) => pixelsTo(it.x, it.y) <= supplierSize(view));
  if (supplier >= 0) return { supplier };
  const scale = markScale(view);
  let [found, least] = [null, Infinity];
  for (let mark = 0; mark < markRadii.length; mark++) {
    // Relative to the mark's radius, so that a city is easier to hit than the villages around it.
    const gap = pixelsTo(marks.x[mark], marks.y[mark]) / (markRadii[mark] * scale + 6);
    if (gap <= 1 && gap < least) [found, least] = [{ mark }, gap];
  }
  return found;
}

const siteTitle = (index) => [index, sites[index].label].filter((part) => part !== "").join(" · ");

/** A tooltip's title and lines. For a facility, the lines repeat its row of the table. */
function describe({ site, supplier, mark }) {
  if (supplier !== undefined) {
    const { label, shipped } = suppliers[supplier];
    return [label || "Supplier", [["Supplies", formatNumber(shipped, 6)]]];
  }

  if (site !== undefined) {
    const cells = heads.map((head, i) => [head, rows[site]?.cells[i].textContent]);
    return [`Facility ${siteTitle(site)}`, cells.slice(1).filter(([, text]) => text)];
  }
  const merged = marks.count[mark] > 1;
  const name = marks.name[mark] || `Row ${formatNumber(marks.row[mark] + 1, 1)}`;
  const lines = [
    [merged ? "Mean distance" : "Distance", marks.distance[mark] === null ? scene.noDistance : `${formatNumber(marks.distance[mark], 4)} ${scene.unit}`],
    ["Facility", marks.facility[mark] < sites.length ? siteTitle(marks.facility[mark]) : "none covers it"],
  ];
  if (scene.weightLabel) lines.unshift([scene.weightLabel, formatNumber(marks.weight[mark], 6)]);
  if (!merged) return [name, lines];
  const count = marks.count[mark];
  return [marks.name[mark] ? `${name} and ${formatNumber(count - 1, 1)} more` : `${formatNumber(count, 1)} points`, lines];
}

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

/** Highlights a facility or a mark, or nothing, with a tooltip beside the pixel if one is given. */
function hover(target, pixel) {
  const changed = target?.site !== state.hovered?.site || target?.mark !== state.hovered?.mark;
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
    // When the whole scene is visible, the wheel scrolls the page instead of zooming out.
    if (event.deltaY > 0 && state.zoom <= 1) return;
    event.preventDefault();
    const factor = Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / (event.ctrlKey ? 100 : 350));
    if (event.deltaY > 0 && state.zoom * factor <= 1) reset();
    else zoomBy(factor, pixelOf(event));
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
  if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keys[event.key]();
});

for (const button of map.querySelectorAll("button")) button.addEventListener("click", () => keys[button.value]());

rows.forEach((row, site) => {
  const toggle = () => (state.chosen === site ? reset() : zoomToFacility(site));
  row.tabIndex = 0;
  heads.forEach((head, i) => (row.cells[i].dataset.head = head));
  row.addEventListener("click", toggle);
  row.addEventListener("keydown", (event) => event.key === "Enter" && toggle());
  row.addEventListener("pointerenter", () => hover({ site }));
  row.addEventListener("pointerleave", () => hover(null));
});

function redraw() {
  state.links = Boolean(linksBox?.checked);
  updateView();
  paintBackground();
  paint(overlay, drawOverlay);
}

linksBox?.addEventListener("change", redraw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
new ResizeObserver(() => (view.width !== map.clientWidth || view.height !== map.clientHeight) && redraw()).observe(map);
redraw();
