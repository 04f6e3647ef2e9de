import { gzipSync } from "node:zlib";
import { range } from "d3-array";
import { randomStream } from "../simulate/random.ts";
import { toLabelledCsv } from "../tables/write-csv.ts";
import { simulatedMeterCsv } from "./simulated-meter.ts";

/** The synthetic raw files that `docs/your-data.md` works through, by name. */
export function practiceFiles(): Record<string, Uint8Array | string> {
  const random = randomStream("practice");
  const spelt = (hour: number): string =>
    new Date(Date.UTC(2021, 1, 1, hour)).toISOString().replace(/(....)-(..)-(..)T(.....).*/, "$3.$2.$1 $4");

  let cold = 0;
  const february = range(28 * 24).map((hour) => {
    cold = 0.98 * cold + 0.2 * random.normal();
    const strain = cold + Math.sin((Math.PI * (hour % 24)) / 24);
    return {
      interval: `${spelt(hour)} - ${spelt(hour + 1)}`,
      price: (45 * Math.exp(0.3 * strain + 0.15 * random.normal())).toFixed(2),
      // Real exports have gaps too.
      load: hour === 250 || hour === 251 ? "N/A" : Math.round(5500 + 500 * strain),
    };
  });

  return {
    "meter.csv.gz": gzipSync(simulatedMeterCsv(60, { days: 112, eta: 6, noise: 0.1, priceEvery: "hour", called: 0.8 })),
    "price.csv": toLabelledCsv(
      ["MTU (CET/CEST)", "Day-ahead Price [EUR/MWh]"],
      february.map((hour) => [hour.interval, hour.price]),
      true,
    ),
    "load.csv": toLabelledCsv(
      ["Time (CET/CEST)", "Actual Total Load [MW]"],
      february.map((hour) => [hour.interval, hour.load]),
      true,
    ),
  };
}
