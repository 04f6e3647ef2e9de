/** The figures of the `model` method. Each is left out where there is nothing to draw. */

import * as Plot from "@observablehq/plot";
import type { Chart } from "../../page/chart.ts";
import type { Figure } from "../../page/figure.ts";
import { histogram, wholeTicks } from "../../page/histogram.ts";
import { table } from "../../page/html.ts";
import { COLOURS } from "../../page/palette.ts";
import { percent, signed } from "../../text/numbers.ts";
import type { Fitted, ModelEstimate } from "../model/estimate.ts";
import { HOURS_AFTER_PAUSE } from "../model/pauses.ts";
import type { Accuracy } from "../model/placebo.ts";

const RESPONSE = { label: "Response (% of usual use)", nice: true };

export function aroundFigure({ measured: { around } }: ModelEstimate): Figure | undefined {
  const curves = (
    [
      { kind: "called", label: "Called", colour: COLOURS.vermilion, dash: undefined },
      { kind: "uncalled", label: "Not called", colour: COLOURS.blue, dash: "6 3" },
      { kind: "quiet", label: "The called, on quiet days", colour: COLOURS.grey, dash: "2 2" },
    ] as const
  ).filter(({ kind }) => around.some((hour) => Number.isFinite(hour[kind])));
  if (curves[0]?.kind !== "called") return undefined;
  return {
    id: "around",
    title: "Load around events",
    caption:
      "Mean load as it was read, each household's as a part of its own usual use in the programme's hours. A response is a gap that opens at 0. A gap before that is weather, preparation, or a difference between the groups.",
    charts: [
      {
        title: "Called and uncalled households",
        legend: curves,
        x: { label: "Hours since the day's first event began" },
        y: { label: "Load (% of usual use)", nice: true },
        marks: [
          Plot.ruleX([0], { stroke: COLOURS.grey }),
          ...curves.map(({ kind, colour, dash }) =>
            Plot.line(around, { x: "hour", y: (hour) => 100 * hour[kind], stroke: colour, strokeDasharray: dash }),
          ),
        ],
      },
    ],
  };
}

export function placeboFigure({ measured: { placebo } }: ModelEstimate): Figure | undefined {
  if (placebo.days.length === 0) return undefined;
  const values = placebo.days.flatMap(({ response, tenInTen }) => [100 * response, 100 * (tenInTen ?? 0)]);
  const chart = (title: string, name: "response" | "tenInTen"): Chart => {
    const dots = (isEvent: boolean, style: Plot.DotOptions): Plot.Dot =>
      Plot.dot(
        placebo.days.filter((day) => day.isEvent === isEvent && day[name] !== undefined),
        { x: ({ day }) => day + 1, y: (day) => 100 * day[name], r: 2.5, ...style },
      );
    return {
      title,
      legend: [
        { label: "Event", colour: COLOURS.vermilion, shape: "dot" },
        { label: "Placebo", colour: COLOURS.blue, shape: "ring" },
      ],
      x: { label: "Day of the record", tickFormat: wholeTicks, inset: 4 },
      y: { ...RESPONSE, domain: [Math.min(0, ...values), Math.max(1, ...values)] },
      marks: [
        Plot.ruleY([0], { stroke: COLOURS.grey }),
        dots(false, { stroke: COLOURS.blue }),
        dots(true, { fill: COLOURS.vermilion }),
      ],
    };
  };
  const row = (name: string, { bias, hourlyError, eventError }: Accuracy): string[] => [
    name,
    signed(bias, percent),
    percent(hourlyError),
    eventError === null ? "no quiet days" : percent(eventError),
  ];
  const header = ["Baseline", "Bias", "Error in a household's hour", "Error in a whole event"];
  return {
    id: "placebo",
    title: "The placebo",
    caption:
      "Each quiet day is given the calls of a real event, and its response is measured in the same way, so it should be 0. No day helps to predict itself. 10-in-10 is the mean of the last ten quiet days, and unlike this baseline it uses no later ones.",
    charts: [chart("This baseline", "response"), chart("10-in-10", "tenInTen")],
    details:
      !Number.isNaN(placebo.model.bias) &&
      table(header, [row("This one", placebo.model), row("10-in-10", placebo.tenInTen)]),
  };
}

export function habitFigure({ fitted }: ModelEstimate): Figure | undefined {
  if (!fitted) return undefined;
  const charts = [
    ...(fitted.pauses.length > 1 ? [pauseChart(fitted)] : []),
    ...(fitted.profile.length > 0 ? [profileChart(fitted)] : []),
  ];
  if (charts.length === 0) return undefined;
  const ofPauses = `With a habit, households give less after being left out. The response is that of a call's first ${HOURS_AFTER_PAUSE} hours, with two standard errors either way. `;
  const ofProfile = fitted.eta
    ? "The interval for η comes from resampling households and days, since the likelihood's own peak is too sharp on real noise."
    : "No habit is shown, so the best η is noise.";
  return { id: "habit", title: "Habit", caption: (fitted.pauses.length > 1 ? ofPauses : "") + ofProfile, charts };
}

function pauseChart({ pauses }: Fitted): Chart {
  const x = ({ missed }: { missed: number }): string => (missed === 3 ? "3 or more" : String(missed));
  return {
    title: "Response by the time since the last call",
    legend: [
      { label: "Measured", colour: COLOURS.ink, shape: "dot" },
      { label: "The fitted model", colour: COLOURS.blue },
    ],
    x: { label: "Event days left out since the last call", type: "point", domain: pauses.map(x) },
    y: RESPONSE,
    marks: [
      Plot.ruleY([0], { stroke: COLOURS.grey }),
      Plot.line(pauses, { x, y: ({ fitted }) => 100 * fitted, stroke: COLOURS.blue }),
      Plot.ruleX(pauses, {
        x,
        y1: (one) => 100 * (one.response - 2 * one.error),
        y2: (one) => 100 * (one.response + 2 * one.error),
      }),
      Plot.dot(pauses, { x, y: ({ response }) => 100 * response, fill: COLOURS.ink }),
    ],
  };
}

function profileChart({ profile, eta }: Fitted): Chart {
  const least = Math.min(-1, ...profile.map(({ logLikelihood }) => logLikelihood));
  const band = eta ? [eta.interval] : [];
  return {
    title: "How well each η fits",
    legend: band.map(() => ({ label: "95% interval", colour: COLOURS.mist, shape: "area" })),
    x: { label: "η", type: "log", ticks: [1, 2, 3, 5, 10, 20] },
    y: { label: "Log-likelihood, less the best" },
    marks: [
      Plot.rect(band, { x1: ([low]) => low, x2: ([, high]) => high, y1: least, y2: 0, fill: COLOURS.mist }),
      Plot.line(profile, { x: "eta", y: "logLikelihood" }),
    ],
  };
}

export function fleetFigure({ households, fitted }: ModelEstimate): Figure | undefined {
  if (!fitted) return undefined;
  const kept = households.filter(({ outcome }) => outcome === "kept");
  const chart = (name: "cost" | "capacity" | "rho", title: string, label: string): Chart =>
    histogram(
      kept.map((household) => household[name] as number),
      { title, label, counting: "Households" },
    );
  return {
    id: "fleet",
    title: "The fleet",
    caption:
      "Each household's values are drawn towards the fleet's as far as its own readings leave them in doubt, so they spread less than the true ones.",
    charts: [
      chart("capacity", "Capacity", "kWh in an hour"),
      chart("cost", "Cost", "Money per kWh"),
      ...(fitted.eta ? [chart("rho", "Engagement weight", "ρ")] : []),
    ],
  };
}
