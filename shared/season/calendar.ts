import { toLabelledCsv } from "../tables/write-csv.ts";
import { listOf, type RecordedEvent } from "./record.ts";
import { inFileOrder, type Season } from "./season.ts";
import { endOf } from "./times.ts";

const COLUMNS = ["start", "end", "id", "price", "requested"];

/**
 * Who was called when, as `estimate --events` reads it, an event at a time. The price is the consumer's own cost, since
 * that is what it is paid, and it never sees the market's.
 */
export async function* calendarCsv(season: Season, events: RecordedEvent[]): AsyncGenerator<string> {
  const { fleet, settings, synthetic } = season;
  const header = toLabelledCsv(COLUMNS, [], synthetic);
  const ranks = inFileOrder(season, (rank) => rank);
  yield header;
  for (const event of events) {
    const start = event.dispatch.time;
    if (start === null) continue;
    const end = endOf(start, settings.hours);
    const { energy } = await listOf(season, event, "energy");
    const rows = ranks
      .filter((rank) => energy[rank] > 0)
      .map((rank) => [start, end, fleet.id[rank], fleet.cost[rank], energy[rank] / settings.hours]);
    yield toLabelledCsv(COLUMNS, rows, synthetic).slice(header.length);
  }
}
