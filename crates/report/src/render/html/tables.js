// @ts-check
// Sorts and searches long tables, and keeps only a page of rows in the document at a time.
"use strict";

const PAGE_ROWS = 250;
const collator = new Intl.Collator(undefined, { numeric: true });

/** @type {(text: string) => number} */
const amount = (text) => parseFloat(text.replace(/[,+<>]/g, ""));

/** @type {(table: HTMLTableElement) => void} */
function enliven(table) {
  const body = table.tBodies[0];
  const rows = Array.from(body.rows, (row) => ({ row, cells: Array.from(row.cells, (cell) => cell.textContent ?? "") }));
  const headings = Array.from(table.rows[0].cells);
  const search = Object.assign(document.createElement("input"), { type: "search", placeholder: "Search", ariaLabel: "Search" });
  const more = Object.assign(document.createElement("button"), { textContent: "Show more" });
  const count = document.createElement("span");
  let shown = PAGE_ROWS;

  /** @type {() => void} */
  const draw = () => {
    const wanted = search.value.toLowerCase();
    const found = rows.filter(({ cells }) => cells.some((cell) => cell.toLowerCase().includes(wanted)));
    body.replaceChildren(...found.slice(0, shown).map(({ row }) => row));
    count.textContent = `${body.rows.length} of ${rows.length} rows`;
    more.hidden = found.length <= shown;
  };

  headings.forEach((heading, column) => {
    if (!heading.textContent) return;
    const button = Object.assign(document.createElement("button"), { textContent: heading.textContent });
    heading.replaceChildren(button);
    button.addEventListener("click", () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      const isNumeric = heading.classList.contains("number");
      rows.sort(({ cells: one }, { cells: other }) => {
        const [a, b] = [amount(one[column]), amount(other[column])];
        if (!isNumeric || (isNaN(a) && isNaN(b))) return sign * collator.compare(one[column], other[column]);
        return isNaN(a) || isNaN(b) ? Number(isNaN(a)) - Number(isNaN(b)) : sign * (a - b);
      });
      draw();
    });
  });
  if (rows.length > 50) {
    const tools = Object.assign(document.createElement("div"), { className: "tools" });
    tools.append(search, count, more);
    table.before(tools);
    search.addEventListener("input", draw);
    more.addEventListener("click", () => {
      shown += 4 * PAGE_ROWS;
      draw();
    });
    draw();
  }
}

document.querySelectorAll("table.sortable").forEach((table) => enliven(/** @type {HTMLTableElement} */ (table)));
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((details) => (details.open = true)));
