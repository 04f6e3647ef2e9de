import { toLabelledCsv } from "../tables/write-csv.ts";
import type { Fitted, ModelEstimate } from "./model/estimate.ts";
import type { Finding } from "./model/findings.ts";
import { type Household, OUTCOMES } from "./model/fleet.ts";
import type { Accuracy } from "./model/placebo.ts";
import type { Interval } from "./model/worlds.ts";
import { PAPER_COLUMNS, type Value } from "./paper/columns.ts";
import type { PaperFleet } from "./paper/fleet.ts";
import type { Reinforcement } from "./paper/reinforcement.ts";
import { type Question, reasonsOf } from "./sentences.ts";

/** What both methods made of the readings. Their households are in the same order. */
export interface Estimates {
  paper: PaperFleet;
  /** Unless only the paper's method was asked for. */
  model?: ModelEstimate;
  rows: number;
  synthetic: boolean;
}

/** What the `model` method adds to a summary. A number that cannot be told is null. */
export interface ModelSummary extends Record<Question, Finding["status"]> {
  reasons: Record<Question, string>;
  etaInterval: Interval | null;
  meanRho: number | null;
  meanRhoInterval: Interval | null;
  /** In kWh, of the whole fleet. */
  capacity: number | null;
  capacityInterval: Interval | null;
  fatigueSize: number | null;
  fatigueInterval: Interval | null;
  hesitation: number | null;
  pooled: number;
  placebo: { quietDays: number; model: Accuracy; tenInTen: Accuracy };
  paper: { kept: number; eta: number | null };
}

export interface EstimateSummary extends Partial<ModelSummary> {
  method: "model" | "paper";
  synthetic: boolean;
  households: number;
  kept: number;
  eta: number | null;
  /** How many households η comes from. */
  etaHouseholds: number;
  reinforcement: Reinforcement[];
}

const FLEET_COLUMNS = ["id", "cost", "capacity", "rho"];

/** They replace the paper's columns of the same names, which move behind `paper_`. */
const MODEL_COLUMNS: Record<string, (household: Household, hasHabit: boolean) => Value> = {
  outcome: ({ outcome }) => outcome,
  reason: ({ outcome }) => OUTCOMES[outcome],
  event_hours: ({ calledHours }) => calledHours,
  cost: ({ cost }) => cost,
  capacity: ({ capacity }) => capacity,
  rho: ({ rho }) => rho,
  rho_imputed: ({ isPooled }, hasHabit) => (isPooled === undefined ? undefined : isPooled || !hasHabit),
  pooled: ({ isPooled }) => isPooled,
  capacity_sd: ({ capacityError }) => capacityError,
  usual_kwh: ({ usual }) => usual,
};

function recordsOf({ paper, model }: Estimates): Record<string, Value>[] {
  return paper.households.map((household, at) => {
    const record = Object.fromEntries(Object.entries(PAPER_COLUMNS).map(([name, of]) => [name, of(household)]));
    if (!model) return record;
    const hasHabit = model.findings.habit.status === "shown";
    const own = Object.entries(MODEL_COLUMNS).map(([name, of]) => [name, of(model.households[at], hasHabit)]);
    const moved = ["outcome", "cost", "capacity", "rho"].map((name) => [`paper_${name}`, record[name]]);
    return { ...record, ...Object.fromEntries([...own, ...moved]) };
  });
}

export function fleetCsv(estimates: Estimates): string {
  const kept = recordsOf(estimates).filter(({ outcome }) => outcome === "kept");
  return tableOf(kept, estimates.model ? [...FLEET_COLUMNS, "pooled"] : FLEET_COLUMNS, estimates.synthetic);
}

/** Every household with its statistics, and why it was kept or dropped. */
export function householdsCsv(estimates: Estimates): string {
  const records = recordsOf(estimates);
  return tableOf(records, Object.keys(records[0]), estimates.synthetic);
}

export function worldsCsv({ worlds }: Fitted, synthetic: boolean): string {
  const rows = worlds.map((world) => Object.values(world).map((value: number) => Number(value.toPrecision(4))));
  return toLabelledCsv(Object.keys(worlds[0]), rows, synthetic);
}

export function summaryOf({ paper, model, synthetic }: Estimates): EstimateSummary {
  const ofPaper = { kept: paper.kept.length, eta: paper.eta ?? null };
  const { reinforcement } = paper;
  const both = { synthetic, households: paper.households.length };
  if (!model) return { method: "paper", ...both, ...ofPaper, etaHouseholds: paper.etas.length, reinforcement };
  const { findings, fitted, households, measured } = model;
  const { days, ...accuracies } = measured.placebo;
  const summary = {
    method: "model",
    ...both,
    kept: households.filter(({ outcome }) => outcome === "kept").length,
    pooled: households.filter(({ outcome, isPooled }) => outcome === "kept" && isPooled).length,
    response: findings.response.status,
    habit: findings.habit.status,
    fatigue: findings.fatigue.status,
    reasons: reasonsOf(model),
    eta: fitted?.eta?.value ?? null,
    etaInterval: fitted?.eta?.interval ?? null,
    etaHouseholds: fitted?.eta ? measured.called.length : 0,
    meanRho: fitted?.meanRho?.value ?? null,
    meanRhoInterval: fitted?.meanRho?.interval ?? null,
    capacity: fitted?.capacity.value ?? null,
    capacityInterval: fitted?.capacity.interval ?? null,
    fatigueSize: fitted?.fatigue?.value ?? null,
    fatigueInterval: fitted?.fatigue?.interval ?? null,
    hesitation: fitted?.hesitation ?? null,
    placebo: { quietDays: days.filter(({ isEvent }) => !isEvent).length, ...accuracies },
    paper: ofPaper,
    reinforcement,
  } satisfies EstimateSummary & ModelSummary;
  // As the file will have it, with null for what is not a number.
  return JSON.parse(JSON.stringify(summary));
}

function tableOf(records: Record<string, Value>[], names: string[], synthetic: boolean): string {
  const rows = records.map((record) => names.map((name) => cellOf(record[name])));
  return toLabelledCsv(names, rows, synthetic);
}

/** Ten digits are as many as the fits are good for. */
function cellOf(value: Value): string | number | null {
  if (typeof value === "number") return Number.isFinite(value) ? Number(value.toPrecision(10)) : null;
  return value === undefined ? null : String(value);
}
