// The page's state, and what clicks and keys do to it.
const MOST_LISTED = 200, MOST_PARTS = 12;
const byId = id => document.getElementById(id);
const documents = [...document.querySelectorAll("script.forest")].map(script => JSON.parse(script.textContent));
const canvas = byId("canvas"), svg = byId("tree");
// `tops` holds the folds that were opened on the way from the root.
let forest, tops, selected, drawing, pieces, zoom;

function load(data) {
  forest = new Forest(data);
  selected = null;
  document.title = visible(forest.text.slice(0, 60)) || "Parse forest";
  byId("main").hidden = Boolean(forest.error);
  if (forest.error) return showError();
  byId("count").textContent = counted(forest.count, "tree", 40);
  byId("summary").textContent = summary();
  for (const id of ["side", "first", "shuffle"]) byId(id).hidden = !forest.ambiguous.length;
  byId("trees").hidden = !forest.trees;
  offer(byId("trees"), forest.trees ?? [], ({ log_weight }, place) => `Tree ${place + 1}, weight ${weight(log_weight)}`);
  restart();
}

function weight(logarithm) {
  if (logarithm === null) return "0";
  const power = Math.floor(logarithm / Math.LN10), rounded = log => Number(Math.exp(log).toPrecision(3));
  return Math.abs(power) < 5 ? rounded(logarithm) : `${rounded(logarithm - power * Math.LN10)}e${power}`;
}

function summary() {
  if (forest.trees) return `This page holds ${counted(String(forest.trees.length), "chosen tree")}.`;
  if (!forest.ambiguous.length) return forest.count === "1" ? "This input has one reading." : "An item can repeat on nothing.";
  const cut = forest.complete ? "" : " Some readings are left out to keep this page small.";
  return `${counted(String(forest.ambiguous.length), "ambiguous span")}. Click an amber node for its next reading, or shift-click for the one before.${cut}`;
}

function showError() {
  const { message, line, column, span } = forest.error;
  const [near, end] = span ? forest.range(span) : [0, 0];
  byId("count").textContent = forest.status === "rejected" ? "No tree" : "No result";
  byId("summary").textContent = span ? `${line}:${column}: ${message}` : message;
  for (const { from, to, view } of drawText(byId("text"), forest, { near })) {
    view.classList.toggle("fault", near <= from && to <= end);
  }
}

function offer(select, items, label) {
  select.replaceChildren();
  items.forEach((item, place) => select.append(new Option(label(item, place))));
}

function restart() {
  tops = [{ id: forest.root }];
  show();
}

// Draws the tree afresh: whole if it stays legible, and else with its top in view.
function show() {
  zoom = 1;
  draw();
  setZoom(Math.max(0.6, fittingZoom()));
  canvas.scrollTo(drawing.boxes[0].x * zoom - canvas.clientWidth / 2, 0);
}

function draw() {
  const present = forest.present(), top = tops.at(-1);
  if (!present.has(selected)) selected = null;
  const near = forest.rangeOf(selected ?? forest.children(top.id)[top.from ?? 0] ?? top.id)[0];
  pieces = drawText(byId("text"), forest, { near, present, selected, onPick: pick });
  drawing = drawTree(svg, forest, top, selected);
  drawing.boxes.forEach(listen);
  setZoom(zoom);
  byId("back").hidden = tops.length === 1;
  listReadings();
  listSpans(present);
  light(selected);
}

