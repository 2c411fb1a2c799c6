// Decodes the scene. Its coordinates are already projected, with y downwards.

const scene = JSON.parse(document.getElementById("scene").textContent);
const { marks } = scene;
const suppliers = scene.suppliers.map(([x, y, label]) => ({ x, y, label }));
const candidates = scene.candidates.map(([x, y], index) => ({ x, y, index }));

/** Decodes delta-encoded paths, and computes the bounding box of each. */
function unpack(step, paths) {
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

const layers = scene.layers.map((layer) => ({ ...layer, paths: unpack(layer.step, layer.paths) }));
const areas = scene.areas.all.map(([mark, rings]) => ({ mark, paths: unpack(scene.areas.step, rings) }));
const sea = layers.find((layer) => layer.kind === "sea");

/** For each plan and for today: the sites, and the facility and the distance of each mark. */
const networks = scene.views.map((network) => {
  const taken = new Set(network.taken);
  return {
    ...network,
    sites: network.sites.map(([x, y, color, label, predecessor, [isFixed, isOpened, isNumbered]]) => {
      return { x, y, color, label, predecessor, isFixed, isOpened, isNumbered };
    }),
    closed: network.closed.map(([x, y, label]) => ({ x, y, label })),
    unused: candidates.filter(({ index }) => !taken.has(index)),
    mixed: new Set(network.mixed),
    detours: new Map(network.detours),
  };
});

/** The network that the map shows. */
const shown = () => networks[page.view];

/** The names of the points of each mark, heaviest first. */
const markNames = new Map();
scene.names.mark.forEach((mark, i) => {
  if (!markNames.has(mark)) markNames.set(mark, []);
  markNames.get(mark).push(scene.names.text[i]);
});

const markRadii = marks.weight.map((weight) =>
  Math.max(scene.radii[0], scene.radii[1] * Math.sqrt(weight / marks.weight[0])),
);

/** Whether a mark has another facility in the chosen plan than it has today. */
function moves(mark) {
  const [before, after] = [networks[TODAY], networks[page.plan]];
  const [old, now] = [before.facility[mark], after.sites[after.facility[mark]]];
  return now ? now.predecessor !== old : old < before.sites.length;
}

/** Whether a scene point is inside the paths, by the even-odd rule. */
function contains(paths, x, y) {
  let isInside = false;
  for (const { xy, bounds } of paths) {
    if (x < bounds[0] || y < bounds[1] || x > bounds[2] || y > bounds[3]) continue;
    for (let i = 0, j = xy.length - 2; i < xy.length; j = i, i += 2) {
      const crosses = xy[i + 1] > y !== xy[j + 1] > y;
      if (crosses && x < xy[i] + ((y - xy[i + 1]) / (xy[j + 1] - xy[i + 1])) * (xy[j] - xy[i])) isInside = !isInside;
    }
  }
  return isInside;
}
