import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { built } from "../support/layouts.ts";
import { root } from "../support/needs.ts";
import { records } from "../support/tables.ts";

/** A case's arguments as the library takes them. */
function parsed(folder, args) {
  const [paths, options] = [[], {}];
  for (let at = 0; at < args.length; at++) {
    const key = args[at].startsWith("--") && args[at].slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    if (key) options[key] = ["price", "load"].includes(key) ? join(folder, args[++at]) : args[++at];
    else paths.push(join(folder, args[at]));
  }
  return { paths, options };
}

describe.each(["market", "meter"])("%s", (command) => {
  const cases = join(root, "test/fixtures/layouts", command);

  it.each(readdirSync(cases))("reads %s", async (name) => {
    const read = (file) => readFileSync(join(cases, name, file), "utf8");
    const { paths, options } = parsed(join(cases, name), JSON.parse(read("case.json")).args);
    const { rows } = await built(command, paths, options);

    const expected = records(read("expected.csv")).map((row) =>
      Object.fromEntries(
        Object.entries(row).map(([key, text]) => [
          key,
          ["id", "time"].includes(key) ? text : expect.closeTo(Number(text), 5),
        ]),
      ),
    );
    const numbers = rows.map(({ id, time, kwh, price, load }) =>
      command === "meter" ? { id, time, kwh: Number(kwh) } : { time, price: Number(price), load: Number(load) },
    );
    expect(numbers).toEqual(expected);
  });
});
