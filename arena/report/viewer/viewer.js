"use strict";
// Draws what `Viewer.as_json` gives. Times are in samples. Users' text is only ever set as text.
const $ = id => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const {fs, length, signal, labels, tracks, events, lists, shaded, timeline} = data;
const INK = "#18232f", MUTED = "#5f6c7b", RUST = "#c2410c", TEAL = "#0b7a75";
const SQUARE_PX = 25, TRACK_PX = 20, EVENTS_A_PAGE = 100, MOST_BLOCKS_KEPT = 256;
const LARGE = -128, MISSING = -127;
const SHORTEST = Math.min(fs / 2, length), LONGEST = signal ? Math.min(600 * fs, length) : length;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const summed = steps => { let sum = 0; return steps.map(step => sum += step); };
const most = values => values.reduce((a, b) => Math.max(a, b), -Infinity);
const beats = summed(data.beats);
for (const track of tracks) Object.assign(track, {at: summed(track.at), wrong: new Set(track.wrong)});

// `zoom` is the width that the user chose, and `span` the one shown, which an event may widen.
const view = {start: 0, span: 0, zoom: 0, chosen: null, square: 0, middles: []};
const list = {events: [], current: -1, page: 0};

/** The position of the first value that is at least `value`. */
function search(ascending, value) {
  let low = 0, high = ascending.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] < value) low = middle + 1; else high = middle;
  }
  return low;
}

