import { createHash } from "node:crypto";
import { SAVE_SCRIPT } from "./figure.ts";
import { type Content, html } from "./html.ts";
import { STYLES } from "./styles.ts";

/** A whole page in one file. Its policy lets the browser fetch nothing, and run nothing but the script that saves figures. */
export function page(title: string, body: Content): string {
  const script = createHash("sha256").update(SAVE_SCRIPT).digest("base64");
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${script}'`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${{ markup: STYLES }}</style>
</head>
<body>
<main>
${body}
</main>
<script>${{ markup: SAVE_SCRIPT }}</script>
</body>
</html>
`.markup;
}
