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
