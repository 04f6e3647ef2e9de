/** A policy of the user's own, and the checks that keep it within the model. */

import { TERMS } from "../kernel/instance.ts";
import { type LoadedKernel, scaleRho } from "../kernel/kernel.ts";
import type { Solver } from "../kernel/solver.ts";
import { InputError, messageOf } from "../model/errors.ts";
import { printable, shortened } from "../text/words.ts";
import { POLICY_NAMES, USERS_OWN } from "./list.ts";
import type { Briefing, PolicyDefinition } from "./policy.ts";

/** Columns run from the cheapest consumer to the dearest. Changing them changes nothing in the simulation. */
export interface PluginEvent {
  /** Counted from 0. */
  index: number;
  /** Money per kWh, with any penalty for a shortfall added. */
  price: number;
  /** The required energy in kWh. */
  demand: number;
  /** The kWh that each consumer can give. */
  available: Float64Array;
  /** Each consumer's engagement, as the operator reckons it. */
  state: Float64Array;
  /** The sum of each consumer's shares so far. */
  served: Float64Array;
  /** The coming events that are known: `lookahead` of them, or as many as are left. */
  ahead: { price: number; demand: number }[];
}

export interface PluginSetup {
  /** `rho` is after the scenario's scale. */
  fleet: { cost: Float64Array; capacity: Float64Array; rho: Float64Array };
  alpha: number;
  eta: number;
}

export interface Plugin {
  name: string;
  /** Called once for each trajectory. The function that it returns fills `energy`, which starts at 0, with kWh. */
  create(setup: PluginSetup): (event: PluginEvent, energy: Float64Array) => void;
}

/** Names reach file names, tables and flags. */
export const PLUGIN_NAME = /^[A-Za-z][\w-]{0,31}$/;
/** What adding up in another order may overshoot by, as a part of the limit. */
const TOLERANCE = 1e-9;

/** A user's policy threw, or dispatched what it may not. */
export class PolicyBreach extends InputError {
  private readonly worded: (consumer: string) => string;
  private readonly rank: number;

  constructor(worded: (consumer: string) => string, rank = 0) {
    super(worded(`number ${rank} in merit order`));
    this.worded = worded;
    this.rank = rank;
  }

  /** The same error, with the consumer's id from `ids` in merit order. */
  naming(ids: readonly string[]): InputError {
    return new InputError(this.worded(printable(JSON.stringify(shortened(ids[this.rank], 60)))));
  }
}

export function checkedPlugin(value: unknown, where: string): Plugin {
  const { name, create } = (value ?? {}) as Partial<Plugin>;
  if (typeof name !== "string" || typeof create !== "function") {
    throw new InputError(
      `${where} is not a policy. Its default export must be { name, create(setup) }: see docs/policies.md.`,
    );
  }
  if (!PLUGIN_NAME.test(name)) {
    throw new InputError(
      `${where}: a policy's name must be a letter, then up to 31 letters, digits, hyphens and underscores.`,
    );
  }
  if (POLICY_NAMES.some((taken) => taken === name.toLowerCase())) {
    throw new InputError(`${where}: "${name}" is a built-in policy. Choose another name.`);
  }
  return value as Plugin;
}

/** Turns kWh into shares, or throws. `at` begins the message. */
function accept(
  { columns: { capacity, available, share } }: LoadedKernel,
  energy: Float64Array,
  demand: number,
  at: () => string,
): void {
  let total = 0;
  for (let rank = 0; rank < share.length; rank++) {
    const kwh = energy[rank];
    const most = available[rank] * capacity[rank];
    const margin = TOLERANCE * capacity[rank];
    if (!(kwh >= -margin && kwh <= most + margin)) {
      throw new PolicyBreach(
        (consumer) => `${at()} gave consumer ${consumer} ${kwh} kWh. It must be from 0 to the ${most} kWh available.`,
        rank,
      );
    }
    total += kwh;
    if (total > demand * (1 + TOLERANCE) + margin) {
      throw new PolicyBreach(
        (consumer) =>
          `${at()} passed the required ${demand} kWh at consumer ${consumer}, with ${total} kWh so far. Dispatch no more than is required.`,
        rank,
      );
    }
    share[rank] = kwh >= most ? available[rank] : Math.max(0, kwh / capacity[rank]);
  }
}

function pluginSolver(plugin: Plugin, kernel: LoadedKernel, briefing: Briefing): Solver {
  const { fleet, alpha, eta, rhoScale, path, lookahead } = briefing;
  const { columns } = kernel;
  const named = `The policy "${plugin.name}" at α = ${alpha}`;
  const attempt = <Result>(when: () => string, call: () => Result): Result => {
    let result: Result;
    try {
      result = call();
    } catch (error) {
      throw new PolicyBreach(() => `${when()} threw: ${printable(shortened(messageOf(error), 300))}`);
    }
    if (!(result instanceof Promise)) return result;
    result.catch(() => undefined);
    throw new PolicyBreach(() => `${when()} returned a promise. A policy must not be async.`);
  };
  const copy = { cost: fleet.cost.slice(), capacity: fleet.capacity.slice(), rho: scaleRho(fleet.rho, rhoScale) };
  const decide = attempt(
    () => `${named}, in create,`,
    () => plugin.create({ fleet: copy, alpha, eta }),
  );
  if (typeof decide !== "function")
    throw new PolicyBreach(() => `${named}: create must return a function (event, energy).`);

  const [available, state, served, energy] = Array.from({ length: 4 }, () => new Float64Array(fleet.cost.length));
  let step = 0;
  return {
    solve(price, demand, order): void {
      kernel.solve(price, demand, order);
      for (let rank = 0; rank < available.length; rank++)
        available[rank] = columns.available[rank] * columns.capacity[rank];
      state.set(kernel.terms[TERMS.mistaken] ? columns.assumedState : columns.state);
      served.set(columns.served);
      energy.fill(0);
      const index = briefing.index + step++;
      const ahead: PluginEvent["ahead"] = [];
      for (let event = step; event < Math.min(path.price.length, step + lookahead); event++) {
        ahead.push({ price: path.price[event], demand: path.demand[event] });
      }
      const at = (): string => `${named}, in event ${index},`;
      const returned: unknown = attempt(at, () =>
        decide({ index, price, demand, available, state, served, ahead }, energy),
      );
      if (returned !== energy && (Array.isArray(returned) || ArrayBuffer.isView(returned))) {
        throw new PolicyBreach(() => `${at()} returned an array. Fill its second argument, energy, instead.`);
      }
      accept(kernel, energy, demand, at);
      kernel.overrule();
    },
    dispose(): void {},
  };
}

export function pluginPolicy(plugin: Plugin): PolicyDefinition {
  return { ...USERS_OWN, name: plugin.name, begin: (kernel, briefing) => pluginSolver(plugin, kernel, briefing) };
}
