import { distinct, quoted } from "../tables/cells.ts";
import { wordsOf } from "../tables/columns.ts";
import type { MeterFile } from "./open.ts";
import { flowOfChannel, OTHER_QUANTITY, unitOf } from "./quantities.ts";

/** How a file is read, in words. `movedTo` is the clock that its times are moved to. */
export function noteOf(file: MeterFile, movedTo: string | undefined): string {
  const { head, roles, timing, operator } = file;
  const others = (["price", "signal", "temperature"] as const).flatMap((role) =>
    roles[role] === undefined ? [] : `${role} ${quoted(head.header[roles[role]])}`,
  );
  const parts = [
    readings(file),
    `times ${timing.note}${movedTo ? `, moved to ${movedTo}` : ""}`,
    households(file),
    ...others,
  ];
  return `${parts.join("; ")}${operator ? ` (${operator.name}'s layout)` : ""}`;
}

function readings({ head, values, channels, isCumulative }: MeterFile): string {
  const sumOf = (terms: { name: string; flow?: string }[]): string =>
    terms.map(({ name, flow }, at) => `${flow === "export" ? "− " : at > 0 ? "+ " : ""}${quoted(name)}`).join(" ");
  const columns =
    values[0].id === undefined
      ? sumOf(values.map(({ column, flow }) => ({ name: head.header[column], flow })))
      : "readings";
  const rows = channels.map((column) => {
    const names = distinct(head, column).filter((name) => !OTHER_QUANTITY.test(wordsOf(name)));
    return ` by ${quoted(head.header[column])} (${sumOf(names.slice(0, 8).map((name) => ({ name, flow: flowOfChannel(name) })))})`;
  });
  const inRows = [...new Set(values.map(({ unit }) => unit))].flatMap((unit) =>
    unit === undefined ? [] : distinct(head, unit),
  );
  const units = new Set([
    ...values.map(({ defaultUnit }) => defaultUnit.name),
    ...inRows.flatMap((text) => unitOf(text)?.name ?? []),
  ]);
  return `${columns}${rows.join("")} in ${[...units].join(" and ")}${isCumulative ? " as running totals" : ""}`;
}

function households({ head, roles, values, isIdAbove }: MeterFile): string {
  if (values[0].id !== undefined) return "a column for each household";
  if (roles.id !== undefined) return `households ${quoted(head.header[roles.id])}`;
  return `the household from ${isIdAbove ? "above the header" : "the file's name"}`;
}
