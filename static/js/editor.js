// Autosave. One request at a time, since each carries the version that the one before returned.

const PAUSE_MILLISECONDS = 300;
const RETRY_MILLISECONDS = 3000;
const form = document.getElementById("editor");
const state = document.getElementById("save-state");

let edits = 0; // made on this page
let sent = 0; // of those, in the request under way
let saved = 0;
let isSaving = false;
let isInConflict = false;
let isLeaving = false;
let timer;
let waitingClick = null;

function saveIn(milliseconds) {
  clearTimeout(timer);
  timer = setTimeout(() => {
    if (isSaving || isInConflict || saved === edits) return;
    isSaving = true;
    sent = edits;
    htmx.trigger(form, "save");
  }, milliseconds);
}

for (const name of ["input", "edited"]) {
  document.addEventListener(name, ({ target }) => {
    if (target !== form && target.form !== form) return;
    edits += 1;
    if (!isInConflict) state.textContent = "Saving…";
    saveIn(PAUSE_MILLISECONDS);
  });
}

form.addEventListener("htmx:afterRequest", ({ detail: { requestConfig, xhr } }) => {
  if (requestConfig.elt !== form) return;
  isSaving = false;
  if (xhr.status === 200) return afterSaving();
  waitingClick = null;
  state.textContent = "Not saved";
  isInConflict = xhr.status === 409;
  if (isInConflict) document.getElementById("conflict").innerHTML = xhr.responseText;
  else saveIn(RETRY_MILLISECONDS);
});

function afterSaving() {
  saved = sent;
  for (const input of document.getElementsByName("seen")) input.value = document.getElementById("seen").value;
  if (saved < edits) return saveIn(waitingClick ? 0 : PAUSE_MILLISECONDS);
  state.textContent = "Saved";
  for (const part of document.querySelectorAll("[data-refreshes][open]")) htmx.trigger(part, "refresh");
  const control = waitingClick;
  waitingClick = null;
  control?.click();
}

// A link or a button elsewhere acts on what is saved, so it waits for the save.
window.addEventListener("click", (event) => {
  const control = event.target.closest("a[href]:not([href^='#'], [target]), button");
  isLeaving = Boolean(control?.matches("[data-leave]"));
  if (!control || form.contains(control) || isLeaving || saved === edits || isInConflict) return;
  event.preventDefault();
  event.stopPropagation();
  waitingClick = control;
  saveIn(0);
}, { capture: true });

window.addEventListener("beforeunload", (event) => {
  if (saved === edits || isLeaving) return;
  saveIn(0);
  event.preventDefault();
});

// A warning's button writes its mend into the form. Its path counts as the saved document does, without empty rows.
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-mend]");
  if (!button || saved !== edits) return;
  const [list, position] = button.dataset.mend.split(".");
  const field = list === "equations" ? mendEquation(position, button.value) : mendUnit(position, button.value);
  field.focus();
  field.dispatchEvent(new Event("input", { bubbles: true }));
});

function mendEquation(position, text) {
  const field = form.elements.equations;
  const lines = field.value.split("\n");
  const filled = [...lines.keys()].filter((index) => lines[index].trim());
  lines[filled[position]] = text;
  field.value = lines.join("\n");
  return field;
}

function mendUnit(position, unit) {
  const rows = [...form.querySelectorAll("#inputs > .input")];
  const row = rows.filter((each) => each.querySelector(".is-symbol input").value.trim())[position];
  const field = form.elements[`${row.dataset.path}.unit`];
  field.value = unit;
  return field;
}
