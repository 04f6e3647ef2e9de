import { COLOURS } from "../page/palette.ts";

export const REPORT_STYLES = `
header { display: flex; flex-wrap: wrap; gap: 0 2rem; align-items: baseline; justify-content: space-between; }
header h1 { font-size: 1.1rem; margin: 0; }
header p { flex-basis: 100%; margin: 0.25rem 0; }
[id] { scroll-margin-top: 3.5rem; }
.switch { position: sticky; top: 0; z-index: 1; display: flex; gap: 0.35rem; align-items: center; padding: 0.5rem 3px;
  overflow-x: auto; border-bottom: 1px solid #d5d8dc; background: white; font-size: 0.9rem; white-space: nowrap; }
.switch label { position: relative; }
.switch input { position: absolute; inset: 0; width: 100%; height: 100%; margin: 0; opacity: 0; cursor: pointer; }
.switch span { display: block; padding: 0.3rem 0.55rem; border: 1px solid #b5b9bf; border-radius: 4px; }
.switch :checked + span { border-color: ${COLOURS.blue}; background: ${COLOURS.blue}; color: white; }
.switch :focus-visible + span { outline: 2px solid ${COLOURS.ink}; outline-offset: 1px; }
#decision h2 { grid-column: 1 / -1; margin: 1rem 0 0; padding: 0; border: 0; font-size: 1.9rem; line-height: 1.2; }
.answer { display: grid; grid-template-columns: 1fr 1fr; grid-template-rows: auto auto 1fr; gap: 0 2rem; }
.answer > * { min-width: 0; }
.answer .lead { font-size: 1.1rem; margin-bottom: 0; }
.answer ul { grid-column: 1; }
.answer li { margin-bottom: 0.35rem; line-height: 1.4; }
.beside { grid-column: 2; grid-row: 2 / 4; }
.beside figure { display: flex; flex-direction: column-reverse; margin: 0; }
.beside .panels { grid-template-columns: minmax(0, 30rem); }
.beside figcaption { color: #595959; font-size: 0.9rem; }
:is(.beside, .fold) figcaption h3 { display: none; }
:is(.beside, .fold) figcaption p { grid-area: 1 / 1; margin-top: 0; }
th small { font-weight: normal; }
.told .warning { margin-bottom: 1rem; }
.fold { border-top: 1px solid #d5d8dc; }
.fold > summary { padding: 0.5rem 0; font-weight: bold; }
.fold figure { margin: 0 0 1.5rem; }
section > figure, section > .scenario > figure { margin: 1rem 0 1.5rem; }
.whole, .overview td { white-space: nowrap; }
@media screen and (max-width: 44rem) {
  #decision h2 { font-size: 1.5rem; }
  .answer { display: block; }
  .switch strong { display: none; }
  .overview tr > :nth-last-child(-n + 4) { display: none; }
}
@media print {
  .switch { position: static; padding: 0; border: 0; }
  .switch label:not(:has(:checked)) { display: none; }
  .switch :checked + span { border: 0; background: none; color: inherit; }
}
`;
