// One input's JSON document, and the tree that is chosen from it.
class Forest {
  constructor(data) {
    Object.assign(this, { nodes: [], complete: true }, data);
    this.indices = stringIndices(this.text);
    const length = id => this.nodes[id].span[1] - this.nodes[id].span[0];
    this.ambiguous = [...this.nodes.keys()].filter(id => this.isAmbiguous(id));
    this.ambiguous.sort((a, b) => length(a) - length(b) || this.nodes[a].span[0] - this.nodes[b].span[0]);
    this.survey();
    this.reset();
  }

  readings(id) { return this.nodes[id].alternatives ?? []; }
  children(id) { return this.readings(id)[this.choices[id]]?.children ?? []; }
  readingCount(id) { return this.nodes[id].alternative_count ?? String(this.readings(id).length); }
  isAmbiguous(id) { return this.readings(id).length > 1 || "alternative_count" in this.nodes[id]; }
  range(span) { return span.map(byte => this.indices[byte]); }
  rangeOf(id) { return this.range(this.nodes[id].span); }

  // The node's text, with its middle left out if it is long.
  excerpt(id, most) {
    const [start, end] = this.rangeOf(id), half = most >> 1;
    const slice = (from, to) => this.text.slice(from, to);
    return visible(end - start <= most ? slice(start, end) : `${slice(start, start + half)}…${slice(end - half, end)}`);
  }

  // From the leaves up: a reading of each node that needs no cycle, and its number of trees.
  survey() {
    const size = this.nodes.length, isFinite = this.count !== "infinite";
    const users = this.nodes.map(() => []), ready = [];
    const open = this.nodes.map((_, id) => this.readings(id).length);
    const found = new Uint8Array(size);
    this.defaults = new Uint32Array(size);
    this.sizes = new Float64Array(size);
    const settle = id => { found[id] = 1; ready.push(id); };
    const finish = ({ id, place, trees }) => {
      this.sizes[id] += trees;
      if (isFinite ? --open[id] > 0 : found[id]) return;
      if (!isFinite) this.defaults[id] = place;
      settle(id);
    };
    this.nodes.forEach((node, id) => {
      if (!node.alternatives) { this.sizes[id] = 1; settle(id); }
      this.readings(id).forEach(({ children }, place) => {
        const reading = { id, place, missing: children.length, trees: 1 };
        for (const child of children) users[child].push(reading);
        if (!children.length) finish(reading);
      });
    });
    for (const id of ready) {
      for (const reading of users[id]) {
        reading.trees *= this.sizes[id];
        if (--reading.missing === 0) finish(reading);
      }
    }
    if (!isFinite || !this.complete) this.sizes.fill(NaN);
  }

  reset() { this.choices = this.defaults.slice(); }

  step(id, by) {
    const count = this.readings(id).length;
    this.choices[id] = (this.choices[id] + by + count) % count;
  }

  shuffle() {
    for (const id of this.ambiguous) this.choices[id] = Math.random() * this.readings(id).length;
  }

  // The nodes of the chosen tree.
  present() {
    const seen = new Set([this.root]);
    for (const id of seen) for (const child of this.children(id)) seen.add(child);
    return seen;
  }

  // Changes readings above `goal`, as near to the chosen tree as can be, so that the tree has it.
  reveal(goal) {
    const from = new Map([...this.present()].map(id => [id, null]));
    for (const id of from.keys()) {
      if (from.has(goal)) break;
      this.readings(id).forEach(({ children }, place) => {
        for (const child of children) if (!from.has(child)) from.set(child, [id, place]);
      });
    }
    for (let way = from.get(goal); way; way = from.get(way[0])) this.choices[way[0]] = way[1];
  }
}

// Spans count UTF-8 bytes, and strings here count UTF-16 units.
function stringIndices(text) {
  const indices = [];
  let index = 0;
  for (const character of text) {
    const code = character.codePointAt(0);
    for (const bound of [0, 0x80, 0x800, 0x10000]) if (code >= bound) indices.push(index);
    index += character.length;
  }
  indices.push(index);
  return indices;
}

function visible(text) {
  const picture = control => control === "\n" ? "↵" : String.fromCharCode(0x2400 + control.charCodeAt(0));
  return (text.trim() ? text : text.replaceAll(" ", "␣")).replace(/[\0-\x1f]/g, picture);
}

// Decimal digits as a person would write them.
function amount(digits, most = 9) {
  if (digits === "infinite") return "Infinitely many";
  if (digits.length <= most) return BigInt(digits).toLocaleString("en");
  const power = [...String(digits.length - 1)].map(digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join("");
  return `${digits[0]}.${digits[1]}×10${power}`;
}

function counted(digits, noun, most) {
  return `${amount(digits, most)} ${noun}${digits === "1" ? "" : "s"}`;
}

// The user's text only ever enters the page as a text node, through `append`.
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}
