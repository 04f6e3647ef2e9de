/** Finds the columns of a meter file that hold readings, and how they add up. */

import { sum } from "d3-array";
import { InputError } from "../model/errors.ts";
import type { OpenSeries } from "../series/open.ts";
import { type Cell, distinct, isMissing, listed, quoted, type Table } from "../tables/cells.ts";
import { anyOf, columnsNamed, keyOf, requireColumn, withoutUnit, wordsOf } from "../tables/columns.ts";
import { holdsNumbers, looseNumber } from "../tables/numbers.ts";
import { warn } from "../tables/options.ts";
import { ANY_VALUE, firstFound, type RoleColumns, USUAL_NAMES } from "./columns.ts";
import type { MeterOptions } from "./options.ts";
import { type Flow, flowOf, GENERATION, isTotalOf, OTHER_QUANTITY, registerOf, unitOf } from "./quantities.ts";

const NOT_A_READING =
  /\b(cost|price|charge|tariff? rate|temp\w*|quality|status|flag|max\w*|(?<!\d )min(imum)?|capacity|postcode|count|synthetic|unnamed)\b|^$/;
/** Beside a column called "consumption", "received" or "controlled" may be about the trial and not the meter. */
const PLAINLY_ENERGY =
  /^(grid |total |energy |active )*(export\w*|inject\w*|feed ?in|einspeisung|teruglevering|controlled load)( energy| t? ?\d)*$/;
/** Among the columns of households. */
const SUMMARY = /^((grand |fleet )?total|sum(me)?|gesamt|all|mean|average|avg|median|aggregate)$/;
const UNIT_NAME = /^(units?|uom|unitofmeasure(ment)?|unité?e?|einheit|eenheid|enhet|unidad)$/;

export interface ValueColumn {
  column: number;
  flow: Flow;
  register: string;
  /** In a table with a column for each household. */
  id?: string;
  /** The column that has each row's unit. */
  unit?: number;
}