function clock(sample, decimals = 0) {
  const unit = 10 ** decimals, seconds = Math.floor(sample / fs * unit + 1e-6) / unit;
  const [minutes, rest] = [Math.floor(seconds / 60), (seconds % 60).toFixed(decimals)];
  const two = text => (Number(text) < 10 ? "0" : "") + text;
  return `${Math.floor(minutes / 60)}:${two(minutes % 60)}:${two(rest)}`;
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

// The signal. See signal.py for its blocks.

const packedBlocks = $("blocks").textContent.split(","), blocks = new Map();

async function unpack(lead, number) {
  const packed = Uint8Array.from(atob(packedBlocks[number].split(" ")[lead]), each => each.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new DataView(await new Response(stream).arrayBuffer());
  const millivolts = new Float32Array(Math.min(signal.size, signal.length - number * signal.size));
  for (let at = 0, level = 0, large = millivolts.length - 4; at < millivolts.length; at++) {
    const code = bytes.getInt8(at);
    if (code === LARGE) level = bytes.getInt32(large += 4, true);
    else if (code !== MISSING) level += code;
    millivolts[at] = code === MISSING ? NaN : level * signal.step;
  }
  return millivolts;
}

/** A lead in mV, between two positions among the samples that the page has. */
async function read(lead, first, stop) {
  const millivolts = new Float32Array(stop - first);
  for (let number = Math.floor(first / signal.size); number * signal.size < stop; number++) {
    const key = `${lead} ${number}`, begins = number * signal.size;
    if (blocks.size > MOST_BLOCKS_KEPT) blocks.clear();
    if (!blocks.has(key)) blocks.set(key, unpack(lead, number));
    const part = (await blocks.get(key)).subarray(Math.max(first - begins, 0), stop - begins);
    millivolts.set(part, Math.max(begins - first, 0));
  }
  return millivolts;
}

// Drawing.

/** Clears a canvas and gives the means to draw on it, in CSS pixels. */
function pen(canvas, height) {
  const width = canvas.clientWidth, ratio = devicePixelRatio, context = canvas.getContext("2d");
  canvas.style.height = `${height}px`;
  Object.assign(canvas, {width: Math.round(width * ratio), height: Math.round(height * ratio)});
  context.scale(ratio, ratio);
  Object.assign(context, {textBaseline: "middle", lineJoin: "round"});
  return {
    width,
    box(x, y, wide, high, colour, globalAlpha = 1) {
      Object.assign(context, {fillStyle: colour, globalAlpha}).fillRect(x, y, wide, high);
      context.globalAlpha = 1;
    },
    /** Cut short where it has no `room`. */
    text(words, x, y, colour, textAlign = "left", room = Infinity, font = "11px") {
      Object.assign(context, {fillStyle: colour, textAlign, font: `${font} system-ui, sans-serif`});
      let kept = Math.min(words.length, Math.max(Math.floor(room / 3), 1));
      const cut = () => words.slice(0, kept) + (1 < kept && kept < words.length ? "…" : "");
      while (kept > 1 && context.measureText(cut()).width > room) kept--;
      context.fillText(cut(), x, y);
    },
    /** Broken wherever a y is NaN. */
    line(points, colour, lineWidth = 1) {
      Object.assign(context, {strokeStyle: colour, lineWidth}).beginPath();
      let isDown = false;
      for (const [x, y] of points) {
        if (!Number.isNaN(y)) isDown ? context.lineTo(x, y) : context.moveTo(x, y);
        isDown = !Number.isNaN(y);
      }
      context.stroke();
    },
  };
}

function drawTimes(draw, x, first, last, y) {
  const steps = [.2, 1, 2, 5, 10, 30, 60, 300, 600, 1800, 3600, 14400, 43200, 86400, 604800];
  const seconds = steps.find(each => x(each * fs) - x(0) >= 58) ?? steps.at(-1);
  for (let tick = Math.ceil(first / fs / seconds); tick * seconds * fs <= last; tick++) {
    const sample = tick * seconds * fs, at = x(sample);
    draw.box(at, y, 1, 4, MUTED);
    if (at >= 24 && at <= draw.width - 24) draw.text(clock(sample, seconds < 1 ? 1 : 0), at, y + 11, MUTED, "center");
  }
}

const gutter = () => $("timeline").clientWidth < 600 ? 54 : 96;
const known = timeline.rates.filter(rate => rate !== null);

function drawTimeline() {
  const rateHeight = known.length ? 56 : 0, bottom = rateHeight + 22 * timeline.rows.length || 22;
  const draw = pen($("timeline"), bottom + 18), left = gutter(), right = draw.width - 26;
  const x = sample => left + Math.min(sample / length, 1) * (right - left);
  const edge = bin => x(bin * timeline.seconds * fs);
  const steps = (values, y) =>
    values.flatMap((value, bin) => [bin, bin + 1].map(at => [edge(at), y(value ?? NaN)]));
  draw.box(left, 0, right - left, bottom, "#f6f7f9");
  for (const [start, end, , colour] of shaded)
    draw.box(x(start), 0, Math.max(x(end) - x(start), 1), bottom, colour, .2);
  if (known.length) {
    const low = 10 * Math.floor(-most(known.map(rate => -rate)) / 10);
    const high = 10 * Math.floor(most(known) / 10 + 1), y = rate => 50 - 44 * (rate - low) / (high - low);
    draw.text("rate", 0, rateHeight / 2, INK);
    for (const rate of [low, high]) draw.text(`${rate}`, right + 3, y(rate), MUTED);
    draw.line(steps(timeline.rates, y), TEAL, 1.4);
  }
  timeline.rows.forEach(([name, colour, bars, line], row) => {
    const base = rateHeight + 22 * (row + 1), top = most(bars.concat(line ?? [])) || 1;
    const y = count => base - (count && Math.max(19 * count / top, 1.5));
    draw.box(left, base - 22, right - left, 1, "#fff");
    draw.text(name, 0, base - 10, colour, "left", left - 4, "600 11px");
    if (bars.some(Boolean) || line) draw.text(`${top}`, right + 3, base - 14, MUTED);
    bars.forEach((count, bin) => count && draw.box(
      edge(bin), y(count), Math.max(edge(bin + 1) - edge(bin) - .5, 1), base - y(count), colour, line ? .45 : .85));
    if (line) draw.line(steps(line, y), INK);
  });
  drawTimes(draw, sample => left + sample / length * (right - left), 0, length, bottom);
  const wide = Math.max(x(view.start + view.span) - x(view.start), 2);
  draw.box(x(view.start), 0, wide, bottom + 4, INK, wide > 4 ? .18 : .9);
}

function tell(sample) {
  const bin = clamp(Math.floor(sample / fs / timeline.seconds), 0, timeline.rates.length - 1);
  const [first, last] = [bin, bin + 1].map(at => clock(Math.min(at * timeline.seconds * fs, length)));
  const said = timeline.rows.map(([name, , bars, line]) => `${name} ${bars[bin]}${line ? ` (${line[bin]})` : ""}`);
  if (timeline.rates[bin] !== null) said.unshift(`${timeline.rates[bin]} a minute`);
  $("tally").textContent = `${first} to ${last}: ${said.join(", ")}`;
}

function range(millivolts) {
  let low = Infinity, high = -Infinity;
  for (const value of millivolts) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low <= high ? [low, high] : [0, 0];
}

/** One gain for all leads. A lead's baseline moves only when it must, so that panning is calm. */
function fit(leads, squares) {
  const ranges = leads.map(range), tallest = most(ranges.map(([low, high]) => high - low));
  let square = tallest && tallest < .25 ? .1 : .5;
  while (tallest > squares * square) square *= 2;
  view.middles = ranges.map(([low, high], at) => {
    const before = view.middles[at], room = Math.min(squares, 10 / leads.length) * square / 2;
    return square === view.square && low >= before - room && high <= before + room ? before : (low + high) / 2;
  });
  view.square = square;
}

/** Where samples are denser than pixels, the lowest and highest of each column, to lose no peak. */
function* trace(millivolts, x, y) {
  const each = Math.max(Math.floor(1 / (x(1) - x(0)) / devicePixelRatio), 1);
  for (let first = 0; first < millivolts.length; first += each) {
    let low = first, high = first;
    for (let at = first + 1; at < Math.min(first + each, millivolts.length); at++) {
      if (millivolts[at] < millivolts[low] || Number.isNaN(millivolts[low])) low = at;
      if (millivolts[at] > millivolts[high] || Number.isNaN(millivolts[high])) high = at;
    }
    for (const at of low < high ? [low, high] : [high, low]) yield [x(at), y(millivolts[at])];
  }
}

/** Returns the seconds of a large square. */
function drawGrid(draw, x, top, high) {
  const seconds = [.2, 1, 5, 30, 60, 600, 3600].find(each => x(each * fs) - x(0) >= 8) ?? 86400;
  const size = seconds * fs, parts = seconds === .2 && x(size) - x(0) >= 17 ? 5 : 1;
  draw.box(0, top, draw.width, high, "#fffafa");
  const ink = line => line % parts ? "#fbeaea" : "#f3c9c9";
  for (let line = 0; line * SQUARE_PX / parts <= high; line++)
    draw.box(0, top + line * SQUARE_PX / parts, draw.width, 1, ink(line));
  for (let line = Math.ceil(view.start / size * parts); x(line * size / parts) < draw.width; line++)
    draw.box(Math.round(x(line * size / parts)), top, 1, high, ink(line));
  return seconds;
}

/** Returns its labels in sight, in words. */
function drawTrack(draw, x, track, y, top, high) {
  const {at, ends} = track, isTruth = track === tracks[0];
  const first = search(ends ?? at, view.start), stop = search(at, view.start + view.span);
  const room = draw.width / Math.max(stop - first, 1), said = [];
  for (let mark = first; mark < stop; mark++) {
    const [name, glyph, colour] = labels[track.labels[mark]], isWrong = track.wrong.has(mark);
    const left = Math.max(x(at[mark]), 0), ink = isWrong ? "#fff" : colour;
    if (said.length < 60) said.push(name);
    if (ends) {
      const wide = Math.max(Math.min(x(ends[mark]), draw.width) - left - 1, 1);
      draw.box(left, y, wide, TRACK_PX - 2, isWrong ? RUST : colour, isWrong ? 1 : .16);
      if (wide > 14) draw.text(glyph, left + wide / 2, y + 10, ink, "center", wide - 4, "600 12px");
    } else if (room < 9) {
      draw.box(left, y + 3, 1.5, TRACK_PX - 8, isWrong ? RUST : colour, isWrong || !data.points ? 1 : .4);
    } else {
      const wide = Math.min(room - 1, data.points ? 9 : 10 + 7 * glyph.length);
      if (isWrong) draw.box(left - wide / 2, y, wide, TRACK_PX - 2, RUST);
      draw.text(glyph, left, y + 10, ink, "center", Math.max(room - 4, 9), "600 13px");
      // The true points hang from above, and an entry's rise from below to meet them.
      if (data.points) draw.box(left, top + (isTruth ? 0 : high / 2), 1, high / 2, colour, .7);
    }
  }
  return `${track.name || "Labels"}: ${said.join(" ")}`;
}

let drawings = 0;

async function drawPaper() {
  const drawing = ++drawings, {start, span} = view, choice = $("lead").value;
  const shown = !signal ? [] : choice === "all" ? [...signal.leads.keys()] : [Number(choice)];
  const thinning = signal?.thinning, first = Math.max(Math.floor(start / thinning) - 1, 0);
  const stop = Math.min(Math.ceil((start + span) / thinning) + 1, signal?.length);
  const leads = await Promise.all(shown.map(lead => read(lead, first, stop)));
  if (drawing !== drawings) return;

  const squares = [4, 10, 6][leads.length] ?? 4, lane = squares * SQUARE_PX;
  const row = TRACK_PX + (tracks.length > 1 ? 13 : 0), top = row * tracks.length;
  const high = lane * (leads.length || 1), draw = pen($("paper"), top + high + 32);
  const x = sample => (sample - start) / span * draw.width;
  let scale = `squares of ${drawGrid(draw, x, top, high)} s`;
  for (const [from, to, name, colour] of shaded.filter(([from, to]) => to > start && from < start + span)) {
    const left = Math.max(x(from), 0), wide = Math.min(x(to), draw.width) - left;
    draw.box(left, top, Math.max(wide, 1), high, colour, .1);
    if (wide > 40) draw.text(name, left + wide / 2, top + 10, colour, "center", wide - 8, "600 11px");
  }
  if (view.chosen) {
    const [left, right] = view.chosen.slice(0, 2).map(x);
    draw.box(left - 12, 0, right - left + 24, top + (right - left < 120 && !data.points ? high : 4), "#fab005", .22);
  }
  const said = tracks.map((track, at) => {
    if (tracks.length > 1) draw.text(track.name, 0, at * row + 6, MUTED, "left", draw.width, "10px");
    return drawTrack(draw, x, track, (at + 1) * row - TRACK_PX, top, high);
  });
  for (const beat of beats.slice(search(beats, start), search(beats, start + span)))
    draw.box(x(beat), top + SQUARE_PX, 1, 2 * SQUARE_PX, INK);
  // As on a printout, one of many leads may reach into its neighbours.
  if (signal) fit(leads, leads.length > 2 ? 2 * squares : squares);
  leads.forEach((millivolts, at) => {
    const y = value => top + (at + .5) * lane - (value - view.middles[at]) / view.square * SQUARE_PX;
    const across = position => x((first + position + .5) * thinning - .5);
    draw.line(trace(millivolts, across, value => clamp(y(value), top, top + high)), INK, 1.2);
    draw.text(signal.leads[shown[at]], 4, top + (at + 1) * lane - 10, RUST, "left", 120, "600 11px");
  });
  scale += signal ? ` and ${view.square} mV` : "; beat times, and no signal";
  draw.text(scale, draw.width, top + high + 26, MUTED, "right");
  drawTimes(draw, x, start, start + span, top + high);
  $("paper").ariaLabel = [`${clock(start, 1)} to ${clock(start + span, 1)}`, scale, ...said].join(". ");
  Object.assign($("paper").dataset, {start, end: start + span, top});
}

// Moving.

function show(start, span = view.span) {
  view.span = clamp(span, SHORTEST, LONGEST);
  view.start = clamp(start, 0, length - view.span);
  $("time").value = clock(view.start + view.span / 2);
  tell(view.start + view.span / 2);
  delete $("paper").dataset.start;
  if (!$("timeline").hidden) drawTimeline();
  drawPaper();
}

/** The sample at that `share` of the width stays where it is. */
function zoom(factor, share = .5) {
  view.zoom = clamp(view.span * factor, SHORTEST, LONGEST);
  show(view.start + share * (view.span - view.zoom), view.zoom);
}

/** The position of a track's label that holds that sample, or is near it; else -1. */
function markAt({at, ends}, sample, reach) {
  const after = search(at, sample + .5);
  if (ends) return sample < ends[after - 1] ? after - 1 : -1;
  const nearest = after && !(at[after] - sample < sample - at[after - 1]) ? after - 1 : after;
  return Math.abs(at[nearest] - sample) <= reach ? nearest : -1;
}

/** Marks an event on the paper, and says what each track has there. */
function choose(event) {
  const [start, end, text, note] = view.chosen = event;
  const when = clock(start, 1) + (end > start ? ` to ${clock(end, 1)}` : `, sample ${start}`);
  const lines = [[when, text, note].filter(Boolean).join(" · ")];
  for (const track of data.points ? [] : tracks) {
    const mark = markAt(track, start, .15 * fs);
    if (end > start && !track.ends || mark < 0 && tracks.length === 1) continue;
    const given = (track.thousandths?.[mark] ?? []).map((p, at) => [p, labels[at][0]]).filter(([p]) => p);
    const said = given.sort(([a], [b]) => b - a).map(([p, name]) => `${name} ${(p / 1000).toFixed(3)}`);
    const name = mark < 0 ? "no label" : labels[track.labels[mark]][0];
    lines.push(`${track.name || "Label"}: ${name}${said.length ? ` (${said.join(", ")})` : ""}`);
  }
  $("readout").replaceChildren(...lines.map(line => element("p", line)));
}

/** A short event is shown whole, and a long one from its start. */
function visit(event) {
  const [start, end] = event, fits = 1.3 * (end - start) <= 4 * view.zoom;
  const span = fits ? Math.max(view.zoom, 1.3 * (end - start)) : view.zoom;
  choose(event);
  show(fits ? (start + end - span) / 2 : start - span / 4, span);
}

function goTo(sample) {
  list.current = -1;
  view.chosen = null;
  $("readout").replaceChildren();
  show(sample - view.zoom / 2, view.zoom);
  listEvents();
}

const isInTimeOrder = some => some.every((event, at) => !at || some[at - 1][0] <= event[0]);

function openList() {
  list.events = lists[$("list").value][1].map(number => events[number]);
  $("by-time").parentElement.hidden = isInTimeOrder(list.events);
  if ($("by-time").checked) list.events.sort(([a], [b]) => a - b);
  goToEvent(0);
}

function goToEvent(position) {
  list.current = clamp(position, 0, list.events.length - 1);
  visit(list.events[list.current]);
  listEvents(Math.floor(list.current / EVENTS_A_PAGE));
}

/** After a jump in time, a list in time order goes on from there. */
function step(by) {
  if (!list.events.length) return;
  if (list.current >= 0 || !isInTimeOrder(list.events)) return goToEvent(list.current + by);
  const from = view.chosen?.[0] ?? view.start + view.span / 2;
  goToEvent(search(list.events.map(([start]) => start), from + (by > 0)) - (by < 0));
}

function listEvents(page = list.page) {
  const first = (list.page = page) * EVENTS_A_PAGE, count = list.events.length;
  const rows = list.events.slice(first, first + EVENTS_A_PAGE).map(([start, , text, note], row) => {
    const button = element("button", ...[clock(start, 1), text, note].map(each => element("span", each)));
    if (first + row === list.current) button.ariaCurrent = "true";
    button.onclick = () => goToEvent(first + row);
    return element("li", button);
  });
  const box = $("events"), current = rows[list.current - first], hadFocus = box.contains(document.activeElement);
  const scrolled = box.scrollTop;
  box.replaceChildren(...rows);
  const top = current?.offsetTop;
  box.scrollTop = current ? clamp(scrolled, top + current.offsetHeight - box.clientHeight, top) : 0;
  if (hadFocus) current?.firstChild.focus({preventScroll: true});
  const [from, to, all] = [first + 1, first + rows.length, count].map(each => each.toLocaleString("en"));
  $("place").textContent = current ? `${(list.current + 1).toLocaleString("en")} of ${all}` : `${from} to ${to} of ${all}`;
  for (const id of ["earlier", "later"]) $(id).hidden = count <= EVENTS_A_PAGE;
  $("earlier").disabled = !page;
  $("later").disabled = first + EVENTS_A_PAGE >= count;
}

// Pointers and keys.

const paper = $("paper"), pointers = new Map();
const share = event => (event.clientX - paper.getBoundingClientRect().left) / paper.clientWidth;
let dragged = 0;
paper.onpointerdown = event => {
  paper.setPointerCapture(event.pointerId);
  dragged = pointers.set(event.pointerId, share(event)).size > 1 ? 1 : 0;
};
paper.onpointermove = event => {
  if (!pointers.has(event.pointerId)) return;
  const before = pointers.get(event.pointerId), now = share(event);
  const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
  pointers.set(event.pointerId, now);
  dragged += Math.abs(now - before);
  if (other === undefined) show(view.start - (now - before) * view.span);
  else if (now !== other) zoom(Math.abs((before - other) / (now - other)), other);
};
paper.onpointerup = paper.onpointercancel = event => {
  if (!pointers.delete(event.pointerId) || event.type !== "pointerup" || dragged * paper.clientWidth > 5) return;
  const sample = Math.round(view.start + share(event) * view.span);
  const marks = tracks.map(track => [track, markAt(track, sample, 24 * view.span / paper.clientWidth)]);
  const [track, mark] = marks.find(([, mark]) => mark >= 0) ?? [];
  const [start, end] = track ? [track.at[mark], (track.ends ?? track.at)[mark]] : [sample, sample];
  choose([start, end, track && data.points ? `${track.name}: ${labels[track.labels[mark]][0]}` : ""]);
  drawPaper();
};
paper.addEventListener("wheel", event => {
  const across = event.shiftKey ? event.deltaY || event.deltaX : event.deltaX;
  if (event.ctrlKey || event.metaKey) zoom(Math.exp(clamp(event.deltaY, -40, 40) / 100), share(event));
  else if (event.shiftKey || Math.abs(across) > Math.abs(event.deltaY)) show(view.start + across / paper.clientWidth * view.span);
  else return;  // the page scrolls
  event.preventDefault();
}, {passive: false});

const pointed = event => length * clamp((event.offsetX - gutter()) / ($("timeline").clientWidth - 26 - gutter()), 0, 1);
$("timeline").onclick = event => goTo(pointed(event));
$("timeline").onpointermove = event => event.buttons ? goTo(pointed(event)) : tell(pointed(event));
$("timeline").onpointerleave = () => tell(view.start + view.span / 2);

const actions = {
  next: () => step(1), previous: () => step(-1), in: () => zoom(1 / 2), out: () => zoom(2),
  earlier: () => listEvents(list.page - 1), later: () => listEvents(list.page + 1),
};
for (const [id, action] of Object.entries(actions)) $(id).onclick = action;
const keys = {
  n: actions.next, p: actions.previous, "+": actions.in, "=": actions.in, "-": actions.out,
  arrowleft: () => show(view.start - view.span / 2), arrowright: () => show(view.start + view.span / 2),
};
document.onkeydown = event => {
  const action = keys[event.key.toLowerCase()];
  if (!action || event.ctrlKey || event.metaKey || event.altKey || event.target === $("time")) return;
  event.preventDefault();
  action();
};
$("list").onchange = $("by-time").onchange = openList;
$("lead").onchange = drawPaper;
$("time").onchange = ({target: {value}}) => {
  const seconds = value.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);
  const sample = value.startsWith("@") ? Number(value.slice(1)) : seconds * fs;
  goTo(Number.isNaN(sample) ? view.start + view.span / 2 : sample);
  $("time").blur();
};
for (const button of document.querySelectorAll("[data-at]")) button.onclick = () => {
  goTo(Number(button.dataset.at));
  $("viewer").scrollIntoView();
};

// Opening. The width may be unknown until the page is shown, as in a notebook's closed cell.

// The lists of each class's beats are made here, which keeps a day's page megabytes smaller.
for (const track of data.stepped ? tracks.slice(0, 1) : []) labels.slice(0, data.stepped).forEach(([name], label) => {
  const text = track.name ? `${track.name} ${name}` : name, own = [];
  track.labels.forEach((each, mark) => {
    if (each === label) own.push(events.push([track.at[mark], (track.ends ?? track.at)[mark], text, ""]) - 1);
  });
  if (own.length) lists.push([track.name ? `Every ${text}` : `${name} beats`, own]);
});
lists.forEach(([name, own], at) => $("list").add(new Option(`${name} (${own.length.toLocaleString("en")})`, at)));
signal?.leads.forEach((name, at) => $("lead").add(new Option(name, at, false, at === signal.lead)));
$("lead").hidden = $("lead").length < 2;
$("lead").add(new Option("all leads", "all", false, !tracks.length));
$("stepping").hidden = $("listing").hidden = !lists.length;
$("timeline").hidden = $("tally").hidden = !tracks.length;
let width = 0;
new ResizeObserver(() => {
  if (!paper.clientWidth || width === paper.clientWidth) return;
  width = paper.clientWidth;
  if (view.zoom) return show(view.start);
  const seconds = data.seconds || (signal ? Math.max(width / (5 * SQUARE_PX), 4) : width / 12);
  view.zoom = clamp(seconds * fs, SHORTEST, LONGEST);
  if (lists.length) openList(); else show((tracks[0]?.at[0] ?? 0) - view.zoom / 2, view.zoom);
}).observe(paper);
