// Filters and sorts the table of rows. Without scripts the report is whole, only still.
"use strict";
const body = document.querySelector("#results tbody");
const search = document.getElementById("search");
const verdicts = document.getElementById("verdicts");
let headings = [...body.querySelectorAll(".part")];
const rows = [...body.querySelectorAll("[data-case]")].map((row) => {
  const card = document.getElementById(row.dataset.case);
  const text = `${row.dataset.id} ${card.querySelector(".byline").textContent}`.toLowerCase();
  return { row, card, text };
});

function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  const wanted = verdicts.value.split(" ");
  let shown = 0;
  for (const { row, card, text } of rows) {
    const matches = words.every((word) => text.includes(word)) && (!verdicts.value || wanted.includes(row.dataset.verdict));
    row.hidden = card.hidden = !matches;
    shown += matches;
  }
  for (const heading of headings) {
    let next = heading.nextElementSibling;
    while (next?.dataset.case && next.hidden) next = next.nextElementSibling;
    heading.hidden = !next?.dataset.case;
  }
  document.getElementById("shown").textContent = `${shown} of ${rows.length} rows shown`;
}

function clearFilter() {
  search.value = verdicts.value = "";
  filter();
}

const worstFirst = ["error", "fail", "inconclusive", "skipped", "pass"];
const orders = {
  id: new Intl.Collator("en", { numeric: true }).compare,
  verdict: (a, b) => worstFirst.indexOf(a) - worstFirst.indexOf(b),
};

function sort(button) {
  const key = button.dataset.sort;
  const head = button.parentElement;
  const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const order = orders[key] ?? ((a, b) => a - b);
  document.querySelector("#results [aria-sort]")?.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const sorted = rows.map(({ row }) => row).sort((first, second) => {
    const [a, b] = [first.dataset[key], second.dataset[key]];
    // Rows without a value come last, whichever way the others run.
    return a && b ? sign * order(a, b) : !a - !b;
  });
  // The order now runs across the clauses.
  headings.forEach((heading) => heading.remove());
  headings = [];
  body.append(...sorted);
}

search.addEventListener("input", filter);
verdicts.addEventListener("change", filter);
for (const button of document.querySelectorAll("[data-sort]")) {
  button.addEventListener("click", () => sort(button));
}
// A bar of the margin chart may lead to a row that the filter hides.
for (const link of document.querySelectorAll("a.bar")) {
  link.addEventListener("click", () => document.querySelector(link.hash).hidden && clearFilter());
}
// A printout must not lose its failed rows to a filter.
addEventListener("beforeprint", () => {
  clearFilter();
  document.querySelectorAll("details").forEach((fold) => (fold.open = true));
});
document.getElementById("filters").hidden = false;
filter();
