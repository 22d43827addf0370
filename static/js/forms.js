// Forms made from a model: rows that come and go, alternatives, and faults beside their fields.
// A change that is not typing is announced to the form as `edited`.

const CONTROLS = "input:not([type=hidden]), select, textarea";

function announce(form) {
  form?.dispatchEvent(new Event("edited", { bubbles: true }));
}

// <select data-choose=X> shows one of the <fieldset data-pane=X data-when=VALUE>. The others keep what
// was typed in them, but are not sent.
function showPanes(root) {
  for (const select of root.querySelectorAll("[data-choose]")) {
    for (const pane of root.querySelectorAll(`[data-pane="${select.dataset.choose}"]`)) {
      pane.hidden = pane.disabled = pane.dataset.when !== select.value;
    }
  }
}

// What is set under "More" changes the result, so it is named even while folded away.
function nameWhatIsInUse(root) {
  for (const note of root.querySelectorAll("[data-in-use]")) {
    const words = [...note.closest("details").querySelectorAll(CONTROLS)].map((control) => {
      const label = control.labels[0].textContent.trim().toLowerCase();
      if (control.type === "checkbox") return control.checked && label;
      return control.type !== "select-one" && control.value && `${label} ${control.value}`;
    });
    note.textContent = words.filter(Boolean).map((text) => ` · ${text.slice(0, 70)}`).join("");
  }
}

// The field that a fault names or, where that is not shown, the nearest group around it.
function placeOf(form, name) {
  for (const parts = name.split("."); parts[0]; parts.pop()) {
    const place = form.querySelector(`[data-path="${CSS.escape(parts.join("."))}"]`);
    if (place && !place.closest("[hidden]")) return place;
  }
  return null;
}

function placeFaults(form) {
  for (const note of form.querySelectorAll(".fault[data-placed]")) note.remove();
  for (const control of form.querySelectorAll("[data-path] [aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
  document.querySelectorAll(`[data-faults="${form.dataset.form}"] li`).forEach((fault, index) => {
    const place = placeOf(form, fault.dataset.for);
    if (!place) return;
    const control = place.matches(".field") ? place.querySelector(CONTROLS) : null;
    const isBlank = !control?.value && "missing" in fault.dataset;
    control?.setAttribute("aria-invalid", "true");
    control?.classList.toggle("missing", isBlank);
    place.closest("details")?.setAttribute("open", "");
    if (isBlank) return;
    const note = document.createElement("span");
    Object.assign(note, { id: `${form.dataset.form}-fault-${index}`, className: "fault" });
    note.dataset.placed = "";
    note.textContent = fault.querySelector("span").textContent;
    control?.setAttribute("aria-describedby", note.id);
    place.append(note);
  });
}

function refresh() {
  for (const form of document.querySelectorAll("[data-form]")) {
    showPanes(form);
    nameWhatIsInUse(form);
    placeFaults(form);
  }
}

document.addEventListener("input", ({ target }) => {
  if (target.matches("[data-choose]")) showPanes(target.form);
  if (target.closest(".more")) nameWhatIsInUse(target.closest(".more"));
});

document.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-remove]")) return;
  const { form } = target;
  const row = target.closest("fieldset");
  row.closest(".rows")?.querySelector(":scope > button").focus();
  row.remove();
  announce(form);
});

document.addEventListener("htmx:afterSwap", ({ target, detail }) => {
  const source = detail.requestConfig?.elt;
  if (!source?.matches("[data-restructures]")) return;
  if (source.matches("button")) target.lastElementChild.querySelector(CONTROLS)?.focus();
  announce(target.closest("form"));
});

document.addEventListener("htmx:afterRequest", refresh);
document.addEventListener("htmx:load", ({ target }) => showPanes(target));
refresh();
