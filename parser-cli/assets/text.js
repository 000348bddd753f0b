// The input, or a stretch of a long one, with a bar under each ambiguous span.
const MOST_CHARACTERS = 2000, MOST_LANES = 6;

// Gives each bar a lane in which it meets no other. Those that find none are left out.
function laidOut(bars, start) {
  const lanes = Array.from({ length: MOST_LANES }, () => new Uint8Array(MOST_CHARACTERS + 1));
  return bars.filter(bar => {
    const from = Math.max(0, bar.from - start), to = bar.to - start;
    bar.lane = lanes.findIndex(lane => !lane.subarray(from, to).includes(1));
    return lanes[bar.lane]?.fill(1, from, to);
  });
}

// Fills `panel` with the text about `near`, and gives its pieces, each with its range and element.
function drawText(panel, forest, { near, present, selected, onPick }) {
  const { text } = forest;
  const start = Math.max(0, Math.min(near - 200, text.length - MOST_CHARACTERS));
  const end = Math.min(text.length, start + MOST_CHARACTERS);
  const spans = forest.ambiguous
    .map(id => { const [from, to] = forest.rangeOf(id); return { id, from, to }; })
    .filter(({ from, to }) => from < to && from < end && to > start);
  const inTree = spans.filter(({ id }) => present.has(id));
  const bars = laidOut([...inTree, ...spans.filter(({ id }) => !present.has(id))], start);
  panel.classList.toggle("long", text.length > 80);
  panel.style.setProperty("--lanes", Math.max(0, ...bars.map(bar => bar.lane + 1)));

  const cuts = new Set([start, end]);
  for (const { index, 0: found } of text.slice(start, end).matchAll(/\s|\S{1,24}/gu)) cuts.add(start + index + found.length);
  for (const { span } of forest.error?.span ? [forest.error] : forest.nodes) {
    for (const cut of forest.range(span)) if (start < cut && cut < end) cuts.add(cut);
  }
  const sorted = [...cuts].sort((a, b) => a - b);
  const pieces = sorted.slice(1).map((to, place) => {
    const from = sorted[place], content = text.slice(from, to);
    const covers = span => span.from <= from && to <= span.to;
    const smallest = inTree.find(covers) ?? spans.find(covers);
    const view = element(smallest ? "mark" : "span", "piece", content.replace(/[\r\n]/, " "));
    if (smallest) view.onclick = () => onPick(smallest.id);
    for (const bar of bars.filter(covers)) {
      const mark = element("i", "");
      const classes = { absent: !present.has(bar.id), selected: bar.id === selected, opens: bar.from === from, closes: bar.to === to };
      for (const [name, applies] of Object.entries(classes)) mark.classList.toggle(name, applies);
      mark.style.top = `calc(100% + ${2 + bar.lane * 8}px)`;
      mark.title = `${forest.nodes[bar.id].rule}: ${counted(forest.readingCount(bar.id), "reading")}`;
      mark.onclick = event => { event.stopPropagation(); onPick(bar.id); };
      view.append(mark);
    }
    return { from, to, view, endsLine: content === "\n" };
  });
  const views = pieces.flatMap(({ view, endsLine }) => endsLine ? [view, "\n"] : [view]);
  panel.replaceChildren(start > 0 ? "… " : "", ...views, end < text.length ? " …" : "");
  return pieces;
}
