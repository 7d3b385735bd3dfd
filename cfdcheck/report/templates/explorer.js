"use strict";
const $ = id => document.getElementById(id);
const { tolerance, geometries } = JSON.parse($("data").textContent);
const COLOURS = [
  "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#7b3fb8", "#8c564b", "#56b4e9", "#c1121f",
  "#8a9a1b", "#707070", "#e6209b", "#00504b", "#17c5c0", "#1c2430", "#5fd035", "#b39ddb",
];
const CFD = "#00528a", BOX = { left: 70, right: 735, top: 14, bottom: 340 };

const geometry = () => geometries[$("geometry").selectedIndex];
const sliders = () => [...$("sliders").querySelectorAll("input")];
const colour = number => COLOURS[number % COLOURS.length];
const figure = value => value.toPrecision(4);
const written = value => value.toLocaleString("en", { maximumSignificantDigits: 4 });

function add(parent, tag, attributes = {}, text = "") {
  const node = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return node;
}

function offer(select, labels) {
  select.replaceChildren(...labels.map(label => new Option(label)));
}

// As Verdict.error, and _finding, in_words and off_by in verify/verdict.py. A test holds them to those.
function errorOf(formula, quantity, index) {
  const value = quantity.value[index], bar = quantity.bar[index];
  if (value === null) return null;
  const claim = (formula.claim.length ? formula.claim : [formula.value]).map(end => end[index]);
  const nearest = end => Math.min(Math.max(end, Math.min(...claim)), Math.max(...claim));
  const least = nearest(value) > 0 ? -1 : -Infinity;
  const gaps = [value + bar, value - bar].map(end => nearest(end) - end);
  const shares = gaps.map(gap => Math.max(gap / value, least));
  const signed = gap => `${gap < 0 ? "" : "+"}${+gap.toPrecision(2)}`;
  return { shares, words: bar > value ? `off by ${gaps.map(signed).join(" to ")}` : inWords(shares) };
}

function finding([low, high]) {
  if (-tolerance <= low && high <= tolerance) return "agrees";
  return low > tolerance || high < -tolerance ? "disagrees" : "inconclusive";
}

function inWords(error) {
  const decimals = error[1] - error[0] < 0.02 && Math.max(...error.map(Math.abs)) < 0.1 ? 1 : 0, scale = 10 ** decimals;
  const [low, high] = [Math.floor, Math.ceil].map((how, end) => how(+(100 * scale * error[end]).toFixed(6)) / scale);
  const [below, above] = [low, high].map(end =>
    Math.abs(end).toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }));
  if (low < 0 && 0 < high) return below === above ? `within ${above} %` : `between ${below} % low and ${above} % high`;
  if (!low && !high) return "exact";
  const [near, far, side] = high > 0 ? [below, above, "high"] : [above, below, "low"];
  return near === far ? `${far} % ${side}` : `${near} to ${far} % ${side}`;
}

function showAnswer(quantity, index) {
  const value = quantity.value[index], bar = quantity.bar[index], share = size => `${(100 * size / value).toFixed(1)} %`;
  $("answer").replaceChildren();
  if (value === null) {
    const reason = geometry().reasons[geometry().off[index]] || "the CFD failed on the nearest of its cases";
    add($("answer"), "span", { class: "interval" }, "No CFD value");
    add($("answer"), "div", { class: "quiet" }, `This case is off the atlas, as ${reason}.`);
    return;
  }
  const grounds = quantity.measured[index] === "1" ? "rests on measurements" : "is judged, not measured";
  add($("answer"), "span", { class: "interval" }, `CFD: ${figure(value)} ± ${+bar.toPrecision(2)}`);
  const parts = `The bar is ${share(bar)}; the interpolation's part is ${share(quantity.interpolation[index])}.`;
  add($("answer"), "div", { class: "quiet" }, `${parts} The closure's part ${grounds}.`);
}

