import { createHash } from "node:crypto";
import { SAVE_SCRIPT } from "./figure.ts";
import { type Content, html } from "./html.ts";
import { STYLES } from "./styles.ts";

/** Paper has no folds. They close again afterwards. */
const PRINT_SCRIPT = `
addEventListener("beforeprint", () => {
  const closed = document.querySelectorAll("details:not([open])");
  for (const fold of closed) fold.open = true;
  addEventListener("afterprint", () => closed.forEach((fold) => (fold.open = false)), { once: true });
});
`;

export interface PageOptions {
  styles?: string;
  /** A script of the page's own, which may compile WebAssembly and start itself as a worker. */
  program?: string;
}

/** A whole page in one file. Its policy lets the browser fetch nothing, and run nothing but the scripts given here. */
export function page(title: string, body: Content, { styles = "", program }: PageOptions = {}): string {
  const scripts = [SAVE_SCRIPT + PRINT_SCRIPT, ...(program ? [program] : [])];
  const hashes = scripts.map((script) => `'sha256-${createHash("sha256").update(script).digest("base64")}'`);
  const allowed = `${hashes.join(" ")}${program ? " 'wasm-unsafe-eval'; worker-src blob:" : ""}`;
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src ${allowed}`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${{ markup: STYLES + styles }}</style>
<noscript><style>.save { display: none; }</style></noscript>
</head>
<body>
<main>
${body}
</main>
${scripts.map((script) => html`<script>${{ markup: script }}</script>`)}
</body>
</html>
`.markup;
}
