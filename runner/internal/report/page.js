"use strict";

function compareCells(a, b) {
  if ("value" in a.dataset && "value" in b.dataset) {
    return a.dataset.value - b.dataset.value;
  }
  return a.textContent.localeCompare(b.textContent, undefined, { numeric: true });
}

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.children) {
    other.removeAttribute("aria-sort");
  }
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const cell = (row) => row.cells[heading.cellIndex];
  const empty = (row) => cell(row).textContent === "";
  body.append(...[...body.rows].sort((a, b) => empty(a) - empty(b) || direction * compareCells(cell(a), cell(b))));
}

for (const heading of document.querySelectorAll("table.sortable th")) {
  heading.addEventListener("click", () => sortBy(heading));
}

let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details:not([open])")];
  folded.forEach((details) => (details.open = true));
});
addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)));
