import { cpSync, existsSync, mkdirSync, readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { InputError, RunError } from "../../shared/model/errors.ts";
import { readRecord } from "../../shared/season/record.ts";
import { standingAfter } from "../../shared/season/replay.ts";
import { openSeason } from "../../shared/season/season.ts";
import { showSeason } from "../../shared/season/show.ts";
import { scratch } from "../support/command.ts";
import { energies, operator, started } from "./operator.ts";

/** `step` runs before every call that changes the disk, and in the middle of every write. */
const disk = vi.hoisted(() => ({ step: undefined }));

vi.mock("node:fs/promises", async (original) => {
  const fs = await original();
  const watched =
    (name) =>
    async (...args) => {
      await disk.step?.(name);
      return fs[name](...args);
    };
  const writeFile = async (file, content) => {
    if (content.length === undefined) return watched("writeFile")(file, content);
    await watched("writeFile")(file, content.slice(0, 20));
    await watched("writeFile")(file, content.slice(20));
  };
  // Waiting for the disk is most of these tests' time, and only a power cut would show its absence.
  const open = async (...args) =>
    Object.assign(await watched("open")(...args), { sync: async () => {}, datasync: async () => {} });
  return {
    ...fs,
    open,
    ...Object.fromEntries(["mkdir", "rename", "rm"].map((name) => [name, watched(name)])),
    writeFile,
  };
});

afterEach(() => {
  disk.step = undefined;
});

const fillDisk = (name) => {
  if (name !== "rm") throw Object.assign(new Error("no space"), { code: "ENOSPC" });
};

const STEPS = {
  start: (season) => season.start(),
  "the first dispatch": (season) => season.dispatch("one"),
  "a later dispatch": (season) => season.dispatch("two"),
  "a late settlement": (season) => season.settle("one", { a: 1, b: 2 }),
  "a correction": (season) => season.dispatch("two", { demand: 7, correct: true }),
};

function copyOf(folder) {
  const copy = join(scratch(), "season");
  if (existsSync(folder)) cpSync(folder, copy, { recursive: true });
  return copy;
}

/** The season so far, the length of its record, and the standing that the next dispatch would start from. */
async function outcomeOf({ folder, summary, record }) {
  const season = await openSeason(folder);
  return [await summary(), Object.keys(record()).sort(), await standingAfter(season, readRecord(season).events)];
}

describe.each(Object.keys(STEPS))("%s", (name) => {
  async function upToIt() {
    const season = operator();
    for (const earlier of Object.values(STEPS).slice(0, Object.keys(STEPS).indexOf(name))) await earlier(season);
    const undisturbed = operator(copyOf(season.folder));
    await STEPS[name](undisturbed);
    return { season, expected: await outcomeOf(undisturbed) };
  }

  it("killed at any point, and repeated, counts once", async () => {
    const { season, expected } = await upToIt();
    // A kill leaves the folder as it is at that moment.
    const leftovers = [];
    disk.step = () => leftovers.push(copyOf(season.folder));
    await STEPS[name](season);
    disk.step = undefined;
    const repeats = new Set();
    for (const folder of leftovers) {
      const { change, repeated } = await STEPS[name](operator(folder));
      repeats.add(repeated ?? change === "repeated");
      expect(await outcomeOf(operator(folder))).toEqual(expected);
    }
    expect([...repeats]).toEqual([false, true]);
  });

  it("on a disk that fills at any point, is recorded whole or fails leaving nothing", async () => {
    const { season, expected } = await upToIt();
    const before = existsSync(season.folder) ? season.record() : {};
    let room = 0;
    for (let failed = true; failed; room++) {
      const trial = operator(copyOf(season.folder));
      let calls = 0;
      disk.step = (call) => calls++ >= room && fillDisk(call);
      const result = await STEPS[name](trial).catch((error) => error);
      disk.step = undefined;
      failed = result instanceof Error;
      if (failed) {
        expect(result).toBeInstanceOf(RunError);
        expect(result.message).toContain("the disk is full");
        mkdirSync(trial.folder, { recursive: true });
        expect(trial.record()).toEqual(before);
        expect(readdirSync(trial.folder, { recursive: true }).join()).not.toContain(".tmp");
        await STEPS[name](trial);
      }
      expect(await outcomeOf(trial)).toEqual(expected);
    }
    expect(room).toBeGreaterThan(8);
  });
});

describe("commands at once", () => {
  it("record each event once, each from the state that the one before left", async () => {
    const [season, inTurn] = [await started(), await started()];
    const demands = { p: 11, q: 22, r: 33, s: 5 };
    const lists = await Promise.all([..."pqrspqrs"].map((event) => season.dispatch(event, { demand: demands[event] })));
    expect(lists.filter(({ change }) => change === "recorded")).toHaveLength(4);
    for (const { event } of (await season.summary()).events) {
      const expected = energies(await inTurn.dispatch(event, { demand: demands[event] }));
      expect(lists.filter((list) => list.event === event).map(energies)).toEqual([expected, expected]);
    }
    expect(await season.summary()).toEqual(await inTurn.summary());
  });

  it("let a dispatch see a settlement that overtook it", async () => {
    const [season, inTurn] = [await started(), await started()];
    for (const each of [season, inTurn]) await each.dispatch("one");
    await inTurn.settle("one", { a: 0 });
    disk.step = async () => {
      disk.step = undefined;
      await season.settle("one", { a: 0 });
    };
    expect(await season.dispatch("two", { demand: 99 })).toEqual(await inTurn.dispatch("two", { demand: 99 }));
  });

  it("that contradict each other leave one, and refuse the other", async () => {
    const season = operator();
    for (const rival of [
      (n) => season.start({ eta: n }),
      (n) => season.dispatch("one", { price: n }),
      (n) => season.settle("one", { a: n }),
    ]) {
      const results = await Promise.allSettled([rival(3), rival(4)]);
      expect(results.flatMap(({ reason }) => reason ?? [])).toEqual([expect.any(InputError)]);
    }
    expect(readdirSync(join(season.folder, "record"))).toEqual(["000001", "000002"]);
  });
});

it("clears away what a killed command left, but not what a running one is writing", async () => {
  const season = await started();
  const [old, fresh] = [1, 2].map((process) => join(season.folder, `entry.fairvpp-${process}-0123abcd.tmp`));
  for (const folder of [old, fresh]) mkdirSync(folder);
  utimesSync(old, 0, 0);
  await season.dispatch("one");
  expect([old, fresh].map(existsSync)).toEqual([false, true]);
});

it("shows the season on a full disk, and says what it could not write", async () => {
  const season = await started();
  await season.dispatch("one", { time: "2025-01-15T17:00" });
  disk.step = fillDisk;
  expect(await showSeason(season.folder, season)).toMatchObject({ demand: 20, files: { page: null, calendar: null } });
  expect(season.warnings.join()).toMatch(/season\.html: the disk is full.*events\.csv/);
});
