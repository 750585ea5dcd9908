"use strict";

const holder = document.getElementById("api-reference");
SwaggerUIBundle({
  domNode: holder,
  url: holder.dataset.schema,
  docExpansion: "none",
  defaultModelsExpandDepth: 0,
  syntaxHighlight: false,
  validatorUrl: null,
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = holder.dataset.csrf;
    return request;
  },
});