function showFormulas(quantity, index, drawn) {
  $("formulas").replaceChildren();
  drawn.forEach((formula, number) => {
    const row = add($("formulas"), "tr", { "data-name": formula.name }), value = formula.value[index];
    const name = add(row, "th", { scope: "row", title: formula.source });
    add(name, "span", { class: "swatch", style: `color: ${colour(number)}` });
    name.append(formula.title);
    const error = value === null ? null : errorOf(formula, quantity, index);
    add(row, "td", {}, value === null ? "none" : figure(value));
    add(row, "td", {}, error ? error.words : "");
    const verdict = add(row, "td");
    if (error) add(verdict, "span", { class: `badge ${finding(error.shares)}` }, finding(error.shares));
    if (value !== null && formula.inRange[index] === "0") add(verdict, "span", { class: "quiet" }, " out of range");
  });
}

function frame(axis, label, low, high) {
  const chart = $("chart"), ink = { fill: "#4a5462", "text-anchor": "middle" };
  const rough = (high - low) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(size => size * power >= rough);
  const first = Math.floor(low / step), last = Math.ceil(high / step);
  const y = value => BOX.bottom - (value / step - first) / (last - first) * (BOX.bottom - BOX.top);
  // A logarithmic axis has no place for a smooth wall, so such stops stand evenly.
  const places = axis.stops.map((stop, number) => axis.linear ? stop : axis.stops[0] ? Math.log(stop) : number);
  const xs = places.map(place => BOX.left + (place - places[0]) / (places.at(-1) - places[0]) * (BOX.right - BOX.left));
  chart.replaceChildren();
  for (let tick = first; tick <= last; tick++) {
    const at = y(tick * step);
    add(chart, "path", { d: `M${BOX.left} ${at}H${BOX.right}`, stroke: "#e1e5ea" });
    add(chart, "text", { ...ink, x: BOX.left - 8, y: at + 4, "text-anchor": "end" }, written(tick * step));
  }
  let before = -Infinity;
  xs.forEach((x, number) => {
    add(chart, "path", { d: `M${x} ${BOX.bottom}v5`, stroke: "#4a5462" });
    if (x - before < 44) return;
    const anchor = number === xs.length - 1 && axis.stops[number] >= 1e4 ? "end" : "middle";
    add(chart, "text", { ...ink, x: anchor === "end" ? x + 24 : x, y: BOX.bottom + 22, "text-anchor": anchor }, written(axis.stops[number]));
    before = x;
  });
  add(chart, "text", { ...ink, x: (BOX.left + BOX.right) / 2, y: 388 }, axis.label + (axis.unit && ` (${axis.unit})`));
  add(chart, "text", { ...ink, transform: `translate(16 ${(BOX.top + BOX.bottom) / 2}) rotate(-90)` }, label);
  const clip = { x: BOX.left - 6, y: BOX.top, width: BOX.right - BOX.left + 12, height: BOX.bottom - BOX.top };
  add(add(chart, "clipPath", { id: "plot" }), "rect", clip);
  return { xs, y, plot: add(chart, "g", { "clip-path": "url(#plot)" }) };
}

