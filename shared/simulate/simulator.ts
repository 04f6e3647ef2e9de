import type { Conditions } from "../kernel/contract.ts";
import { type LoadedKernel, withKernel } from "../kernel/kernel.ts";
import type { SolverFactory } from "../kernel/solver.ts";
import type { FleetNumbers, Market, Path, Rules, Scenario, Strategy, World } from "../model/types.ts";
import { BENCHMARK, policyNamed, repeatsBenchmark } from "../policies/list.ts";
import { type Plugin, pluginPolicy } from "../policies/plugin.ts";
import type { Briefing, PolicyDefinition } from "../policies/policy.ts";
import { runTrajectory, type Trajectory, type TrajectoryOptions, withPenalty } from "./trajectory.ts";

/** A fleet, the market that it serves, and the rules that it does so by. */
export interface Programme extends Rules {
  /** In merit order. */
  fleet: FleetNumbers;
  record: Market;
  /** How many coming events the operator knows. */
  lookahead?: number;
  plugins?: readonly Plugin[];
  /** Decides in place of the kernel for the policies that are linear programs: the paper's three. */
  makeSolver?: SolverFactory;
}

export interface Simulator {
  /** The cell's scenario and the programme's fatigue are what the operator assumes. `world` is what is so. */
  run(
    path: Path,
    cell: Strategy & Scenario,
    options?: { world?: World } & Omit<TrajectoryOptions, "makeSolver">,
  ): Trajectory;
  /** Live views, for `onEvent`. */
  readonly columns: LoadedKernel["columns"];
}

export function rulesOf({ seasonCap, shortfallPenalty, fatigue, fatigueRate }: Rules): Rules {
  return { seasonCap, shortfallPenalty, fatigue, fatigueRate };
}

export function policyOf({ plugins }: Programme, strategy: Strategy): PolicyDefinition {
  if (repeatsBenchmark(strategy)) return policyNamed(BENCHMARK);
  const plugin = plugins?.find(({ name }) => name === strategy.policy);
  if (plugin) return pluginPolicy(plugin);
  if (repeatsBenchmark({ ...strategy, alpha: 0 })) return policyNamed(strategy.policy);
  throw new Error(`The policy "${strategy.policy}" was not loaded.`);
}

export function briefingOf(
  programme: Programme,
  { alpha, rhoScale, eta }: Strategy & Scenario,
  path: Market,
): Briefing {
  const { fleet, record, lookahead = 0, shortfallPenalty } = programme;
  return {
    ...rulesOf(programme),
    fleet,
    alpha,
    rhoScale,
    eta,
    record,
    path: withPenalty(path, shortfallPenalty),
    lookahead,
    index: 0,
    periods: path.price.length,
  };
}

const scaled = (values: Float64Array, factor = 1): Float64Array =>
  factor === 1 ? values : values.map((value) => value * factor);

function eventsIn<Events extends Market>(world: World, events: Events): Events {
  return {
    ...events,
    price: scaled(events.price, world.priceFactor),
    demand: scaled(events.demand, world.demandFactor),
  };
}

function programmeIn(world: World, programme: Programme): Programme {
  const { fleet, record } = programme;
  const [cost, capacity] = [scaled(fleet.cost, world.costFactor), scaled(fleet.capacity, world.capacityFactor)];
  return { ...programme, fleet: { ...fleet, cost, capacity }, record: eventsIn(world, record) };
}

const FACTORS = ["costFactor", "capacityFactor", "priceFactor", "demandFactor"] as const;

/** Lends a simulator for the length of a synchronous call. The fleet is loaded once, and again only for another world. */
export function withSimulator<Result>(given: Programme, use: (simulator: Simulator) => Result): Result {
  return withKernel(given.fleet, (kernel) => {
    let loaded: World = {};
    let programme = given;

    const run: Simulator["run"] = (events, cell, { world = {}, ...watchers } = {}) => {
      if (FACTORS.some((factor) => world[factor] !== loaded[factor])) {
        loaded = { ...world };
        programme = programmeIn(world, given);
        kernel.load(programme.fleet);
      }
      const path = eventsIn(world, events);
      const policy = policyOf(programme, cell);
      const assumed = { rhoScale: cell.rhoScale, eta: cell.eta, fatigue: programme.fatigue };
      const { rhoScale = assumed.rhoScale, eta = assumed.eta, fatigue = assumed.fatigue } = world;
      const isMistaken = rhoScale !== assumed.rhoScale || eta !== assumed.eta || fatigue !== assumed.fatigue;
      const conditions: Conditions = { ...rulesOf(programme), rhoScale, eta, fatigue };
      if (isMistaken && policy.begin) conditions.assumed = assumed;

      const own = policy.begin?.(kernel, briefingOf(programme, cell, path));
      const isLinear = policy.boundsSpread || policy.name === BENCHMARK;
      const makeSolver = own ? () => own : isLinear ? programme.makeSolver : undefined;
      const strategy = { policy: policy.name, alpha: cell.alpha, lambda: cell.lambda };
      return runTrajectory(kernel, path, { ...strategy, ...conditions }, { makeSolver, ...watchers });
    };
    return use({ run, columns: kernel.columns });
  });
}
