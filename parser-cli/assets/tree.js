// The drawing of the chosen tree. What does not fit these bounds is folded, and opens on a click.
const MOST_BOXES = 1500, MOST_DEPTH = 100, MOST_CHILDREN = 150;
const CHARACTER = 8.5, ROW = 54, HEIGHT = 26, GAP = 10, MARGIN = 24, MOST_ROWS_OVER_A_BASELINE = 16;

// The boxes to draw, parents first. `top` is a node, and the first of its children to show.
function unfold(forest, top) {
  const boxes = [];
  const add = (parent, fields) => {
    const box = { parent, depth: parent ? parent.depth + 1 : 0, children: [], from: 0, ...fields };
    parent?.children.push(box);
    boxes.push(box);
  };
  add(null, top);
  for (const box of boxes) {
    if (box.kind) continue;
    const { id, from } = box, node = forest.nodes[id];
    let repeats = false;
    for (let above = box.parent; above; above = above.parent) repeats ||= above.id === id;
    if (!node.alternatives) {
      Object.assign(box, { kind: "leaf", label: forest.excerpt(id, 30) });
    } else if (repeats) {
      Object.assign(box, { kind: "quiet", label: `↻ ${node.rule}` });
    } else if (boxes.length > MOST_BOXES || box.depth > MOST_DEPTH) {
      Object.assign(box, { kind: "folded", label: `${node.rule} …` });
    } else {
      const choice = `${node.rule} ${forest.choices[id] + 1}/${amount(forest.readingCount(id))}`;
      Object.assign(box, forest.isAmbiguous(id) ? { kind: "ambiguous", label: choice } : { kind: "rule", label: node.rule });
      const children = forest.children(id), to = from + MOST_CHILDREN;
      for (const child of children.slice(from, to)) add(box, { id: child });
      if (children.length > to) add(box, { id, from: to, kind: "folded", label: `${amount(String(children.length - to))} more …` });
      if (!children.length) add(box, { id, kind: "quiet", label: "ε" });
    }
  }
  return boxes;
}

// Gives each box its centre. Subtrees move together until their outlines meet.
// In a shallow tree the leaves hang down to one line, where they read as the input does.
function arrange(boxes) {
  const bottom = boxes.at(-1).depth;
  const drop = box => box.kind === "leaf" && bottom <= MOST_ROWS_OVER_A_BASELINE ? bottom - box.depth : 0;
  for (const box of [...boxes].reverse()) {
    const wide = box.label.match(/[\u2e80-\uffff]/g)?.length ?? 0;
    box.width = (box.label.length + wide * 0.7) * CHARACTER + (box.kind === "leaf" ? 6 : 18);
    const left = [], right = [];
    for (const child of box.children) {
      const clashes = child.left.slice(0, right.length).map((edge, row) => right[row] + GAP - edge);
      child.offset = Math.max(0, ...clashes);
      child.left.forEach((edge, row) => { left[row] ??= edge + child.offset; });
      child.right.forEach((edge, row) => { right[row] = edge + child.offset; });
    }
    const middle = (box.children.at(-1)?.offset ?? 0) / 2;
    for (const child of box.children) child.offset -= middle;
    const stem = Array(drop(box)).fill(0);
    box.left = [...stem, -box.width / 2, ...left.map(edge => edge - middle)];
    box.right = [...stem, box.width / 2, ...right.map(edge => edge - middle)];
  }
  const [top] = boxes, start = MARGIN - Math.min(...top.left);
  for (const box of boxes) {
    box.x = box.parent ? box.parent.x + box.offset : start;
    box.y = MARGIN + (box.depth + drop(box)) * ROW;
  }
  return { width: start + Math.max(...top.right) + MARGIN, height: (top.left.length - 1) * ROW + 2 * MARGIN };
}

// Fills `svg`, and gives its size and its boxes, each with its element as `group`.
function drawTree(svg, forest, top, selected) {
  const shape = (tag, attributes, ...children) => {
    const made = document.createElementNS(svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  };
  const isSelected = box => box.id === selected && box.kind === "ambiguous";
  const boxes = unfold(forest, top), size = arrange(boxes);
  const branches = boxes.slice(1).map(({ parent, x, y }) => {
    const from = parent.y + HEIGHT / 2, to = y - HEIGHT / 2, turn = from + ROW - HEIGHT, bend = (from + turn) / 2;
    const d = `M${parent.x} ${from}C${parent.x} ${bend} ${x} ${bend} ${x} ${turn}V${to}`;
    return shape("path", { d, class: isSelected(parent) ? "selected" : "" });
  });
  for (const box of boxes) {
    const { id, kind, width } = box, node = forest.nodes[id];
    const acts = kind === "ambiguous" || kind === "folded" ? { tabindex: 0, role: "button" } : {};
    box.group = shape("g", { class: isSelected(box) ? `${kind} selected` : kind, transform: `translate(${box.x} ${box.y})`, ...acts },
      shape("title", {}, `${node.rule ?? node.terminal}: ${forest.excerpt(id, 120)}`),
      shape("rect", { x: -width / 2, y: -HEIGHT / 2, width, height: HEIGHT, rx: kind === "ambiguous" ? HEIGHT / 2 : 6 }),
      shape("text", {}, box.label));
  }
  svg.setAttribute("viewBox", `0 0 ${size.width} ${size.height}`);
  svg.replaceChildren(...branches, ...boxes.map(box => box.group));
  return { boxes, ...size };
}
