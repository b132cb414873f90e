// What is wider than the screen: a box that scrolls says so, a table keeps its row labels in view,
// and a figure opens at full size. wide.css has the looks.
{
  const BOXES = ".pst-scrollable-table-container, .output.text_html:has(.dataframe), div.math, .many-labels > .enlarge";

  // The labels are the fewest leading columns that tell the rows apart, up to 60% of the box.
  function pinLabels(box) {
    const rows = [...box.querySelectorAll("tr")];
    const body = [...box.querySelectorAll("tbody tr")];
    box.querySelectorAll(".pinned").forEach((cell) => cell.classList.remove("pinned"));
    if (!box.classList.contains("scrolls") || box.querySelector("[rowspan], [colspan]")) return;
    let left = 0;
    for (const [column, { offsetWidth }] of [...(rows[0]?.cells ?? [])].entries()) {
      if (left + offsetWidth > 0.6 * box.clientWidth) break;
      for (const { cells } of rows) {
        cells[column].classList.add("pinned");
        cells[column].style.left = `${left}px`;
      }
      left += offsetWidth;
      const labels = body.map(({ cells }) => [...cells].slice(0, column + 1).map((cell) => cell.textContent));
      if (new Set(labels.map(String)).size === body.length) break;
    }
  }

  function watch(box) {
    const observer = new ResizeObserver(() =>
      requestAnimationFrame(() => {
        box.classList.toggle("scrolls", box.scrollWidth > box.clientWidth + 1);
        pinLabels(box);
      }),
    );
    // A table grows when its formulas are typeset.
    [box, ...box.querySelectorAll("table")].forEach((each) => observer.observe(each));
  }

  function enlarge(event) {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const dialog = document.createElement("dialog");
    dialog.className = "enlarged";
    dialog.ariaLabel = "The figure at full size";
    dialog.innerHTML = '<button type="button">Close</button><div tabindex="0"><img></div>';
    Object.assign(dialog.querySelector("img"), { src: this.href, alt: this.querySelector("img").alt });
    dialog.onclick = () => dialog.close();
    dialog.onclose = () => dialog.remove();
    document.body.appendChild(dialog).showModal();
  }

  addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll(BOXES).forEach(watch);
    document.querySelectorAll("a.enlarge").forEach((link) => link.addEventListener("click", enlarge));
  });
}
