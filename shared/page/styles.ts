import { COLOURS } from "./palette.ts";

export const STYLES = `
:root { color-scheme: only light; }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 61rem; padding: 1.5rem 1rem 4rem; background: white; color: ${COLOURS.ink};
  font: 1rem/1.5 Arial, Helvetica, sans-serif; overflow-wrap: break-word; }
h1 { font-size: 1.9rem; line-height: 1.2; margin: 0.5rem 0; }
h2 { font-size: 1.4rem; margin: 2.5rem 0 0.75rem; padding-top: 0.75rem; border-top: 2px solid; }
h3 { font-size: 1.1rem; margin: 0; }
p, ul { margin: 0.5rem 0; }
ul { padding-left: 1.2rem; }
a { color: ${COLOURS.blue}; }
code, pre { font: 0.9em ui-monospace, Menlo, Consolas, monospace; overflow-wrap: anywhere; }
pre { padding: 0.75rem; background: #f3f4f6; white-space: pre-wrap; }
nav { display: flex; flex-wrap: wrap; gap: 0.1rem 1rem; font-size: 0.9rem; }
.quiet { color: #595959; font-size: 0.9rem; }
.lead { font-size: 1.2rem; line-height: 1.4; }
.warning { padding: 0.4rem 0.75rem; border-left: 4px solid ${COLOURS.orange}; background: #fdf5e3; }
.card { margin: 1rem 0; padding: 0.75rem 1rem; border: 1px solid #d5d8dc; border-radius: 6px; }
.scrolls { margin: 1rem 0; overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 0.9rem; line-height: 1.35; }
th, td { padding: 0.4rem 0.5rem; border-bottom: 1px solid #d5d8dc; text-align: left; vertical-align: top; }
th { border-bottom-color: ${COLOURS.ink}; vertical-align: bottom; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
td.number { white-space: nowrap; }
summary { cursor: pointer; color: ${COLOURS.blue}; }
.finding { white-space: nowrap; }
.settings td { padding-block: 0.2rem; }
.settings td + td { overflow-wrap: anywhere; }
figure { margin: 2rem 0 3rem; }
figcaption { display: grid; grid-template-columns: 1fr auto; gap: 0 1rem; align-items: start; }
figcaption p { grid-column: 1 / -1; }
.panels { display: grid; grid-template-columns: 1fr 1fr; gap: 1rem 2rem; align-items: end; margin-top: 0.5rem; }
.panel { position: relative; min-width: 0; }
.panel svg { display: block; width: 100%; height: auto; }
.save, .button { padding: 0.2rem 0.6rem; border: 1px solid #b5b9bf; border-radius: 4px; background: white;
  color: ${COLOURS.blue}; font: inherit; font-size: 0.85rem; cursor: pointer; }
.panel .save { position: absolute; bottom: 0; left: 0; padding: 0 0.3rem; border: 0; font-size: 0.75rem; }
@media (hover: hover) { .panel:not(:hover) .save:not(:focus) { opacity: 0; } }
@media screen and (max-width: 44rem) {
  body { padding: 1rem 0.75rem 3rem; }
  h1 { font-size: 1.5rem; }
  .lead { font-size: 1.1rem; }
  .panels { grid-template-columns: minmax(0, 30rem); }
  table { font-size: 0.85rem; }
  th, td { padding-inline: 0.25rem; }
  .ledger tr { display: flex; flex-wrap: wrap; }
  .ledger tr > * { flex: 1 1 0; min-width: 0; padding: 0.2rem 0.1rem; white-space: normal; }
  .ledger tr > :first-child { flex-basis: 100%; padding-bottom: 0; border: 0; color: #595959; }
  .ledger th { align-content: end; font-size: 0.75rem; }
  .save { display: none; }
  .stacked thead { display: none; }
  .stacked tr, .stacked td { display: block; }
  .stacked tr { padding: 0.5rem 0; border-bottom: 1px solid #d5d8dc; }
  .stacked td { padding: 0.1rem 0; border: 0; }
}
@page { margin: 16mm; }
@media print {
  :root { font-size: 10pt; }
  body { max-width: none; padding: 0; }
  nav, .save { display: none; }
  .scrolls { overflow: visible; }
  details::details-content { content-visibility: visible; }
  summary { color: inherit; list-style: none; }
  .panel, .card, .warning, .ledger, tr, figcaption { break-inside: avoid; }
  h2, h3, summary, figcaption { break-after: avoid; }
}
`;
