// The address follows the scenario, so that a reload, a bookmark or a change of language keeps it.
"use strict";

document.addEventListener("htmx:afterSettle", () => {
  const query = document.querySelector("#answer [data-query]")?.dataset.query;
  if (query !== undefined) {
    const address = `${location.pathname}?${query}`;
    history.replaceState(null, "", address);
    for (const next of document.querySelectorAll(".topbar input[name=next]")) {
      next.value = address;
    }
  }
});
