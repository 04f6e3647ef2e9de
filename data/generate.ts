/** Writes the synthetic example: `npm run example`. A folder may be given to write it elsewhere. */

import { join } from "node:path";
import { writeAtomically } from "../shared/stores/atomic.ts";
import { toLabelledCsv } from "../shared/tables/write-csv.ts";
import { syntheticFleet, syntheticMarket } from "./synthetic.ts";

const folder = process.argv[2] ?? import.meta.dirname;
const { id, cost, capacity, rho } = syntheticFleet(257);
const { price, demand } = syntheticMarket();

const consumers = id.map((name, i) => [name, cost[i], capacity[i], rho[i]]);
await writeAtomically(join(folder, "fleet.csv"), toLabelledCsv(["id", "cost", "capacity", "rho"], consumers, true));
const events = Array.from(price, (value, event) => [value, demand[event]]);
await writeAtomically(join(folder, "market.csv"), toLabelledCsv(["price", "demand"], events, true));
