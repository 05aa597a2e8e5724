for (const table of document.querySelectorAll("table.sortable")) {
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => {
    heading.tabIndex = 0;
    heading.onkeydown = (event) => event.key === "Enter" && heading.click();
    heading.onclick = () => {
      const sense = heading.ariaSort === "ascending" ? -1 : 1;
      const text = (row) => row.cells[column].textContent;
      const order = heading.classList.contains("number")
        ? (a, b) => (parseFloat(text(a)) || 0) - (parseFloat(text(b)) || 0)
        : (a, b) => text(a).localeCompare(text(b), "en", { numeric: true });
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.ariaSort = sense > 0 ? "ascending" : "descending";
      table.tBodies[0].append(...[...table.tBodies[0].rows].sort((a, b) => sense * order(a, b)));
    };
  });
}

// One chart at a time, so that the page can be read while the rest are drawn. data-ready marks the end.
(async () => {
  const figures = JSON.parse(document.getElementById("figures").textContent);
  const places = document.querySelectorAll(".chart");
  const config = { responsive: true, displaylogo: false, modeBarButtonsToRemove: ["lasso2d", "select2d", "sendChartToCloud"] };
  for (const [index, figure] of figures.entries()) {
    await new Promise((resume) => setTimeout(resume));
    await Plotly.newPlot(places[index], figure.data, figure.layout, config);
  }
  document.body.dataset.ready = "yes";
})();
