// fetchPart loads a page and returns the element that matches the selector, or null.
async function fetchPart(address, selector, options) {
  const response = await fetch(address, options).catch(() => null);
  if (!response?.ok) return null;
  return new DOMParser().parseFromString(await response.text(), "text/html").querySelector(selector);
}

// In the list, an access badge opens its reasons beside the table.
on("click", "tr a[data-why]", async (badge, event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey || document.querySelector(".panel:not(.floating)")) return;
  event.preventDefault();
  const reasons = await fetchPart(badge.href, "#why");
  if (!reasons) return location.assign(badge.href);
  closeReasons();
  const panel = Object.assign(document.createElement("aside"), { className: "panel floating", ariaLabel: "Reasons", tabIndex: -1 });
  const close = Object.assign(document.createElement("button"), { type: "button", className: "btn small", textContent: "Close" });
  close.addEventListener("click", () => { closeReasons(); badge.focus(); });
  reasons.querySelector(".actions").append(close);
  panel.append(reasons);
  document.querySelector(".screen").append(panel);
  badge.closest("tr").classList.add("on");
  panel.focus({ preventScroll: true, focusVisible: false });
});

function closeReasons() {
  document.querySelector(".panel.floating")?.remove();
  document.querySelector("tr.on")?.classList.remove("on");
}
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && document.querySelector(".panel.floating")) closeReasons();
});

// The Markdown preview is the server's own rendering, fetched without leaving the form.
on("click", "button[name=preview]", async (button, event) => {
  event.preventDefault();
  const body = new URLSearchParams(new FormData(button.form, button));
  const preview = await fetchPart(button.form.getAttribute("action"), "#preview", { method: "POST", body });
  if (preview) document.getElementById("preview").replaceWith(preview);
  else button.form.requestSubmit(button);
});

// Each type has attributes of its own, so choosing one brings the form back with those.
on("change", "select[data-refreshes]", (select) => select.form.requestSubmit(select.form.elements.refresh));
