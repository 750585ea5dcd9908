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

// After an error, or once the session has ended, the whole page says so: an old answer must not stay in sight.
function loadWholePage(event) {
  location.assign(event.detail.pathInfo.finalRequestPath);
}

document.addEventListener("htmx:sendError", loadWholePage);
document.addEventListener("htmx:beforeSwap", (event) => {
  if (event.detail.isError || new URL(event.detail.xhr.responseURL).pathname !== location.pathname) {
    event.preventDefault();
    loadWholePage(event);
  }
});
