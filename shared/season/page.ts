import * as Plot from "@observablehq/plot";
import type { Chart } from "../page/chart.ts";
import { type Figure, figureBlock } from "../page/figure.ts";
import { histogram, wholeTicks } from "../page/histogram.ts";
import { type Content, html, table } from "../page/html.ts";
import { page } from "../page/page.ts";
import { COLOURS } from "../page/palette.ts";
import { amount, counted, formatCount, share } from "../text/numbers.ts";
import { capitalised } from "../text/words.ts";
import { EVIDENCE, TOLERANCE } from "./availability.ts";
import { MISSED, type SeasonSummary } from "./summary.ts";
import * as words from "./words.ts";

/** Longer lists are in the JSON. */
const MOST_ROWS = { consumers: 20, events: 500 };

export function seasonPage(summary: SeasonSummary): string {
  const { settings, consumers, events, synthetic, unsettled, run } = summary;
  const label = synthetic ? "Synthetic inputs" : undefined;
  const figures = events.length > 0 ? [deliveryFigure, fairnessFigure, watchFigure, availabilityFigure] : [];
  return page(
    "The season so far",
    html`<h1>The season so far</h1>
<p class="quiet">${counted(consumers.length, "consumer")}. ${words.settingsSentence(settings)}${run && ` It started from the run ${run}.`}</p>
${synthetic && html`<p class="warning">The fleet or the market that this season started from is synthetic.</p>`}
<p class="lead">${words.deliverySentence(summary)} ${events.length > 0 && words.moneySentence(summary)}</p>
${unsettled.length > 0 && html`<p class="warning">${words.unsettledSentence(unsettled)}</p>`}
${figures.map((figure) => figureBlock(figure(summary), label))}`,
  );
}

interface Series {
  label: string;
  colour: string;
  dash?: string;
  shape?: "ring";
  points: [number, number][];
}

function byEvent(title: string, unit: string, series: Series[]): Chart {
  return {
    title,
    legend: series,
    x: { label: "Event", tickFormat: wholeTicks },
    y: { label: unit, nice: true },
    marks: [
      Plot.ruleY([0], { stroke: COLOURS.grey }),
      ...series.flatMap(({ points, colour, dash, shape }) =>
        shape
          ? [Plot.dot(points, { stroke: colour, fill: "white", r: 3.5 })]
          : [
              Plot.line(points, { stroke: colour, strokeDasharray: dash }),
              points.length <= 30 ? Plot.dot(points, { fill: colour, r: 2 }) : null,
            ],
      ),
    ],
  };
}

function deliveryFigure({ events, settings }: SeasonSummary): Figure {
  const of = (name: "demand" | "requested" | "delivered" | "payments" | "profit"): Series["points"] =>
    events.map((event, index) => [index + 1, event[name]]);
  const unsettled = of("delivered").filter((_, index) => events[index].unsettled > 0);
  const rows = events.map((event, index) => [
    `${index + 1}. ${event.event}`,
    event.time,
    ...[event.price, event.demand, event.requested, event.delivered, event.payments, event.profit].map(amount),
    formatCount(event.unsettled),
  ]);
  const header = [
    "Event",
    "Time",
    "Price",
    "Required",
    "Requested",
    "Delivered",
    "Payments",
    "Profit",
    "Unsettled consumers",
  ];
  return {
    id: "deliveries",
    title: "Delivered against requested",
    caption: "Required is what the event needed, and requested is what its list asked of consumers.",
    charts: [
      byEvent("Energy", "kWh", [
        { label: "Required", colour: COLOURS.ink, dash: "1.5 3", points: of("demand") },
        { label: "Requested", colour: COLOURS.vermilion, dash: "6 3", points: of("requested") },
        { label: "Delivered", colour: COLOURS.blue, points: of("delivered") },
        ...(unsettled.length > 0
          ? [{ label: "Not settled", colour: COLOURS.blue, shape: "ring" as const, points: unsettled }]
          : []),
      ]),
      byEvent("Money", settings.currency ?? "Money", [
        { label: "Profit", colour: COLOURS.green, points: of("profit") },
        { label: "Payments", colour: COLOURS.purple, dash: "6 3", points: of("payments") },
      ]),
    ],
    details: html`<details><summary>${rows.length > MOST_ROWS.events ? `The latest ${MOST_ROWS.events} events` : "Each event"}</summary>${table(header, rows.slice(-MOST_ROWS.events), 2)}</details>`,
  };
}

function fairnessFigure(summary: SeasonSummary): Figure {
  const counting = "Consumers";
  const of = (name: "served" | "payments"): number[] => summary.consumers.map((consumer) => consumer[name]);
  const { header, rows } = words.groupTable(summary);
  return {
    id: "fairness",
    title: "Who got what",
    caption: words.fairnessSentence(summary),
    charts: [
      histogram(of("served"), { title: "Served", label: "Sum of shares, in events at full capacity", counting }),
      histogram(of("payments"), { title: "Payments", label: summary.settings.currency ?? "Money", counting }),
    ],
    details:
      rows.length > 0 &&
      table(
        header.map((name, column) => (column > 0 ? `Part of the ${name}` : capitalised(name))),
        rows,
      ),
  };
}

function firstOf(header: string[], rows: Content[][]): Content {
  const rest = rows.length - MOST_ROWS.consumers;
  return [
    rows.length > 0 && table(header, rows.slice(0, MOST_ROWS.consumers)),
    rest > 0 &&
      html`<p class="quiet"><code>fairvpp season show --json</code> lists the other ${formatCount(rest)}.</p>`,
  ];
}

function watchFigure(summary: SeasonSummary): Figure {
  const stopped = summary.stopped.map(({ id, missed, lacking }) => [id, missed, amount(lacking)]);
  const nearCap = summary.nearCap.map(({ id, served, cap }) => [id, amount(served), amount(cap)]);
  return {
    id: "consumers",
    title: "Consumers to look at",
    caption: words.stoppedSentence(summary),
    charts: [],
    details: [
      firstOf(["Consumer", `Calls in a row with under ${share(MISSED.delivered)} delivered`, "kWh lacking"], stopped),
      html`<p>${words.capSentence(summary)}</p>`,
      firstOf(["Consumer", "Served", "Cap"], nearCap),
    ],
  };
}

function availabilityFigure(summary: SeasonSummary): Figure {
  const numbers = new Map(summary.events.map(({ event }, index) => [event, index + 1]));
  const titles = { reported: "Consumers whose devices reported", delivered: "Consumers who were asked for all" };
  const charts = EVIDENCE.filter((evidence) => summary.availability[evidence].events.length > 0).map((evidence) => {
    const of = (name: "expected" | "actual"): Series["points"] =>
      summary.availability[evidence].events.map((seen) => [numbers.get(seen.event) as number, seen[name]]);
    return byEvent(titles[evidence], "kWh", [
      { label: "Expected", colour: COLOURS.vermilion, dash: "6 3", points: of("expected") },
      { label: capitalised(evidence), colour: COLOURS.blue, points: of("actual") },
    ]);
  });
  const method = `To match is to be within ${share(TOLERANCE)} in total. Deliveries can show that the model expects too much, but seldom that it expects too little.`;
  return {
    id: "availability",
    title: "The model's availability against reality",
    caption: [...words.availabilitySentences(summary), ...(charts.length > 0 ? [method] : [])].join(" "),
    charts,
  };
}