function draw(axis, quantity, indices, here, drawn) {
  const along = values => indices.map(index => values[index]), value = along(quantity.value), bar = along(quantity.bar);
  const ends = [-1, 1].map(side => value.map((each, stop) => each === null ? null : each + side * bar[stop]));
  // A formula far out of its range would squash the rest.
  const valid = drawn.flatMap(each => indices.filter(i => each.inRange[i] === "1" || i === indices[here]).map(i => each.value[i]));
  const seen = [...ends.flat(), ...valid].filter(each => each !== null);
  const [low, high] = seen.length ? [Math.min(...seen), Math.max(...seen)] : [0, 1], pad = 0.01 * Math.abs(high) || 1;
  const { xs, y, plot } = frame(axis, quantity.label, low < 0 ? low - pad : Math.max(low - pad, 0), high + pad);
  const spans = values => values.flatMap((each, stop) => stop && each !== null && values[stop - 1] !== null ? [stop] : []);
  const piece = (values, stop) => `M${xs[stop - 1]} ${y(values[stop - 1])}L${xs[stop]} ${y(values[stop])}`;

  const band = spans(value).map(i => `${piece(ends[0], i)}L${xs[i]} ${y(ends[1][i])}L${xs[i - 1]} ${y(ends[1][i - 1])}Z`);
  add(plot, "path", { id: "band", d: band.join(""), fill: "#0072b2", opacity: 0.22 });
  add(plot, "path", { d: `M${xs[here]} ${BOX.top}V${BOX.bottom}`, stroke: "#4a5462", "stroke-dasharray": "2 3" });
  drawn.forEach((formula, number) => {
    const values = along(formula.value), inside = along(formula.inRange).map(Number), joined = spans(values);
    for (const solid of [true, false]) {
      const d = joined.filter(stop => Boolean(inside[stop - 1] && inside[stop]) === solid).map(stop => piece(values, stop));
      add(plot, "path", { d: d.join(""), stroke: colour(number), "stroke-width": solid ? 2 : 1.3, "stroke-dasharray": solid ? "none" : "5 4" });
    }
    values.forEach((each, stop) => {
      if (each === null || (stop !== here && (joined.includes(stop) || joined.includes(stop + 1)))) return;
      add(plot, "circle", { cx: xs[stop], cy: y(each), r: 3.5, stroke: colour(number), fill: inside[stop] ? colour(number) : "white" });
    });
  });
  add(plot, "path", { d: spans(value).map(stop => piece(value, stop)).join(""), stroke: CFD, "stroke-width": 3, "stroke-linecap": "round" });
  if (value[here] === null) return;
  const [top, bottom] = [y(ends[1][here]), y(ends[0][here])];
  add(plot, "path", { d: `M${xs[here] - 5} ${top}h10m-5 0V${bottom}m-5 0h10`, stroke: CFD, "stroke-width": 2, fill: "none" });
  add($("chart"), "path", { d: "M560 30h30", stroke: "#0072b2", "stroke-width": 14, opacity: 0.22 });
  add($("chart"), "path", { d: "M560 30h30", stroke: CFD, "stroke-width": 3 });
  add($("chart"), "text", { x: 596, y: 35, fill: CFD }, "CFD, with its band");
}

function update() {
  const { axes, quantities } = geometry(), quantity = quantities[$("quantity").selectedIndex], along = $("along").selectedIndex;
  const stops = sliders().map(slider => slider.valueAsNumber);
  const indexOf = chosen => chosen.reduce((index, stop, axis) => index * axes[axis].stops.length + stop, 0);
  sliders().forEach((slider, axis) => {
    const text = written(axes[axis].stops[stops[axis]]) + axes[axis].unit;
    slider.previousSibling.textContent = text;
    slider.setAttribute("aria-valuetext", text);
  });
  const indices = axes[along].stops.map((_, moved) => indexOf(stops.map((stop, axis) => axis === along ? moved : stop)));
  const drawn = quantity.formulas.filter(formula => indices.some(index => formula.value[index] !== null));
  showAnswer(quantity, indexOf(stops));
  showFormulas(quantity, indexOf(stops), drawn);
  draw(axes[along], quantity, indices, stops[along], drawn);
}

function choose() {
  const { axes, quantities, entries, surveyed } = geometry();
  offer($("quantity"), quantities.map(each => each.label));
  offer($("along"), axes.map(each => each.label));
  $("entries").textContent = `${entries} cases verified on several meshes` + (surveyed ? ` and ${surveyed} solved on one` : "");
  $("sliders").replaceChildren();
  for (const { label, stops } of axes) {
    const control = add($("sliders"), "label", { class: "control" }, label), usual = stops.findIndex(stop => stop === 0 || stop === 90);
    add(control, "output");
    add(control, "input", { type: "range", "aria-label": label, max: stops.length - 1, value: usual < 0 ? (stops.length - 1) >> 1 : usual });
  }
  update();
}

offer($("geometry"), geometries.map(each => each.title));
document.forms[0].addEventListener("input", event => event.target === $("geometry") ? choose() : update());
choose();
