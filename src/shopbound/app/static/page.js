// Sends what the planner does to the server, and patches the HTML that comes back into the page.

const BUSY_MS = 250; // the bars move smoothly, and the solver keeps the interpreter
const IDLE_MS = 1500; // soon enough for a second tab
const LOST = "shopbound does not answer. If it has ended, start it again and use the page that it opens.";

const byId = (id) => document.getElementById(id);
const answerCount = () => byId("answer")?.dataset.count;

let revision = document.body.dataset.revision;
let queue = Promise.resolve(); // one request at a time, so that Solve follows the choice before it
let pending = 0;
let timer, dragged;
let awaitsAnswer = Boolean(byId("stop"));

// Patching in place keeps the focus, what is being typed, and what is scrolled or unfolded.
function patch(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  const value = old.matches("[data-own], input:focus") ? old.value : fresh.value;
  for (const name of old.getAttributeNames()) {
    if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  patchChildren(old, [...fresh.childNodes]);
  if (old.matches("select, input:not([type=file])") && old.value !== value) old.value = value;
  if (old.matches("select") && old.selectedIndex < 0) old.selectedIndex = 0;
  if (old.matches("input")) old.checked = fresh.checked;
}

function patchChildren(parent, children) {
  const wanted = new Set(children.map((child) => child.id));
  const named = new Map();
  for (const child of [...parent.children].filter((child) => child.id)) {
    if (wanted.has(child.id)) named.set(child.id, child);
    else child.remove();
  }
  let next = parent.firstChild;
  for (const child of children) {
    let node = child.id ? named.get(child.id) : next?.id ? null : next;
    if (node?.nodeName === child.nodeName) patch(node, child);
    else node = child;
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
  while (next) [next] = [next.nextSibling, next.remove()];
}

function show(state) {
  const focused = document.activeElement.id;
  const [answers, refusal] = [answerCount(), byId("refusal")?.textContent];
  const parts = new DOMParser().parseFromString(state.html, "text/html").body.children;
  for (const part of [...parts]) patch(byId(part.id), part);
  revision = state.revision;
  if (focused && document.activeElement.id !== focused) {
    byId(focused === "start" ? "stop" : focused)?.focus({ preventScroll: true });
  }
  if (byId("refusal")?.textContent !== refusal) showRefusedCell();
  if (awaitsAnswer && answerCount() !== answers) {
    byId("answer-title").focus({ preventScroll: true });
    byId("answer").scrollIntoView();
  }
  awaitsAnswer &&= state.busy;
}

function showRefusedCell() {
  const [grid, cell] = [byId("grid"), document.querySelector("td.refused")];
  if (cell) grid.scrollTo(cell.offsetLeft - grid.clientWidth / 2, cell.offsetTop - grid.clientHeight / 4);
}

function tell(message) {
  byId("notice").hidden = !message;
  byId("notice-text").textContent = message ? `${byId("notice-text").textContent}\n${message}`.trim() : "";
}

function ask(path, options = {}, query = {}) {
  clearTimeout(timer);
  pending += 1;
  if (options.method) byId("working").textContent = "Working…";
  queue = queue.then(async () => {
    let state;
    try {
      const response = await fetch(`${path}?${new URLSearchParams({ ...query, seen: revision })}`, options);
      state = await response.json();
      if (byId("notice-text").textContent === LOST) tell("");
      if (state.notice) tell(state.notice);
    } catch {
      tell("");
      tell(LOST);
    }
    pending -= 1;
    if (pending) return; // a later answer will hold the later choice too
    timer = setTimeout(() => ask("state"), state?.busy ? BUSY_MS : IDLE_MS);
    byId("working").textContent = "";
    if (state) show(state);
  }).catch(reportError);
  return queue;
}

function act(action, values) {
  tell("");
  awaitsAnswer ||= action === "start";
  return ask(`do/${action}`, { method: "POST", body: JSON.stringify(values) });
}

async function upload(files) {
  tell("");
  const largest = Number(document.body.dataset.largestFile);
  const had = byId("file-list")?.textContent;
  for (const file of files) {
    if (file.size > largest) tell(`${file.name}: larger than the ${largest / 1e6} MB that can be read.`);
    else if (!(await file.slice(0, 1).arrayBuffer().catch(() => null))) {
      tell(`${file.name}: cannot be read. If it is a folder, drop in the files that it holds.`);
    } else ask("files", { method: "POST", body: file }, { name: file.name });
  }
  await queue;
  if (byId("file-list")?.textContent !== had || byId("notice").hidden) byId("drop").scrollIntoView();
}

function move(entry, line, before) {
  act("move", { answer: byId("moves").dataset.answer, entry, line, before: before ?? null });
}

const CLICKS = {
  browse: () => byId("upload").click(),
  "notice-close": () => tell(""),
  // It takes the place of Solve, so the second half of a double click must not count.
  stop: (event) => event.detail < 2 && fetch("stop", { method: "POST" }),
  move: () => move(byId("move-entry").value, ...byId("move-target").value.split(" ")),
  print: () => {
    byId("working").textContent = "Working…";
    byId("printer").onload = () => byId("printer").contentWindow.print();
    byId("printer").src = byId("print").dataset.address;
  },
};

document.addEventListener("click", async (event) => {
  const button = event.target.closest("button");
  if (!button?.dataset.do) return CLICKS[button?.id]?.(event);
  const action = button.dataset.do;
  await act(action, JSON.parse(button.dataset.with));
  if (action === "load_example") byId("drop").scrollIntoView();
  if (button.closest("#earlier")) byId("answer-title").focus();
});

document.addEventListener("change", ({ target }) => {
  const control = target.closest("[data-choose]");
  if (target.type === "file") {
    upload([...target.files]);
    target.value = ""; // or the same file, once mended, would not count as a change
  } else if (target.dataset.do) act(target.dataset.do, JSON.parse(target.dataset.with));
  else if (control) {
    const inputs = control.matches("fieldset") ? [...control.querySelectorAll("input")] : [control];
    const values = inputs.filter((it) => it.type !== "checkbox" || it.checked).map((it) => it.value);
    act("choose", { ...JSON.parse(control.dataset.choose), values });
  }
});

// The line under the pointer, and the row that a dragged one would come before.
function dropPlace({ target, clientY }) {
  const line = dragged && target.closest?.("[data-line]");
  const isBelow = (row) => row.getBoundingClientRect().top + row.offsetHeight / 2 > clientY;
  return line ? [line, [...line.querySelectorAll("[data-entry]")].find(isBelow)] : [];
}

function markDrop(element) {
  document.querySelector(".target")?.classList.remove("target");
  element?.classList.add("target");
}

document.addEventListener("dragstart", ({ target, dataTransfer }) => {
  dragged = target.dataset?.entry;
  if (dragged) dataTransfer.setData("text/plain", target.innerText);
});
document.addEventListener("dragover", (event) => {
  const [line, row] = dropPlace(event);
  const place = event.dataTransfer.types.includes("Files") ? byId("drop") : (row ?? line);
  if (place) event.preventDefault();
  markDrop(place);
});
document.addEventListener("drop", (event) => {
  const [line, row] = dropPlace(event);
  event.preventDefault();
  if (event.dataTransfer.files.length) upload([...event.dataTransfer.files]);
  else if (line) move(dragged, line.dataset.line, row?.dataset.entry);
  dragged = markDrop();
});
document.addEventListener("dragleave", ({ relatedTarget }) => relatedTarget || markDrop());
document.addEventListener("dragend", () => (dragged = markDrop()));

showRefusedCell();
ask("state");
