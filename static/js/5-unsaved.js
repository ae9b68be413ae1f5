// Text in a form with data-keep is not lost: leaving the page asks first, and what
// was sent is kept in this tab until the server confirms it, in case the sign-in
// had ended meanwhile or the server did not answer.
const textFields = (form) => [...form.querySelectorAll("textarea[name], input[type=text][name]")];
const unsentKey = (form) => `unsent ${document.body.dataset.user} ${form.getAttribute("action")}`;
let sending = null;

window.addEventListener("beforeunload", (event) => {
  const unsaved = (form) => form !== sending &&
    (form.dataset.keep === "unsaved" || textFields(form).some((field) => field.value !== field.defaultValue));
  if ([...document.querySelectorAll("form[data-keep]")].some(unsaved)) event.preventDefault();
});
window.addEventListener("pageshow", () => { sending = null; });

on("submit", "form", (form) => {
  sending = form;
  if (form.matches('[action="/logout"]')) sessionStorage.clear();
  if (!form.matches("[data-keep]")) return;
  const values = new FormData(form);
  values.delete("_csrf");
  sessionStorage.setItem(unsentKey(form), JSON.stringify([...values]));
  sessionStorage.setItem("last sent", unsentKey(form));
});

// putBack sets every field, and so also the revision that the text started from:
// saving then shows what others did since. It adds no field and changes no list of items.
function putBack(form, unsent) {
  for (const field of form.querySelectorAll(":is(input, select, textarea)[name]")) {
    const values = unsent.getAll(field.name);
    if (field.matches("[type=checkbox], [type=radio]")) field.checked = values.includes(field.value);
    else if (values.length === 1 && field.matches(":not([type=hidden]), [name=revision], [name=was_type]")) field.value = values[0];
    if (field.value) field.closest("details:not([open])")?.setAttribute("open", "");
  }
}

function offerToPutBack(form) {
  const unsent = new URLSearchParams(JSON.parse(sessionStorage.getItem(unsentKey(form)) ?? "[]"));
  if (!textFields(form).some((field) => unsent.has(field.name) && unsent.get(field.name) !== field.value)) return;
  const offer = Object.assign(document.createElement("p"), { className: "notice warn", textContent: "Text that you sent from this form earlier was not saved. " });
  offer.append(smallButton("Put it back", () => { putBack(form, unsent); offer.remove(); }), " ",
    smallButton("Discard it", () => { sessionStorage.removeItem(unsentKey(form)); offer.remove(); }));
  form.prepend(offer);
  // The server hands the same text back. That is still needed for a field which this form lacks.
  if ([...unsent].every(([name, value]) => !value || form.elements.namedItem(name))) document.querySelector("main > .unsaved")?.remove();
}

onReady(() => {
  if (document.querySelector(".notice.done")) sessionStorage.removeItem(sessionStorage.getItem("last sent"));
  sessionStorage.removeItem("last sent");
  document.querySelectorAll("form[data-keep=yes]").forEach(offerToPutBack);
});
