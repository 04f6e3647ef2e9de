import { type Command, Option } from "commander";
import { FRACTION, SCENARIO_RANGES } from "../shared/model/ranges.ts";
import { DEFAULT_SCENARIO } from "../shared/model/types.ts";
import { DEFAULT_ALPHA, DEFAULT_POLICY, POLICY_NAMES } from "../shared/policies/list.ts";
import type { DispatchSeasonOptions } from "../shared/season/inputs.ts";
import type { Change } from "../shared/season/record.ts";
import type { SettleSeasonOptions } from "../shared/season/settle.ts";
import type { StartSeasonOptions } from "../shared/season/start.ts";
import { counted, rounded } from "../shared/text/numbers.ts";
import { printable } from "../shared/text/words.ts";
import { collect, numberOption, withTableFlags } from "./common/flags.ts";
import { explain, listText, withEventFlags } from "./dispatch.ts";

const FOLDER = ["<dir>", "the season's folder"] as const;
const EVENT = ["--event <id>", "any text that names this event and no other"] as const;

export function register(program: Command): void {
  const season = program
    .command("season")
    .summary("run a real season: dispatch, settle, and see how it goes")
    .description("Run a real season from a folder that records every dispatch and delivery.");
  const subcommand = (name: string, description: string): Command =>
    season
      .command(name)
      .description(description)
      .argument(...FOLDER);
  const readsTables = (command: Command): Command => withTableFlags(command, { dates: false });

  readsTables(
    subcommand("start", "Fix the fleet, policy, parameters and rules in a new folder.")
      .option("--from <run>", "take them all from the decision in a run's folder; other flags then override it")
      .option("--fleet <file>", "a table of id, cost, capacity, rho and optionally group, season_cap and state")
      .option("--market <file>", "past events' price and demand, for a policy that learns from them")
      .addOption(new Option("--policy <name>", `how to dispatch (default: ${DEFAULT_POLICY})`).choices(POLICY_NAMES))
      .option("--alpha <level>", `fairness, from 0 to 1 (default: ${DEFAULT_ALPHA})`, numberOption(FRACTION))
      .option(
        "--eta <number>",
        `the curvature of availability (default: ${DEFAULT_SCENARIO.eta})`,
        numberOption(SCENARIO_RANGES.eta),
      )
      .option(
        "--set <key=value>",
        "such as rhoScale=0.4, seasonCap=60, or holdout=0.1 to leave a random tenth out of each event",
        collect,
      ),
  ).action(start);

  readsTables(
    withEventFlags(subcommand("dispatch", "Record an event, and print each consumer's kWh.").requiredOption(...EVENT))
      .option("--time <start>", "such as 2025-01-15T17:00, for the calendar that estimate reads")
      .option("--ahead <file>", "the coming events' price and demand, for a policy that looks ahead")
      .option("--available <file>", "a table of id and available (kWh), as devices report it")
      .option("--correct", "replace what is recorded of this event"),
  ).action(dispatch);

  readsTables(
    subcommand("settle", "Record what was delivered in an event: late, in part, or as a correction.")
      .argument("<delivered>", "a table of id and delivered (kWh)")
      .requiredOption(...EVENT)
      .option("--correct", "replace figures that are recorded already"),
  ).action(settle);

  subcommand("show", "Give the season so far, and write its page and its calendar.")
    .option("--json", "print JSON, with every consumer and event")
    .action(show);
}

const lines = (...sentences: string[]): string => sentences.map(printable).join("\n");

function tell(change: Change): void {
  if (change === "repeated") console.error("This was recorded already, so nothing has changed.");
  if (change === "corrected") console.error("The correction is recorded.");
}