function listen({ id, from, kind, group }) {
  const act = by => {
    if (kind === "ambiguous") change(id, () => forest.step(id, by));
    if (kind === "folded") { tops.push({ id, from }); show(); }
  };
  group.onclick = event => act(event.shiftKey ? -1 : 1);
  group.onkeydown = event => {
    const by = { Enter: 1, " ": 1, ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (by) { event.preventDefault(); act(by); }
  };
  group.onmouseenter = () => light(id);
  group.onmouseleave = () => light(selected);
}

function groupOf(id) {
  return drawing.boxes.find(box => box.id === id && box.kind === "ambiguous")?.group;
}

// Changes a node's reading and keeps the node where it is, so that the next click finds it.
function change(id, choose) {
  const before = groupOf(id)?.getBoundingClientRect();
  choose();
  selected = id;
  draw();
  const group = groupOf(id);
  if (!before || !group) return;
  const drift = () => {
    const now = group.getBoundingClientRect();
    return [now.x + now.width / 2 - before.x - before.width / 2, now.y - before.y];
  };
  // Room on both sides lets the canvas scroll by any amount.
  svg.style.margin = `0 ${canvas.clientWidth}px ${canvas.clientHeight}px`;
  canvas.scrollBy(...drift());
  group.focus({ preventScroll: true });
}

// Brings an ambiguous node into the tree and into view; if it is selected already, steps it.
function pick(id) {
  if (id === selected) return change(id, () => forest.step(id, 1));
  forest.reveal(id);
  selected = id;
  tops = [{ id: forest.root }];
  draw();
  if (!groupOf(id)) { tops.push({ id }); draw(); }
  groupOf(id).scrollIntoView({ block: "center", inline: "center" });
}

function light(id) {
  const [start, end] = id === null ? [0, 0] : forest.rangeOf(id);
  for (const { from, to, view } of pieces) view.classList.toggle("lit", start <= from && to <= end);
}

function row(classes, id, onclick, ...content) {
  const onmouseenter = () => light(id), onmouseleave = () => light(selected);
  return Object.assign(element("button", classes, ...content), { onclick, onmouseenter, onmouseleave });
}

function listReadings() {
  const panel = byId("readings"), id = selected;
  byId("readings-title").textContent = id === null ? "" : `Readings of ${forest.nodes[id].rule}`;
  if (id === null) return panel.replaceChildren();
  const all = forest.readings(id), chosen = forest.choices[id], first = chosen - chosen % MOST_LISTED;
  const part = child => {
    const { rule } = forest.nodes[child];
    return element("span", "part", ...rule ? [element("b", "", rule), " "] : [], forest.excerpt(child, 24) || "ε");
  };
  const rows = all.slice(first, first + MOST_LISTED).map(({ children }, offset) => {
    const place = first + offset, trees = children.reduce((product, child) => product * forest.sizes[child], 1);
    const size = Number.isFinite(trees) ? counted(String(BigInt(trees)), "tree") : "";
    const rest = children.length > MOST_PARTS ? "…" : children.length ? "" : "ε";
    const choose = () => change(id, () => { forest.choices[id] = place; });
    return row(place === chosen ? "selected" : "", id, choose, element("small", "", size), ...children.slice(0, MOST_PARTS).map(part), rest);
  });
  const total = forest.readingCount(id);
  const note = total === String(rows.length) ? "" : element("p", "", `This page holds ${amount(String(all.length))} of ${counted(total, "reading")}.`);
  panel.replaceChildren(...rows, note);
  const { offsetTop, offsetHeight } = rows[chosen - first];
  panel.scrollTop = Math.min(offsetTop, Math.max(panel.scrollTop, offsetTop + offsetHeight - panel.clientHeight));
}

function listSpans(present) {
  const { ambiguous } = forest, isShort = ambiguous.length <= MOST_LISTED;
  const listed = isShort ? ambiguous : ambiguous.filter(id => present.has(id)).slice(0, MOST_LISTED);
  const rows = listed.map(id => row(
    id === selected ? "selected" : present.has(id) ? "" : "absent", id, () => pick(id),
    element("small", "", counted(forest.readingCount(id), "reading")),
    element("b", "", forest.nodes[id].rule), element("div", "", forest.excerpt(id, 36) || "ε")));
  const note = isShort ? "" : element("p", "", `These are in the tree shown; ${amount(String(ambiguous.length - listed.length))} more are not listed.`);
  byId("spans").replaceChildren(...rows, note);
}

function fittingZoom() {
  return Math.min(1.25, (canvas.clientWidth - 4) / drawing.width, (canvas.clientHeight - 4) / drawing.height);
}

function setZoom(to) {
  zoom = to;
  Object.assign(svg.style, { width: `${drawing.width * zoom}px`, height: `${drawing.height * zoom}px`, margin: "" });
}

// Zooms about the middle of the view.
function zoomBy(factor) {
  const view = canvas.getBoundingClientRect(), before = svg.getBoundingClientRect();
  const x = view.x + view.width / 2, y = view.y + view.height / 2;
  setZoom(zoom * factor);
  const after = svg.getBoundingClientRect();
  canvas.scrollBy(after.x + (x - before.x) * factor - x, after.y + (y - before.y) * factor - y);
}

byId("first").onclick = () => { forest.reset(); restart(); };
byId("shuffle").onclick = () => { forest.shuffle(); restart(); };
byId("back").onclick = () => { tops.pop(); show(); };
byId("fit").onclick = () => setZoom(fittingZoom());
byId("smaller").onclick = () => zoomBy(1 / 1.25);
byId("larger").onclick = () => zoomBy(1.25);
byId("trees").onchange = ({ target }) => { forest.root = forest.trees[target.selectedIndex].root; restart(); };
byId("inputs").onchange = ({ target }) => load(documents[target.selectedIndex]);
canvas.onmousemove = event => { if (event.buttons === 1) canvas.scrollBy(-event.movementX, -event.movementY); };

byId("inputs").hidden = documents.length < 2;
offer(byId("inputs"), documents, ({ line, text, count }) => `${line}: ${visible(text.slice(0, 60))} (${count ? counted(count, "tree").toLowerCase() : "no result"})`);
if (documents.length) load(documents[0]);
else byId("summary").textContent = "There was no input.";
byId("main").hidden ||= !documents.length;
