// Ticking many rows: all at once, or a range with Shift.
let lastTicked = null;
on("click", ".tick input", (box, event) => {
  const boxes = [...box.closest("table").querySelectorAll("td.tick input")];
  let range = [];
  if (box.closest("th")) {
    range = boxes;
  } else if (event.shiftKey && boxes.includes(lastTicked)) {
    const ends = [boxes.indexOf(lastTicked), boxes.indexOf(box)];
    range = boxes.slice(Math.min(...ends), Math.max(...ends) + 1);
  }
  for (const other of range) other.checked = box.checked;
  lastTicked = box;
  const counter = box.form?.querySelector("[data-ticked]");
  if (counter) counter.textContent = `${boxes.filter((other) => other.checked).length} selected`;
});

// Choosing a role shows what it would give.
on("change", "select[data-fills-privileges]", (select) => {
  const chosen = select.selectedOptions[0];
  if (!chosen.value) return;
  const [team, ...privileges] = chosen.dataset.extra.split(" ");
  for (const box of select.form.querySelectorAll("input[name=privilege]:enabled")) {
    box.checked = privileges.includes(box.value);
  }
  if (select.form.querySelector(`[name=team] [value="${team}"]`)) select.form.elements.team.value = team;
});

// A second click on a slow form would send it twice.
on("submit", "form[method=post]", (form, event) => {
  if (event.defaultPrevented) return;
  if (form.dataset.sentAt > Date.now() - 2000) return event.preventDefault();
  form.dataset.sentAt = Date.now();
  event.submitter?.setAttribute("aria-busy", "true");
});
window.addEventListener("pageshow", () => {
  for (const button of document.querySelectorAll("[aria-busy]")) button.removeAttribute("aria-busy");
});

// Text in a form with data-keep is not lost: leaving the page asks first, and what
// was sent is kept in this tab until the server confirms it, in case the sign-in
// had ended meanwhile.
const textFields = (form) => [...form.querySelectorAll("textarea[name], input[type=text][name]")];
const unsentKey = (form) => `unsent ${document.body.dataset.user} ${form.getAttribute("action")}`;
let sending = null;

window.addEventListener("beforeunload", (event) => {
  const unsaved = (form) => form !== sending &&
    (form.dataset.keep === "unsaved" || textFields(form).some((field) => field.value !== field.defaultValue));
  if ([...document.querySelectorAll("form[data-keep]")].some(unsaved)) event.preventDefault();
});

on("submit", "form", (form) => {
  sending = form;
  if (form.matches('[action="/logout"]')) sessionStorage.clear();
  if (!form.matches("[data-keep]")) return;
  const values = Object.fromEntries(new FormData(form));
  delete values._csrf;
  sessionStorage.setItem(unsentKey(form), JSON.stringify(values));
  sessionStorage.setItem("last sent", unsentKey(form));
});

onReady(() => {
  if (document.querySelector(".notice.done")) sessionStorage.removeItem(sessionStorage.getItem("last sent"));
  sessionStorage.removeItem("last sent");
  for (const form of document.querySelectorAll("form[data-keep=yes]")) {
    const unsent = JSON.parse(sessionStorage.getItem(unsentKey(form)) ?? "{}");
    const lost = textFields(form).filter((field) => field.name in unsent && unsent[field.name] !== field.value);
    if (lost.length === 0) continue;
    const offer = Object.assign(document.createElement("p"), { className: "notice warn", textContent: "Text that you sent from this form earlier was not saved. " });
    const restore = Object.assign(document.createElement("button"), { type: "button", className: "btn small", textContent: "Put it back" });
    restore.addEventListener("click", () => {
      // With the revision that the text started from, saving shows what others did since.
      const origins = form.querySelectorAll("[name=revision], [name=was_type], [name=type]");
      for (const field of [...lost, ...origins]) field.value = unsent[field.name] ?? field.value;
      offer.remove();
    });
    offer.append(restore);
    form.prepend(offer);
    // The server hands the same text back, for those who have no script.
    document.querySelector("main > .unsaved")?.remove();
  }
});
