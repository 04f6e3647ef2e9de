import { execFile } from "node:child_process";
import { cp, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { buildFleet } from "../shared/fleet/build.ts";
import { dispatchSeason } from "../shared/season/dispatch.ts";
import { settleSeason } from "../shared/season/settle.ts";
import { startSeason } from "../shared/season/start.ts";
import { toCsv } from "../shared/tables/write-csv.ts";
import { formatCount } from "../shared/text/numbers.ts";
import { bestSeconds, type Finding } from "./measure.ts";
import { COMMAND, inScratchFolder } from "./study.ts";

const CONSUMERS = 100_000;
const EVENTS = 200;
const ROUNDS = 5;
/** Each event is settled so many events later, and for this part of the fleet, which keeps the history quick to make. */
const LATE = { events: 15, every: 100 };

const SEGMENTS = `group,count,cost,cost_sd,capacity,capacity_sd,rho,rho_sd\nhomes,${CONSUMERS},6,3,5,2,0.55,0.2\n`;
const eventAt = (index: number): { price: number; demand: number } => ({
  price: 20 + (index % 17),
  demand: CONSUMERS * (2 + (index % 7) / 2),
});

export function run(): Promise<Finding[]> {
  return inScratchFolder(async (folder) => {
    const at = (name: string): string => join(folder, name);
    await writeFile(at("segments.csv"), SEGMENTS);
    await buildFleet(at("segments.csv"), { out: at("fleet.csv") });
    await startSeason(at("long"), { fleet: at("fleet.csv"), alpha: 0.5, set: ["fatigue=0.2", "seasonCap=170"] });
    for (let round = 0; round < ROUNDS; round++) await cp(at("long"), at(`new-${round}`), { recursive: true });

    for (let index = 0; index < EVENTS; index++) {
      const { dispatch } = await dispatchSeason(at("long"), {
        event: String(index),
        ...eventAt(index),
        warn: () => undefined,
      });
      const rows = dispatch.filter((_, row) => row % LATE.every === 0).map(({ id, energy }) => [id, 0.9 * energy]);
      await writeFile(at(`${index}.csv`), toCsv(["id", "delivered"], rows));
      const due = index - LATE.events;
      if (due >= 0) await settleSeason(at("long"), at(`${due}.csv`), { event: String(due) });
    }

    const { price, demand } = eventAt(3);
    const command = (season: string, event: number): Promise<unknown> => {
      const flags = `--event ${event} --price ${price} --demand ${demand}`.split(" ");
      return promisify(execFile)(process.execPath, [COMMAND, "season", "dispatch", at(season), ...flags], {
        maxBuffer: 1e8,
      });
    };
    const next = { season: 0, event: EVENTS };
    const [first, later] = await bestSeconds(ROUNDS, [
      () => command(`new-${next.season++}`, 0),
      () => command("long", next.event++),
    ]);
    return [
      {
        what: `season: a dispatch after ${EVENTS} events against the first`,
        detail: `${later.toFixed(2)} s and ${first.toFixed(2)} s, for ${formatCount(CONSUMERS)} consumers`,
        value: later / first,
        unit: "×",
        target: { atMost: 2 },
      },
    ];
  });
}
