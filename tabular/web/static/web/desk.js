// Every page works without this file, but for the menu button of narrow screens.
"use strict";

document.addEventListener("click", (event) => {
  const button = event.target.closest(".menu-button");
  if (button) {
    button.setAttribute("aria-expanded", document.getElementById("sidebar").classList.toggle("open"));
  }
});

document.addEventListener("keydown", (event) => {
  const search = document.querySelector(".topbar .search input");
  if (search && event.key === "/" && !event.target.closest("input, select, textarea")) {
    event.preventDefault();
    search.focus();
  }
});

// The admin's autocomplete boxes come without a name for screen readers.
function nameAutocompleteBoxes() {
  for (const select of document.querySelectorAll("select.admin-autocomplete")) {
    const name = select.labels[0]?.textContent ?? select.name;
    for (const part of select.nextElementSibling?.querySelectorAll("[role=combobox], [role=textbox], input") ?? []) {
      part.removeAttribute("aria-labelledby");
      part.setAttribute("aria-label", name);
    }
  }
}

for (const name of ["load", "formset:added"]) {
  window.addEventListener(name, () => setTimeout(nameAutocompleteBoxes));
}

// A long menu opens at the current page.
const currentLink = document.querySelector("#sidebar [aria-current]");
if (currentLink) {
  document.getElementById("sidebar").scrollTop = currentLink.offsetTop + 80 - window.innerHeight;
}

// A form that has been sent says that it is at work, and a second click does not send it again.
document.addEventListener("submit", (event) => {
  if (event.defaultPrevented || event.target.getAttribute("method") !== "post" || !event.submitter?.matches(".btn")) {
    return;
  }
  if (event.target.querySelector(".btn[aria-busy]")) {
    event.preventDefault();
  } else {
    event.submitter.setAttribute("aria-busy", "true");
  }
});

function releaseButtons() {
  document.querySelectorAll(".btn[aria-busy]").forEach((button) => button.removeAttribute("aria-busy"));
}

window.addEventListener("pageshow", releaseButtons);
window.navigation?.addEventListener("navigateerror", releaseButtons); // The reader stopped the browser.

// Browsers break a line between − and $, which leaves a deficit reading as a surplus. No style forbids it.
function keepSignsWithAmounts(part) {
  const texts = document.createTreeWalker(part, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const text = texts.currentNode;
    const at = text.data.indexOf("−$");
    if (at >= 0 && !text.parentElement.closest(".figure, .text-nowrap, svg, option, textarea, .tiles dt + dd")) {
      const sign = new Range();
      sign.setStart(text, at);
      sign.setEnd(text, at + 2);
      sign.surroundContents(Object.assign(document.createElement("span"), { className: "text-nowrap" }));
    }
  }
}

window.htmx?.onLoad(keepSignsWithAmounts);

// Paper cannot be unfolded.
window.addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("main details:not([open])");
  folded.forEach((each) => { each.open = true; });
  window.addEventListener("afterprint", () => folded.forEach((each) => { each.open = false; }), { once: true });
});
