/**
 * As much of the DOM as Plot's marks draw into, kept as text. A whole DOM library takes several times as long to load
 * and fill, and a page is drawn at the end of every run.
 */

import { escaped, type Markup } from "./html.ts";

/** Hundredths of a pixel are plenty, and halve the page. */
const shortened = (value: string): string => value.replace(/(\.\d\d)\d+(?![\de])/g, "$1");

export class Sketch {
  readonly ownerDocument = sketchbook;
  readonly tag: string;
  readonly children: Markup[] = [];
  textContent = "";
  private readonly attributes = new Map<string, string>();

  constructor(tag: string) {
    this.tag = tag;
  }

  setAttribute(name: string, value: unknown): void {
    this.attributes.set(
      name,
      typeof value === "number" ? String(Math.round(100 * value) / 100) : escaped(shortened(String(value))),
    );
  }

  removeAttribute(name: string): void {
    this.attributes.delete(name);
  }

  appendChild(child: Markup): Markup {
    this.children.push(child);
    return child;
  }

  /** Marks only ever insert at the end. */
  insertBefore(child: Markup): Markup {
    return this.appendChild(child);
  }

  get markup(): string {
    let start = this.tag;
    for (const [name, value] of this.attributes) start += ` ${name}="${value}"`;
    const content = escaped(String(this.textContent)) + this.children.map(({ markup }) => markup).join("");
    return content ? `<${start}>${content}</${this.tag}>` : `<${start}/>`;
  }
}

/** Stands in for the document. */
export const sketchbook: Document = {
  createElementNS: (_: string, tag: string): Sketch => new Sketch(tag),
  get documentElement(): Sketch {
    return new Sketch("svg");
  },
} as unknown as Document;
