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
  document.getElementById("sidebar").scrollTop = currentLink.offsetTop - window.innerHeight * 0.8;
}
