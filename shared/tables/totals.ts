/** The rows of sums and means that people put under a table. */

import { type Cell, isBlank, quoted, type Table, textOf } from "./cells.ts";
import { looseNumber } from "./numbers.ts";
import { warn } from "./options.ts";

export const MOST_FOOTER_ROWS = 4;

const LABEL =
  /^((grand |sub)?totals?|totale?( g[eé]n[eé]ral| complessivo)?|(eind)?totaal|totalt|(total)?sum(me|ma)?|i alt|yhteensä|gesamt(summe)?|(gesamt)?ergebnis|average|avg|mean|mittelwert|moyenne|gemiddelde|gjennomsnitt):?$/i;

const labelOf = (row: Cell[]): string => textOf(row.find((cell) => !isBlank(cell)) ?? "");

export function isLabelledTotal(row: Cell[]): boolean {
  return LABEL.test(labelOf(row));
}

/** A consumer may well be called Total, so the row must also have a gap, or be the sum or mean in most of its numbers. */
function summarises(footer: Cell[], above: Cell[][]): boolean {
  if (footer.some((cell, column) => isBlank(cell) && above.every((row) => !isBlank(row[column] ?? "")))) return true;
  const marks = [".", ","] as const;
  const addsUp = footer.flatMap((cell, column) => {
    if (marks.every((mark) => Number.isNaN(looseNumber(cell, mark)))) return [];
    return marks.some((mark) => {
      const sum = above.reduce((sum: number, row) => sum + (looseNumber(row[column] ?? "", mark) || 0), 0);
      return [sum, sum / above.length].some(
        (value) => Math.abs(looseNumber(cell, mark) - value) < 0.005 * Math.abs(value),
      );
    });
  });
  return addsUp.length > 0 && 2 * addsUp.filter(Boolean).length >= addsUp.length;
}

/** Removes the totals at a table's end. Every row there with such a label is mentioned, whether it goes or stays. */
export function dropTotals({ name, rows, rowNumbers, options }: Table): void {
  const end = rows.findLastIndex((row) => !isLabelledTotal(row)) + 1;
  if (end === rows.length || rows.length - end > MOST_FOOTER_ROWS) return;
  const above = rows.slice(0, end);
  for (let index = rows.length - 1; index >= end; index--) {
    const where = `${name}, row ${rowNumbers[index]}`;
    if (above.length >= 2 && summarises(rows[index], above)) {
      warn(options, `${where} holds totals and was left out.`);
      rows.splice(index, 1);
      rowNumbers.splice(index, 1);
    } else {
      warn(
        options,
        `${where} is called ${quoted(labelOf(rows[index]))} but does not add up, so it was kept. Delete it if it is a total.`,
      );
    }
  }
}
