import { messageOf } from "../../model/errors.ts";
import { type Chart, drawChart } from "../../page/chart.ts";
import type { Point } from "../../page/curves.ts";
import { figureBlock } from "../../page/figure.ts";
import { html } from "../../page/html.ts";
import { FAIR_POLICIES, policyNamed } from "../../policies/list.ts";
import { recordPath } from "../../simulate/paths.ts";
import {
  recordAvailability,
  recordFront,
  resampledAvailability,
  resampledFront,
  WAITING,
  whoCharts,
} from "../charts.ts";
import { type Slid, slidTo, valueText } from "../controls.ts";
import { readingsTable } from "../readings.ts";
import { type Knobs, type Sandbox, studyText, unpacked } from "../sandbox.ts";
import { curvesOn, type Pair, pairOn, settingKey } from "../seasons.ts";
import type { Resampled } from "../survey.ts";
import type { Answer, Request } from "./worker.ts";

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const addressOf = (text: string, type: string): string => URL.createObjectURL(new Blob([text], { type }));

const FIGURES = [
  {
    id: "gain",
    title: "Gain against fairness",
    caption: "Up is richer and left is fairer. Each curve follows a policy as α rises, and the ring is your setting.",
    details: html`<div id="readings"></div>`,
  },
  {
    id: "availability",
    title: "Availability over the season",
    caption: "What the fleet can offer in each event. It is worth most in the tenth of events that require most.",
  },
  { id: "who", title: "Who gets what", caption: "Over the season, in the record's order." },
];

function showProblem(problem: string): void {
  Object.assign(element("problem"), { hidden: false, textContent: `The page has stopped: ${problem}` });
}

class Screen {
  private readonly sandbox: Sandbox;
  private readonly worker: Worker;
  private knobs: Knobs;
  private isDue = false;
  /** What is drawn of the record. The curves that the worker makes lag a little behind. */
  private drawn!: { knobs: Knobs; pair: Pair };
  private curves: Point[][] = [];
  /** The setting that each curve was made for. */
  private settings: string[] = [];
  private resampled: Resampled | undefined;

  constructor(sandbox: Sandbox, program: string) {
    this.sandbox = sandbox;
    this.knobs = sandbox.start;
    const blocks = FIGURES.map((figure) => figureBlock({ ...figure, charts: [WAITING, WAITING] }));
    element("figures").innerHTML = html`${blocks}`.markup;
    this.worker = new Worker(addressOf(program, "text/javascript"));
    this.worker.addEventListener("message", ({ data }: MessageEvent<Answer>) => this.fillIn(data));
    this.worker.addEventListener("error", ({ message }) => showProblem(message ?? "its worker did not start."));
    this.worker.postMessage({ sandbox } satisfies Request);
    this.redraw();
  }

  /** However many changes come within a frame, it is drawn once. */
  turn(change: Partial<Knobs>): void {
    this.knobs = { ...this.knobs, ...change };
    element("results").ariaBusy = "true";
    if (!this.isDue) requestAnimationFrame(() => this.redraw());
    this.isDue = true;
  }

  private paint(figure: string, panel: number, chart: Chart): void {
    element(figure).querySelectorAll("svg")[panel].outerHTML = drawChart(chart, this.sandbox.label).markup;
  }

  private paintGain(): void {
    const { knobs, pair } = this.drawn;
    this.paint("gain", 0, recordFront(this.sandbox, knobs, pair, this.curves));
    element("readings").innerHTML = readingsTable(this.sandbox, pair, this.resampled).markup;
  }

  private redraw(): void {
    const { sandbox, knobs } = this;
    this.isDue = false;
    this.worker.postMessage({ knobs } satisfies Request);
    const path = recordPath(sandbox.record, sandbox.sampling);
    const pair = pairOn(sandbox, knobs, path);
    const place = (FAIR_POLICIES as string[]).indexOf(knobs.policy);
    // A policy that has to learn the market leaves no time in a frame for its curve.
    if (this.settings[place] !== settingKey(knobs) && policyNamed(knobs.policy).needs !== "market") {
      [this.curves[place]] = curvesOn(sandbox, knobs, path, [knobs.policy]);
      this.settings[place] = settingKey(knobs);
    }
    this.drawn = { knobs, pair };

    this.paintGain();
    this.paint("availability", 0, recordAvailability(knobs, pair, path.demand));
    for (const [panel, chart] of whoCharts(sandbox, knobs, pair).entries()) this.paint("who", panel, chart);
    element("policy-hint").textContent = `It ${policyNamed(knobs.policy).summary}.`;
    element("study").textContent = studyText(sandbox, knobs);
    element("results").classList.add("stale");
  }

  private fillIn({ knobs, curves, resampled, isFinished }: Answer): void {
    const setting = settingKey(knobs);
    for (const [place, curve] of curves.entries()) {
      if (this.settings[place] === settingKey(this.drawn.knobs)) continue;
      [this.curves[place], this.settings[place]] = [curve, setting];
    }
    if (this.isDue) return;
    const isCurrent = JSON.stringify(knobs) === JSON.stringify(this.knobs);
    if (resampled && isCurrent) {
      this.resampled = resampled;
      this.paint("gain", 1, resampledFront(this.sandbox, knobs, resampled));
      this.paint("availability", 1, resampledAvailability(this.sandbox, knobs, resampled));
      element("results").classList.remove("stale");
    }
    this.paintGain();
    element("results").ariaBusy = String(!(isFinished && isCurrent));
  }
}

export function startScreen(program: string): void {
  addEventListener("error", ({ error }) => showProblem(messageOf(error)));
  const sandbox = unpacked(element("sandbox").textContent);
  const screen = new Screen(sandbox, program);

  element("controls").addEventListener("input", ({ target }) => {
    const input = target as HTMLInputElement;
    if (input.id === "policy") return screen.turn({ policy: input.value });
    const name = input.id as Slid;
    const value = slidTo(name, input.valueAsNumber, sandbox);
    input.ariaValueText = valueText(name, value);
    element(`${name}-value`).textContent = valueText(name, value);
    screen.turn({ [name]: value });
  });
  element("save-study").addEventListener("click", () => {
    const href = addressOf(element("study").textContent, "text/yaml");
    Object.assign(document.createElement("a"), { href, download: "explored.yaml" }).click();
  });
}
