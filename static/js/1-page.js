// Conveniences only: every action works without any of these scripts.
"use strict";
document.documentElement.classList.add("js");

const onReady = (run) => document.addEventListener("DOMContentLoaded", run);

// on calls handle for an event within an element that matches the selector.
function on(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  });
}

// Times come in UTC, and are shown in the viewer's zone.
onReady(() => {
  const format = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
  for (const time of document.querySelectorAll("time[datetime]")) {
    time.title = time.textContent;
    time.textContent = format.format(new Date(time.dateTime));
  }
  for (const field of document.querySelectorAll("input[data-zone]")) {
    field.value = -new Date().getTimezoneOffset();
  }
  document.querySelector('[aria-invalid="true"]')?.focus();
});

// No page is stored, so Back or Reload to the answer to a post would be the browser's
// own error page. This makes that step of the history stand for the page with the form.
onReady(() => {
  if (!("posted" in document.body.dataset) || !document.referrer.startsWith(location.origin + "/")) return;
  history.replaceState(null, "", document.referrer + location.hash);
});

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(event.target)) menu.open = false;
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    const menu = document.querySelector("details.menu[open]");
    menu?.removeAttribute("open");
    menu?.querySelector("summary").focus();
  }
  const typing = event.target.closest?.("input:not([type=checkbox]), textarea, select");
  const search = document.querySelector("input[type=search]");
  if (event.key === "/" && !typing && !event.ctrlKey && !event.metaKey && search) {
    event.preventDefault();
    search.select();
    search.focus();
  }
});

on("click", "[data-print]", () => window.print());

// A filter applies as soon as it is picked with a pointer. With the keyboard,
// where arrows pass over each choice, it waits for Enter.
let pointing = false;
document.addEventListener("pointerdown", () => { pointing = true; });
on("keydown", "form[data-live] select", (select, event) => {
  pointing = false;
  if (event.key === "Enter") setTimeout(() => select.form.requestSubmit());
});
on("change", "form[data-live] select", (select) => {
  if (pointing && !select.closest(".menu")) select.form.requestSubmit();
});

// Empty filters stay out of the address, which people share.
on("formdata", "form[data-live]", (form, event) => {
  for (const [name, value] of [...event.formData]) {
    if (value === "") event.formData.delete(name);
  }
});
