// A browser writes a date field in its own order, whatever the page's language: 03/04 is March or April.
// Each becomes a text box that reads year, month, day, with the browser's calendar at its right.
"use strict";

const dateWords = document.currentScript.dataset;

function writeYearFirst(field) {
  const calendar = document.createElement("input");
  for (const name of ["type", "min", "max", "step", "disabled", "value"]) {
    calendar[name] = field[name];
  }
  calendar.className = "calendar";
  calendar.tabIndex = -1;
  calendar.setAttribute("aria-hidden", "true");
  calendar.setAttribute("form", "none"); // so that it is neither sent nor checked

  const hasTime = field.type === "datetime-local";
  const box = document.createElement("span");
  box.className = hasTime ? "date-box with-time" : "date-box";
  const hadFocus = field === document.activeElement;
  field.replaceWith(box);
  box.append(field, calendar);
  if (hadFocus) {
    field.focus();
  }
  Object.assign(field, { type: "text", autocomplete: "off", placeholder: dateWords.form + (hasTime ? " HH:MM" : "") });

  function read() {
    const text = field.value.trim();
    const [, year, month, day, time] = text.match(/^(\d{4})[-/. ]?(\d\d)[-/. ]?(\d\d)(?:[ T](.+))?$/) ?? [];
    calendar.value = year ? `${year}-${month}-${day}${time ? `T${time}` : ""}` : ""; // It drops what is not a date.
    field.setCustomValidity(text && !calendar.value ? `${dateWords.fault} ${field.placeholder}` : calendar.validationMessage);
  }

  function show() {
    field.value = calendar.value.replace("T", " ");
    field.setCustomValidity(calendar.validationMessage);
  }

  show();
  field.addEventListener("input", read);
  field.addEventListener("change", () => calendar.value && show());
  calendar.addEventListener("click", () => calendar.showPicker?.());
  calendar.addEventListener("change", show);
}

function writeDatesIn(part) {
  part.querySelectorAll("input:is([type=date], [type=datetime-local]):not(.calendar, [name*=__prefix__])").forEach(writeYearFirst);
}

if (window.htmx) {
  htmx.onLoad(writeDatesIn);
} else { // The admin, which makes each new row from a hidden one.
  writeDatesIn(document);
  document.addEventListener("formset:added", (event) => writeDatesIn(event.target));
}
