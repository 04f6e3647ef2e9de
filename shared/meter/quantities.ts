/** What the words of a header or a cell say about a reading: its unit, its direction and its register. */

import { wordsOf } from "../tables/columns.ts";

export interface Unit {
  name: string;
  /** Energy is of the interval, and power its mean. */
  kind: "energy" | "power";
  /** How many of it make a kWh or a kW. */
  perKilo: number;
}

/** Controlled load is metered apart from the rest of a home's import. */
export type Flow = "net" | "import" | "controlled" | "export";

const PREFIXES: Record<string, number> = { "": 1000, k: 1, M: 0.001 };
const SYMBOL = /(?<![\p{L}/]|per[ _]|\/ )([km]?)w[ ·-]?(h(?:r|rs|ours?)?)?(?:\/(h)(?!\p{L}))?(?!\p{L})/iu;
const SUFFIX = /(?<=\p{Ll})(k|K)?W(h|H)?$/u;
const WORD = /(kilo|mega)?[ -]?watts?[ _-]?(hours?)?/i;

/** Quantities that meters record beside the active energy. */
export const OTHER_QUANTITY =
  /\b(k ?var ?h?|var ?h?|k ?va ?h?|r[eé]acti\w+|blind\w*|apparent|gas|water|therms?|ccf|m3|volt\w*|amp\w*|current|frequency|factor|co2)\b/;

const FLOWS: [Flow, RegExp][] = [
  ["net", /\bnet(to)?\b(?! (export|generat|produ[ck]))/],
  [
    "export",
    /\b(e(x|ks)port\w*|inje[ckç]\w*|inyec\w*|inmat\w*|innmat\w*|rückliefer\w*|rückspeis\w*|feed ?in|einspeis\w*|terug\w*|received|returned|vertida|excedentes?|net (generat|produ[ck])\w*|a minus|immess[ao]|surplus|gg|b\d|2 8 \d)\b/,
  ],
  ["controlled", /\b(controlled|cl\d?)\b/],
  [
    "import",
    /\b(import\w*|offtake|afname|\w*bezug|\w*verbrauch|verbruik|levering|delivered|consum\w*|consomm\w*|usage|use|general|forbru[kg]|förbrukning|kulutus|pr[eé]l[eè]v\w*|soutir\w*|a plus|gc|e\d|1 8 \d)\b/,
  ],
];
/** Sent to the grid if it is a channel of the meter; but beside a column of import, it may be the panels' own. */
export const GENERATION = /\b(generat\w*|produ[ck]\w*|solar|pv|erzeugung)\b/;
const REGISTER =
  /\b(t ?\d|l[123]|[eb]\d|cl\d|[12] 8 [1-9]|(tariff?|tarief|rate|register|phase) ?\d|day|night|weekend|weekday|standard|dag|nacht|(off|on|mid)? ?peak|shoulder|high|low|normaa?l|dal|piek|[hn]t|h[pc])\b/g;

export function unitOf(name: string): Unit | undefined {
  const text = name.replace(/(к?)Вт[ ·*]?(ч?)/, (_, kilo, hours) => `${kilo && "k"}W${hours && "h"}`);
  const [match, prefix = "", hours, perHour] = SYMBOL.exec(text) ?? SUFFIX.exec(text) ?? WORD.exec(text) ?? [];
  if (!match) return undefined;
  const symbol = /^m/i.test(prefix) ? "M" : prefix.slice(0, 1).toLowerCase();
  const isEnergy = hours !== undefined && perHour === undefined;
  return { name: `${symbol}W${isEnergy ? "h" : ""}`, kind: isEnergy ? "energy" : "power", perKilo: PREFIXES[symbol] };
}

export function flowOf(text: string): Flow | undefined {
  const words = wordsOf(text.replace(/\bA\+/, "A plus ").replace(/\bA-(?!\w)/, "A minus "));
  return FLOWS.find(([, spelling]) => spelling.test(words))?.[0];
}

/** The same for a cell that names a meter's channel. */
export function flowOfChannel(text: string): Flow | undefined {
  return flowOf(text) ?? (GENERATION.test(wordsOf(text)) ? "export" : undefined);
}

/** Which part of a flow it is, such as a tariff or a phase. Empty for the whole. */
export function registerOf(text: string): string {
  return wordsOf(text).match(REGISTER)?.join(" ").trim() ?? "";
}

const WHOLE = /^(totaal|all|overall|energy|active|grid|k?wh?|k|w|h)$/;

/** Whether a name says no more than its registers do, or that it is their total. "Import, winter" could be one more of them. */
export function isTotalOf(name: string, registers: string[]): boolean {
  const known = registers.flatMap((register) => wordsOf(register).split(" "));
  const words = wordsOf(name).split(" ");
  return (
    words.some((word) => /^(total|sum|gesamt)/.test(word)) ||
    words.every((word) => known.includes(word) || WHOLE.test(word) || flowOf(word) !== undefined || word === "")
  );
}