/** The columns of readings, none if the file has none. `taken` are those of its times and of `roles`. */
export function findValueColumns(
  { head, across, isWhole }: OpenSeries,
  roles: RoleColumns,
  taken: number[],
  options: MeterOptions,
): ValueColumn[] {
  const { header } = head;
  const units = columnsNamed(head, (name) => UNIT_NAME.test(keyOf(name))).filter((column) =>
    distinct(head, column).some(isUnit),
  );
  const as = (flow: Flow, column: number, register = ""): ValueColumn => ({
    column,
    flow,
    register,
    unit: units.find((unit) => unit > column) ?? units[0],
  });
  if (options.consumptionColumn !== undefined)
    return [as("import", requireColumn(head, options.consumptionColumn, "Check --consumption-column."))];
  if (across !== undefined) return [as("import", across)];

  const free = [...header.keys()].filter((column) => !taken.includes(column));
  // Export, a tariff or a household may first have readings further down than the head reaches.
  const isEmpty = (column: number): boolean => head.rows.every((row) => isMissing(row[column]));
  const possible = free.filter(
    (column) => ![NOT_A_READING, OTHER_QUANTITY].some((words) => words.test(wordsOf(header[column]))),
  );
  const later = isWhole ? [] : possible.filter(isEmpty);
  const numeric = possible.filter((column) =>
    later.includes(column)
      ? (flowOf(header[column]) ?? (unitOf(header[column]) && registerOf(header[column])))
      : holdsNumbers(head, column),
  );
  const having = (columns: number[], test: (name: string) => unknown): number[] =>
    columns.filter((column) => test(header[column]));
  const preferring = (columns: number[], test: (name: string) => unknown): number[] =>
    having(columns, test).length > 0 ? having(columns, test) : columns;
  const flowing = (flow: Flow): number[] => having(numeric, (name) => flowOf(name) === flow);
  const nonEmpty = (columns: number[]): number[] | undefined => (columns.length > 0 ? columns : undefined);

  /** One column for the whole of a flow, or else its registers. */
  const partsOf = (flow: Flow, found: number[]): ValueColumn[] => {
    if (found.length === 0) return [];
    const columns = preferring(found, (name) => unitOf(name)?.kind !== "power");
    // "Import 1" and "Import 2" could be two homes, but not where homes have ids or export has columns too.
    const areParts = columns.length > 1 && (roles.id !== undefined || flowing("export").length > 0);
    const numberOf = (name: string): string => (areParts && / (\d)$/.exec(wordsOf(withoutUnit(name)))?.[1]) || "";
    const wholes = having(columns, (name) => registerOf(name) + numberOf(name) === "");
    const registers = columns.map((column) => registerOf(header[column]) || numberOf(header[column]));
    if (wholes.length === 0 && new Set(registers).size === columns.length)
      return columns.map((column, at) => as(flow, column, registers[at]));
    // Of two columns with one name, the fuller has the finer readings.
    const filled = (column: number): number => head.rows.filter((row) => !isMissing(row[column])).length;
    const [fullest, next] = wholes.sort((a, b) => filled(b) - filled(a));
    const parts = columns.filter((column) => !wholes.includes(column));
    const isWhole = (column: number): boolean =>
      parts.length === 0 ||
      isTotalOf(
        header[column],
        parts.map((part) => header[part]),
      ) ||
      addsUp(head, column, parts);
    if (
      (wholes.length === 1 && isWhole(fullest)) ||
      (wholes.length > 1 &&
        new Set(wholes.map((column) => header[column])).size === 1 &&
        filled(fullest) >= 2 * filled(next))
    )
      return [as(flow, fullest)];
    throw new InputError(
      `${head.name}: the readings could be any of ${listed(columns.map((column) => header[column]))}. Name one with --consumption-column.`,
    );
  };

  const usual = firstFound(
    USUAL_NAMES.consumption,
    (name) => nonEmpty(having(free, (one) => keyOf(one) === keyOf(name))) ?? nonEmpty(having(free, anyOf([name]))),
  );
  const net = having(
    flowing("net"),
    (name) => unitOf(name) ?? (flowOf(name.replace(/net(to)?/i, "")) || /^net(to)?$/i.test(name)),
  );
  if (net.length > 0 && flowing("export").length === 0) return partsOf("net", net);
  const plain = having(numeric, (name) => !flowOf(name) && !GENERATION.test(wordsOf(name)));
  const homes = possible.filter((column) => later.includes(column) || holdsNumbers(head, column));
  const isAllNumbers = possible.every((column) => homes.includes(column) || isEmpty(column) || units.includes(column));
  if (roles.id === undefined && !usual && isAllNumbers && areHouseholds(homes.map((column) => header[column]))) {
    const single = having(homes, (name) => !SUMMARY.test(wordsOf(withoutUnit(name))));
    return single.map((column) => ({ ...as("import", column), id: withoutUnit(header[column]).trim() }));
  }

  // Beside a column of energy, a demand in kW is the interval's peak.
  const energies = having([...flowing("import"), ...plain], (name) => unitOf(name)?.kind === "energy");
  const isPeak = energies.length > 0 && usual?.every((column) => unitOf(header[column])?.kind === "power");
  const imports =
    (isPeak ? energies : usual) ??
    nonEmpty(flowing("import")) ??
    nonEmpty(having(plain, unitOf)) ??
    preferring(plain, (name) => ANY_VALUE.test(wordsOf(name)));
  const [generation] = having(numeric, (name) => !flowOf(name) && GENERATION.test(wordsOf(name)));
  if (generation !== undefined && flowing("export").length === 0) {
    warn(
      options,
      `${head.name}: ${quoted(header[generation])} was not subtracted. If it is what the home sent to the grid, call it "export".`,
    );
  }
  const beside = (flow: Flow): ValueColumn[] =>
    partsOf(
      flow,
      having(flowing(flow), (name) => unitOf(name) ?? (!usual || PLAINLY_ENERGY.test(wordsOf(name)))),
    );
  const values = [...partsOf("import", imports), ...beside("controlled"), ...beside("export")];
  const unused = having(plain, (name) => unitOf(name)?.kind === "energy" && !registerOf(name)).filter(
    (column) => !imports.includes(column),
  );
  if (unused.length > 0) {
    warn(
      options,
      `${head.name}: did not use ${listed(unused.map((column) => header[column]))}. If that is what the home sent to the grid, call it "export".`,
    );
  }
  return values;
}

function addsUp({ rows }: Table, whole: number, parts: number[]): boolean {
  const numberIn = (cell: Cell): number => looseNumber(cell, String(cell).includes(",") ? "," : ".") || 0;
  const [total, summed] = [[whole], parts].map((columns) =>
    sum(rows, (row) => sum(columns, (column) => numberIn(row[column]))),
  );
  return Math.abs(total - summed) <= 0.02 * Math.abs(summed);
}

/** A "unit" may also be a flat. */
function isUnit(text: string): boolean {
  return unitOf(text) !== undefined || OTHER_QUANTITY.test(text.toLowerCase()) || /^([kmg]?j|btu)$/i.test(text);
}

/** Names that are all numbered, or all bare. "Oven (kWh)" and "Fridge (kWh)" are neither, and "T1" and "T2" are registers. */
function areHouseholds(names: string[]): boolean {
  const areRegisters = names.length <= 4 && names.every(registerOf);
  if (names.length < 2 || areRegisters) return false;
  const isQuantity = (name: string): boolean => {
    const isNumbered = /\p{L}\d|\d\d/u.test(name) && registerOf(name) === "";
    if (/^[a-z]\d+$/i.test(name) || (flowOf(name) === "import" && isNumbered)) return false;
    return (
      flowOf(name) !== undefined ||
      GENERATION.test(wordsOf(name)) ||
      (ANY_VALUE.test(wordsOf(name)) && !/\d/.test(name))
    );
  };
  return (
    !names.some(isQuantity) &&
    (names.every((name) => /\d|(house|home|customer|meter)[ _-]?\w/i.test(name)) || !names.some(unitOf))
  );
}
