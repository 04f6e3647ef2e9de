import { type Content, html } from "../page/html.ts";
import { page } from "../page/page.ts";
import { COLOURS } from "../page/palette.ts";
import { controls } from "./controls.ts";
import { packed, type Sandbox } from "./sandbox.ts";

const TITLE = "Explore fair dispatch";

const STYLES = `
body { max-width: 76rem; padding-top: 0.75rem; }
h1 { font-size: 1.5rem; }
h2 { font-size: 1.1rem; margin-top: 1rem; }
.bench { display: grid; grid-template-columns: 15rem minmax(0, 1fr); gap: 0 2rem; align-items: start; }
#controls { position: sticky; top: 0; z-index: 1; display: grid; gap: 0.7rem; max-height: 100vh; padding: 0.75rem 3px;
  overflow-y: auto; background: white; }
#controls div { display: grid; grid-template-columns: auto auto; justify-content: space-between; align-items: center; }
#controls div > :is(input, small) { grid-column: 1 / -1; }
#controls div:has(input) { grid-template-columns: 1fr auto; }
#controls label { font-weight: bold; }
#controls input { width: 100%; height: 1.5rem; margin: 0; accent-color: ${COLOURS.blue}; }
#controls select { padding: 0.2rem; font: inherit; }
#controls small { color: #595959; line-height: 1.25; }
#policy-hint { min-height: 3.75em; }
figure { margin: 0.75rem 0 1.25rem; }
#readings table { table-layout: fixed; }
#readings td { padding-block: 0.2rem; }
data { font-weight: bold; }
.stale :is(#gain, #availability) .panel + .panel, .stale #readings td:last-child { opacity: 0.4; }
@media screen and (max-width: 60rem) {
  .bench { display: flex; flex-direction: column-reverse; align-items: stretch; }
  #controls { top: auto; bottom: 0; grid-template-columns: repeat(auto-fit, minmax(9rem, 1fr)); gap: 0.1rem 1rem;
    padding-block: 0.4rem; border-top: 1px solid #b5b9bf; font-size: 0.85rem; }
  #controls small { display: none; }
}
`;

/** `program` is the bundle of `browser/main.ts`. */
export function explorePage(sandbox: Sandbox, about: Content, notes: string[], program: string): string {
  const body = html`<h1>${TITLE}</h1>
<p class="quiet">${about} <strong>This file holds each consumer's cost, capacity${sandbox.grouping && ", group"} and ρ</strong>, without ids, and the market's events. It sends nothing anywhere.</p>
${notes.map((note) => html`<p class="warning">${note}</p>`)}
<noscript><p class="warning">This page simulates in the browser, so it needs scripts. The report of “fairvpp run” does not.</p></noscript>
<p id="problem" class="warning" role="alert" hidden></p>
<div class="bench">${controls(sandbox)}
<div id="results" aria-busy="true"><div id="figures"></div>
<h2>The study for these settings</h2>
<p>Save it in the folder that this page was written to, and give it to <code>fairvpp run</code>.
<button type="button" id="save-study" class="button">Save as explored.yaml</button></p>
<pre id="study"></pre></div></div>
<script type="application/json" id="sandbox">${{ markup: packed(sandbox) }}</script>`;
  return page(TITLE, body, { styles: STYLES, program });
}
