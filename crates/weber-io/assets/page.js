// Chooses which plan the page shows, and whether today's network takes its place, and prepares the page for printing.
// The other scripts follow in the same scope.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const decisions = all(".decision");
const [todayButton, planButton, kMenu] = ["show-today", "show-plan", "k"].map((id) => document.getElementById(id));
const candidateRows = all("table.candidates tbody tr");
const sweepRows = all("table.sweep tbody tr");

/** What is shown. Each plan has the view of its own index, and today's network the one after them. */
const page = { plan: 0, view: 0, isPrinting: false, onChange: [], onPrint: [] };
const TODAY = decisions.length;

const siteRows = (view = page.view) => all(`section[data-view="${view}"] table.sites tbody tr`);

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function formatNumber(value, digits) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) return Number(value.toPrecision(digits)).toExponential();
  const whole = size >= 10 ** digits;
  return (value + 0).toLocaleString("en-US", whole ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

function show(plan, isToday) {
  Object.assign(page, { plan, view: isToday ? TODAY : plan });
  for (const part of all("[data-plan]")) part.hidden = Number(part.dataset.plan) !== page.plan;
  for (const part of all("[data-view]")) part.hidden = Number(part.dataset.view) !== page.view;
  if (todayButton) (isToday ? todayButton : planButton).checked = true;
  if (kMenu) kMenu.value = plan;
  const taken = new Set(decisions[plan].dataset.taken.split(" "));
  candidateRows.forEach((row, index) => (row.hidden = taken.has(String(index))));
  if (candidateRows.length) document.getElementById("candidates").hidden = candidateRows.every((row) => row.hidden);
  sweepRows.forEach((row) => {
    const isChosen = row.dataset.choice === String(plan);
    row.classList.toggle("chosen", isChosen);
    const x = `${(100 * (row.cells[0].textContent - firstK + 0.5)) / (lastK - firstK + 1)}%`;
    if (isChosen) for (const end of ["x1", "x2"]) document.querySelector(".curve .shown").setAttribute(end, x);
  });
  for (const listener of page.onChange) listener();
}

const [firstK, lastK] = [sweepRows[0], sweepRows.at(-1)].map((row) => Number(row?.cells[0].textContent));

/** Makes an element act as a button, for the mouse and the keyboard. */
function onActivate(target, action) {
  target.tabIndex = 0;
  target.addEventListener("click", action);
  target.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    action();
  });
}

sweepRows.forEach((row, index) => {
  if (row.dataset.choice === undefined) return;
  const choose = () => show(Number(row.dataset.choice), false);
  onActivate(row, choose);
  for (const dot of all(`.curve circle[data-index="${index}"]`)) {
    dot.classList.add("choice");
    dot.addEventListener("click", choose);
  }
});

for (const button of all(".switch input")) button.addEventListener("change", () => show(page.plan, todayButton.checked));
kMenu?.addEventListener("change", () => show(Number(kMenu.value), false));
for (const form of all("form")) form.addEventListener("submit", (event) => event.preventDefault());

// On a narrow screen the rows of these tables become cards, whose cells repeat their headings.
for (const table of all("table.sites, table.closed")) {
  const heads = all("th", table).map((head) => head.textContent);
  for (const row of table.tBodies[0].rows) heads.forEach((head, i) => (row.cells[i].dataset.head = head));
}

/** Lays the page out in light colours at the width of a sheet, and shrinks each table that is wider than that. */
function setPrinting(isPrinting) {
  page.isPrinting = isPrinting;
  document.documentElement.classList.toggle("printing", isPrinting);
  for (const table of all("table")) {
    table.style.zoom = "";
    const fit = table.parentElement.clientWidth / table.offsetWidth;
    if (isPrinting && fit < 1) table.style.zoom = 0.98 * fit;
  }
  for (const listener of page.onPrint) listener();
}

addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
show(0, false);
