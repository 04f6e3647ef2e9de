import { type Chart, drawChart } from "./chart.ts";
import { type Content, html, type Markup } from "./html.ts";

export interface Figure {
  /** The anchor in the page, and the name of the saved file. */
  id: string;
  title: string;
  /** What to see. */
  caption: Content;
  charts: Chart[];
  /** Goes below the panels, such as a table. */
  details?: Content;
}

/** `label`, such as "Synthetic fleet", is drawn into every panel so that it stays with a saved one. */
export function figureBlock({ id, title, caption, charts, details }: Figure, label?: string): Markup {
  const save = (text: string): Markup => html`<button type="button" class="save">${text}</button>`;
  const panels = charts.map(
    (chart) => html`<div class="panel">${drawChart(chart, label)}${charts.length > 1 && save("Save panel")}</div>\n`,
  );
  return html`<figure id="${id}">
<figcaption><h3>${title}</h3>${charts.length > 0 && save("Save as SVG")}<p>${caption}</p></figcaption>
<div class="panels">${panels}</div>${details}
</figure>\n`;
}

/** Runs in the page. A figure's panels are saved as one SVG, two to a row. */
export const SAVE_SCRIPT = `
document.addEventListener("click", ({ target }) => {
  if (!target.matches("button.save")) return;
  const figure = target.closest("figure");
  const panel = target.closest(".panel");
  const charts = [...(panel ?? figure).querySelectorAll("svg")];
  const sheet = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  const gap = 16;
  let top = 0, width = 0, height = 0;
  for (const [index, chart] of charts.entries()) {
    const box = chart.viewBox.baseVal;
    if (index > 0 && index % 2 === 0) top = height + gap;
    const left = (index % 2) * (box.width + gap);
    const copy = sheet.appendChild(chart.cloneNode(true));
    copy.setAttribute("x", left);
    copy.setAttribute("y", top);
    width = Math.max(width, left + box.width);
    height = Math.max(height, top + box.height);
  }
  sheet.setAttribute("width", width);
  sheet.setAttribute("height", height);
  sheet.setAttribute("viewBox", [0, 0, width, height].join(" "));
  const link = document.createElement("a");
  link.download = figure.id + (panel ? "-" + ([...panel.parentNode.children].indexOf(panel) + 1) : "") + ".svg";
  link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(sheet)], { type: "image/svg+xml" }));
  link.click();
});
`;
