import { printable } from "../text/words.ts";

/** HTML or SVG that is safe to put in a page as it is. */
export interface Markup {
  markup: string;
}

/** Strings and numbers are text. `false`, `null` and `undefined` are nothing. */
export type Content = Markup | string | number | false | null | undefined | Content[];

export function escaped(text: string): string {
  // Most of what a figure holds is numbers and paths.
  if (/^[\w .,()#-]*$/.test(text)) return text;
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function render(content: Content): string {
  if (content === false || content === null || content === undefined) return "";
  if (Array.isArray(content)) return content.map(render).join("");
  if (typeof content === "object") return content.markup;
  return escaped(String(content));
}

/** A template in which every value is escaped unless it is `Markup`, so that users' text cannot become anything else. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return { markup: parts.map((part, index) => part + render(values[index])).join("") };
}

/** A table that scrolls sideways on a narrow screen. Columns after the first `textColumns` hold numbers. */
export function table(header: Content[], rows: Content[][], textColumns = 1): Markup {
  const kind = (column: number): Content => column >= textColumns && html` class="number"`;
  const head = header.map((cell, column) => html`<th scope="col"${kind(column)}>${cell}</th>`);
  const body = rows.map((row) => html`<tr>${row.map((cell, column) => html`<td${kind(column)}>${cell}</td>`)}</tr>\n`);
  return html`<div class="scrolls"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>\n`;
}

/** The same, but on a phone each row's name stands above its numbers. */
export const ledger = (header: Content[], rows: Content[][]): Markup =>
  html`<div class="ledger">${table(header, rows)}</div>`;

export const folded = (summary: Content, content: Content): Markup =>
  html`<details><summary>${summary}</summary>${content}</details>\n`;