async function start(folder: string, flags: StartSeasonOptions): Promise<void> {
  const { startSeason } = await import("../shared/season/start.ts");
  const { settingsSentence } = await import("../shared/season/words.ts");
  const season = await startSeason(folder, { ...flags, setIn: "command" });
  const source = `${season.run ? `, from the run ${season.run}` : ""}${season.synthetic ? " (synthetic inputs)" : ""}`;
  console.log(
    lines(
      `${folder} holds a season of ${counted(season.consumers, "consumer")}${source}.`,
      settingsSentence(season.settings),
    ),
  );
  if (season.repeated) tell("repeated");
}

async function dispatch(folder: string, flags: DispatchSeasonOptions & { json?: boolean }): Promise<void> {
  const { dispatchSeason } = await import("../shared/season/dispatch.ts");
  const { unsettledSentence } = await import("../shared/season/words.ts");
  const { printWhole } = await import("./common/print-whole.ts");
  // These two describe the record as it is now, and the list must read the same whenever it is asked for.
  const { change, unsettled, ...list } = await dispatchSeason(folder, { ...flags, setIn: "command" });
  await printWhole(listText(list, flags.json), "The event is recorded: repeat the command to print the same list.");
  if (list.amended) console.error("The list is as it went out, before the event was corrected.");
  else explain(list, list.requested, flags.demand);
  if (list.heldOut > 0) console.error(`The holdout leaves out ${counted(list.heldOut, "consumer")}.`);
  if (unsettled.length > 0) console.error(lines(unsettledSentence(unsettled)));
  tell(change);
}

async function settle(folder: string, deliveries: string, flags: SettleSeasonOptions): Promise<void> {
  const { settleSeason } = await import("../shared/season/settle.ts");
  const result = await settleSeason(folder, deliveries, { ...flags, setIn: "command" });
  const { event, settled, delivered, requested, unsettled } = result;
  const label = result.synthetic ? " (synthetic inputs)" : "";
  console.log(
    lines(
      `Event ${event}${label}: ${counted(settled, "consumer")} delivered ${rounded(delivered)} of the ${rounded(requested)} kWh requested.`,
      unsettled > 0
        ? `Not yet settled, and so counted as delivered in full: ${counted(unsettled, "consumer")}.`
        : "It is wholly settled.",
    ),
  );
  tell(result.change);
}

async function show(folder: string, flags: { json?: boolean }): Promise<void> {
  const { showSeason } = await import("../shared/season/show.ts");
  const words = await import("../shared/season/words.ts");
  const { files, ...summary } = await showSeason(folder);
  if (flags.json) return console.log(JSON.stringify(summary, null, 2));

  const label = summary.synthetic ? " (synthetic inputs)" : "";
  const unsettled = summary.unsettled.length > 0 ? [words.unsettledSentence(summary.unsettled)] : [];
  const paragraphs = [
    lines(
      `A season of ${counted(summary.consumers.length, "consumer")}${label}.`,
      words.settingsSentence(summary.settings),
    ),
  ];
  if (summary.events.length === 0) paragraphs.push(words.deliverySentence(summary));
  else {
    paragraphs.push(
      lines(words.deliverySentence(summary), words.moneySentence(summary), ...unsettled),
      [lines(words.fairnessSentence(summary)), ...columns(words.groupTable(summary))].join("\n"),
      lines(words.stoppedSentence(summary), words.capSentence(summary), ...words.availabilitySentences(summary)),
    );
  }
  const written = [
    files.page && `Page:     ${files.page}`,
    files.calendar && `Calendar: ${files.calendar}, for "fairvpp estimate --events"`,
  ];
  console.log([...paragraphs, written.filter(Boolean).join("\n")].join("\n\n"));
}

function columns({ header, rows }: { header: string[]; rows: string[][] }): string[] {
  if (rows.length === 0) return [];
  const width = Math.max(...[header, ...rows].map(([name]) => name.length));
  return [header, ...rows].map(
    ([name, ...parts]) => `  ${printable(name).padEnd(width)}${parts.map((part) => part.padStart(11)).join("")}`,
  );
}
