// Sends the controls' positions at each change, and shows the parts of the answer as they come.
// Text goes in as text nodes only, so nothing from a study is ever read as HTML.
"use strict";

const byId = (id) => document.getElementById(id);
const controls = [...document.querySelectorAll(".control")];
const fieldOf = (control) => control.querySelector("[type=number], select");
const limitState = byId("choose-limit-state"), drawing = byId("choose-drawing");
let number = 0; // of the newest request; answers to any other are dropped
let current = {};
let pinned = null;

function element(name, className, ...children) {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...children.filter(Boolean));
  return made;
}

function summary(own) {
  const figures = own.figures.map(([name, value, aside]) =>
    element("div", "", element("dt", "", name), element("dd", "", value), element("dd", "note", aside)));
  const verdict = { true: "good", false: "bad", null: "doubt" }[own.meets];
  return [
    element("dl", "", ...figures),
    own.verdict && element("p", `verdict ${verdict}`, own.verdict),
    element("p", "note", own.basis),
  ];
}

function methods(own, old) {
  const heads = ["Method", "β", "Pf", ...(old ? ["Pinned β", "Pinned Pf"] : [])];
  const rows = own.rows.map((row) => {
    const before = old?.rows.find((each) => each.method === row.method);
    const cells = [element("td", "beta", row.beta), element("td", "pf", row.pf)];
    if (old) cells.push(element("td", "old beta", before?.beta), element("td", "old pf", before?.pf));
    const remark = element("td", "note", row.note);
    remark.colSpan = 3; // it is not of the pinned figures
    const lines = element("tbody", "",
      element("tr", "", element("th", "", row.label), ...cells), row.note && element("tr", "", remark));
    lines.dataset.method = row.method;
    return lines;
  });
  const head = element("thead", "", element("tr", "", ...heads.map((text) => element("th", "", text))));
  const other = old && old.limit_state !== own.limit_state ? `; pinned: ${old.limit_state}` : "";
  const caption = element("caption", "", `Limit state: ${own.limit_state}${other}`);
  return [rows.length && element("table", "", caption, head, ...rows), element("p", "note", own.note)];
}

function picture(own) {
  const image = own.source && Object.assign(new Image(), { src: own.source, alt: own.caption });
  return [element("figure", "", image, element("figcaption", "note", own.caption))];
}

const VIEWS = {
  summary, methods, histograms: picture, drawing: picture, importance: picture, space: picture,
  warnings: (own) => [own.length
    ? element("ul", "", ...own.map((text) => element("li", "", text))) : element("p", "note", "None.")],
  case: (own) => [own ? element("pre", "", own) : element("p", "note", "Nothing is changed.")],
};

function show(name) {
  const old = pinned?.[name];
  const made = VIEWS[name](current[name], old);
  if (old !== undefined && name !== "methods") {
    made.push(element("div", "pinned", element("h3", "", "Pinned"), ...VIEWS[name](old)));
  }
  byId(name).lastElementChild.replaceChildren(...made.filter(Boolean));
}

function offer(choice, names, inWords = (name) => name) {
  const known = [...choice.options].map((option) => option.value);
  const added = names.filter((name) => !known.includes(name));
  choice.append(...added.map((name) => new Option(inWords(name), name)));
  choice.parentElement.hidden = choice.length < 3;
}

function setState(state, status, error = "") {
  document.body.dataset.state = state;
  byId("status").textContent = status;
  byId("pin").disabled = state !== "done";
  Object.assign(byId("error"), { textContent: error, hidden: !error });
}

function markStale() {
  for (const name in VIEWS) byId(name).classList.add("stale");
  Object.assign(byId("copy"), { disabled: true, textContent: "Copy" });
}

function receive({ number: answered, parts }) {
  if (answered !== number) return;
  for (const name in parts) {
    if (!(name in VIEWS)) continue;
    current[name] = parts[name];
    show(name);
    byId(name).classList.remove("stale");
  }
  if (parts.methods) offer(limitState, parts.methods.limit_states);
  if (parts.drawings) offer(drawing, parts.drawings, (name) => name.replace(/[-_]/g, " ").replace(/\bfs\b/, "FS"));
  if (parts.case) byId("copy").disabled = false;
  if (parts.done) setState("done", "Up to date");
  else if (parts.error) {
    markStale();
    setState("error", "No result for these inputs", parts.error);
  } else setState("busy", parts.progress ? `Computing: ${parts.progress}` : "Computing…");
}

function request() {
  const positions = controls.map((control) => {
    const field = fieldOf(control);
    const value = Number.isFinite(field.valueAsNumber) ? field.valueAsNumber : field.value;
    const start = typeof value === "number" ? Number(control.dataset.start) : control.dataset.start;
    control.classList.toggle("changed", value !== start);
    return [control.dataset.key, value];
  });
  markStale();
  if (!["busy", "done", "error"].includes(document.body.dataset.state)) return;
  setState("busy", "Computing…");
  Shiny.setInputValue("request", {
    number: ++number, positions: Object.fromEntries(positions),
    limit_state: limitState.value, drawing: drawing.value,
  }, { priority: "event" });
}

function setValue(control, value) {
  for (const field of control.querySelectorAll("input, select")) field.value = value;
}

function pin(state) {
  pinned = state;
  byId("unpin").hidden = !state;
  Object.keys(current).forEach(show);
}

for (const control of controls) {
  control.addEventListener("input", ({ target }) => {
    if (target.type === "number") return; // until it has been typed in full
    setValue(control, target.value);
    request();
  });
  control.querySelector("[type=number]")?.addEventListener("change", ({ target }) => {
    if (target.value) control.querySelector("[type=range]").value = target.value;
    request();
  });
}
for (const choice of [limitState, drawing]) choice.addEventListener("change", request);
byId("pin").addEventListener("click", () => pin({ ...current }));
byId("unpin").addEventListener("click", () => pin(null));
byId("reset").addEventListener("click", () => {
  for (const control of controls) setValue(control, control.dataset.start);
  request();
});
byId("copy").addEventListener("click", async ({ target }) => {
  getSelection().selectAllChildren(byId("case").querySelector("pre"));
  await navigator.clipboard.writeText(current.case);
  target.textContent = "Copied";
});

Shiny.addCustomMessageHandler("answer", receive);
$(document).on("shiny:sessioninitialized", () => {
  setState("busy", "Computing…");
  request();
});
$(document).on("shiny:disconnected", () => {
  markStale();
  setState("ended", "Disconnected", "ot-slope explore has stopped. Start it again to go on.");
});
