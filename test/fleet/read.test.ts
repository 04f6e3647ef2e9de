import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { readFleet } from "../../shared/fleet/read.ts";
import { InputError } from "../../shared/model/errors.ts";
import { LIMITS } from "../../shared/model/limits.ts";
import { decodeText } from "../../shared/tables/text.ts";
import { scratch } from "../support/command.ts";
import { file, listening, workbook, writeParquet } from "../support/tables.ts";

const HEADER = "id,cost,capacity,rho";
const CLEAN = `${HEADER}\nBjørn €,-1.5,1234.5,0.57\n007,0,2.744,1\n`;
const ROWS = [HEADER.split(","), ["Bjørn €", -1.5, 1234.5, 0.57], ["007", 0, 2.744, 1]];
const FLEET = {
  id: ["Bjørn €", "007"],
  cost: Float64Array.of(-1.5, 0),
  capacity: Float64Array.of(1234.5, 2.744),
  rho: Float64Array.of(0.57, 1),
  synthetic: false,
};
const read = async (content, options = {}) => ({
  ...(await readFleet(file(content), listening(options))),
  money: undefined,
});
const eachLine = (change) => CLEAN.trim().split("\n").map(change);

describe("a fleet is the same", () => {
  it.each(
    Object.entries({
      "when clean": CLEAN,
      "with a byte-order mark": `\uFEFF${CLEAN}`,
      "in UTF-16 with tabs": iconv.encode(CLEAN.replaceAll(",", "\t"), "utf16le", { addBOM: true }),
      "in big-endian UTF-16 without a mark": iconv.encode(CLEAN, "utf16be"),
      "in Windows-1252": iconv.encode(CLEAN, "windows-1252"),
      "when gzipped": gzipSync(CLEAN),
      "when zipped on a Mac": zipSync({ "fleet.csv": Buffer.from(CLEAN), "__MACOSX/._fleet.csv": Buffer.from("x") }),
      "with ids guarded as formulas": CLEAN.replace("007", '="007"'),
      "with mixed line ends and none at the end": CLEAN.replace("\n", "\r\n").replace("0.57\n", "0.57\r").trim(),
      "with semicolons and decimal commas": CLEAN.replaceAll(",", ";").replaceAll(".", ","),
      "with thousands points": CLEAN.replaceAll(",", ";").replaceAll(".", ",").replace("1234", "1.234"),
      "with thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
      "with spaces around cells, quoted or not": CLEAN.replaceAll(",", " , ").replace("1234.5", '"1,234.5"'),
      "with headers in any case, with units": CLEAN.replace(HEADER, " ID ,Cost (NOK/kWh),capacity_kWh,ρ"),
      "with a row of units": CLEAN.replace("\n", "\n,EUR/kWh,[kWh],-\n"),
      "under a title and export details": `Fleet, by cost\nid,42\n\n${CLEAN}`,
      "under Excel's separator line": `sep=|\n${CLEAN.replaceAll(",", "|")}`,
      "with empty rows and comments": `# id, cost\n${CLEAN.replace("0.57\n", "0.57\n \n,,,\n# moved\n")},,,\n`,
      "with a separator ending each line": eachLine((line) => `${line},`),
      "with each line wrapped in quotes": eachLine((line) => `"${line.replace("007", '""007""')}"`),
      "with an index column and columns reversed": eachLine((line, row) =>
        [row || "", ...line.split(",").reverse()].join(),
      ),
      "when two files were joined": CLEAN.replace("0.57\n", `0.57\n\uFEFF${HEADER}\n`),
      "above a footnote": `${CLEAN}\nSource: our contracts,,,\n`,
      "above a row of totals": `${CLEAN}Total,-1.5,1237.244,\n`,
    }),
  )("%s", async (_, content) => {
    expect(await read(content)).toEqual(FLEET);
  });

  it("in a workbook, on whichever sheet has its columns", async () => {
    expect(await read(await workbook({ Notes: [["Made", "today"]], Data: [["My fleet"], [], ...ROWS] }))).toEqual(
      FLEET,
    );
  });

  it("in a workbook that has each line in column A", async () => {
    expect(await read(await workbook({ Sheet1: eachLine((line) => [line]) }))).toEqual(FLEET);
  });

  it.each(["snappy", "zstd", "gzip", "uncompressed"])("in %s Parquet with decimals and floats", async (codec) => {
    const path = join(scratch(), "fleet.parquet");
    const values = "(VALUES ('Bjørn €', -1.5, 1234.5, 0.57), ('007', 0, 2.744, 1)) AS t(id, cost, capacity, rho)";
    await writeParquet(
      path,
      `SELECT id, cost::DOUBLE AS cost, capacity, rho::FLOAT AS rho FROM ${values}`,
      `, COMPRESSION ${codec}`,
    );
    expect(await read(readFileSync(path))).toEqual(FLEET);
  });

  it("wherever the pieces of a long file happen to end", async () => {
    const ids = Array.from({ length: 30_000 }, (_, row) => `ø,"${row}\nx`);
    const text = [HEADER, ...ids.map((id) => `"${id.replace('"', '""')}",1,2,0.5`)].join("\r\n");
    expect((await read(text)).id).toEqual(ids);
    expect((await read(iconv.encode(text, "utf16le", { addBOM: true }))).id).toEqual(ids);
    await expect(read(`${text}\r\nlast,x,2,0.5`)).rejects.toThrow("row 30002,");
  });
});

describe("an ambiguous file", () => {
  const AMBIGUOUS = "id;cost;capacity;rho\na;3;1,234;1\n";

  it("names the option as a study or a command spells it", async () => {
    await expect(read(AMBIGUOUS)).rejects.toThrow(
      /row 2, column "capacity".*1234 \(decimal: "\." in the study\) or 1\.234/,
    );
    await expect(read(AMBIGUOUS, { setIn: "command" })).rejects.toThrow('--decimal ","');
  });

  it("is settled by that option, which never overrules what a file shows", async () => {
    expect((await read(AMBIGUOUS, { decimal: "," })).capacity[0]).toBe(1.234);
    expect((await read(AMBIGUOUS, { decimal: "." })).capacity[0]).toBe(1234);
    expect((await read(AMBIGUOUS.replace(";1\n", ";0,5\n"), { decimal: "." })).capacity[0]).toBe(1.234);
  });

  it("is not one that has commas between cells and a point in a number", async () => {
    expect((await read([HEADER, "a,3,1.234,1"])).capacity[0]).toBe(1.234);
  });

  it("in another script asks for its code page, and is read with it", async () => {
    const bytes = iconv.encode(`${HEADER}\nИванов,1,2,1\n`, "windows-1251");
    await expect(read(bytes)).rejects.toThrow('encoding: "windows-1251"');
    expect((await read(bytes, { encoding: "cp1251" })).id).toEqual(["Иванов"]);
    await expect(read(bytes, { encoding: "klingon" })).rejects.toThrow('Unknown encoding "klingon"');
  });

  it("says so when it takes a code page to be Western", async () => {
    const options = listening();
    await readFleet(file(iconv.encode(CLEAN, "windows-1252")), options);
    expect(options.warnings).toEqual([expect.stringMatching(/Windows-1252.*"Bjørn"/)]);
  });

  it("with two likely sheets asks for one", async () => {
    const bytes = await workbook({ Old: [ROWS[0], ROWS[1]], New: ROWS });
    await expect(read(bytes)).rejects.toThrow('sheet: "Old"');
    expect(await read(bytes, { sheet: "new" })).toEqual(FLEET);
    await expect(read(bytes, { sheet: "Newer" })).rejects.toThrow('Name one of "Old", "New"');
  });
});

describe("a fleet is refused with", () => {
  it.each([
    ["nothing in it", " \n", "the file is empty"],
    ["no rows", HEADER, "no rows below the header"],
    ["a misspelt column", ["id,cost,capcity,rho", "a,1,2,1"], 'no column "capacity". Did you mean "capcity"?'],
    ["a doubled column", [`${HEADER},cost`, "a,1,2,1,3"], 'could each be "cost"'],
    ["a column in MWh", ["id,cost,capacity [MWh],rho", "a,1,2,1"], "another unit"],
    ["a row of units in MWh", [HEADER, ",EUR/MWh,kWh,", "a,1,2,1"], "another unit"],
    ["a word for a number", [HEADER, "a,1,2,1", "", "b,0x10,2,1"], 'row 4, column "cost": "0x10" is not a number'],
    ["a missing value", [HEADER, "a,1,NA,1"], "the value is missing"],
    ["a row cut short", [HEADER, "a,1,2,1", "b,1"], 'row 3, column "capacity"'],
    ["unquoted decimal commas", [HEADER, "a,1,5,2,1"], "5 cells under a header of 4"],
    ["both decimal marks in a column", ["id;cost;capacity;rho", "a;1.5;2;1", "b;1,5;2;1"], "decimal point"],
    ["an open quotation mark", [HEADER, "a,1,2,1", '"b,1,2,1', "c,1,2,1"], "row 3: a quotation mark"],
    ["a capacity of 0", [HEADER, "a,1,0,1"], "It must be above 0."],
    ["a rho of 0", [HEADER, "a,1,2,0"], "above 0 and at most 1"],
    ["a rho above 1", [HEADER, "a,1,2,57"], "above 0 and at most 1"],
    ["a huge number", [HEADER, "a,1e16,2,1"], "too large"],
    ["an empty id", [HEADER, " ,1,2,1"], "the id is empty"],
    ["a repeated id", [HEADER, "a,1,2,1", "a ,1,2,1"], 'row 3, column "id": "a" is also in row 2'],
    ["a web page's text", "<!DOCTYPE html><p>Log in", "not a table"],
    ["a picture's bytes", Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"), "not a table"],
    ["old Excel's format", Buffer.from("d0cf11e0a1b11ae1", "hex"), "old or password-protected"],
    ["a zip archive's bytes", "PK\x03\x04rest", "zip file is damaged"],
    [
      "two tables in a zip archive",
      zipSync({ "a.csv": Buffer.from(CLEAN), "b.csv": Buffer.from(CLEAN) }),
      "several files",
    ],
    ["segments", [`${HEADER},count`, "flats,1,2,1,400"], "stands for 400 consumers"],
    ["segments without ids", ["group,households,cost,capacity,rho", "flats,400,1,2,1"], "fairvpp fleet"],
    ["a negative cap", [`${HEADER},season_cap`, "a,1,2,1,-1"], "0 or more"],
    ["gzip cut short", gzipSync(CLEAN).subarray(0, 30), "cut short"],
    ["Parquet cut short", "PAR1\x15\x00 and no more", "cut short"],
  ])("%s", async (_, content, message) => {
    const error = await read(content).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
    expect(error.message).toMatch(/^table\.csv/);
  });

  it("too many consumers, before the rest is read", async () => {
    const text = `${HEADER}\n${"a,1,2,1\n".repeat(LIMITS.consumers + 50_000)}"never reached`;
    await expect(read(text)).rejects.toThrow("more than 1,000,000 consumers");
  });
});

it("keeps a consumer that is called Total", async () => {
  expect((await read([HEADER, "a,1,1,0.5", "b,2,1,0.4", "Total,7,2,0.3"])).id).toEqual(["a", "b", "Total"]);
});

it("carries the label of synthetic data", async () => {
  expect((await read([`${HEADER},Synthetic`, "a,1,2,1,", "b,1,2,1,TRUE"])).synthetic).toBe(true);
  expect((await read([`${HEADER},synthetic`, "a,1,2,1,no"])).synthetic).toBe(false);
});

it("decodes other text as it does tables, even one stray byte in UTF-8", () => {
  expect(decodeText(file(iconv.encode("a: €ø", "utf16le", { addBOM: true })))).toBe("a: €ø");
  expect(decodeText(file(Buffer.concat([Buffer.from("\uFEFFå: "), Buffer.from([0x80])])))).toBe("å: €");
});

describe("the decimal mark of 1.200 between semicolons", () => {
  const fleetWith = (name, cells) => [`${name};cost;capacity;rho`, ...cells.map((cell) => `${cell};5;1.200;1`)];

  it.each([
    ["ids", fleetWith("id", ["1.1", "1.2"])],
    ["a column that is not used", fleetWith("id;firmware", ["a;2.1", "b;2.4"])],
  ])("is not taken from %s", async (_, lines) => {
    expect([...(await read(lines, { decimal: "," })).capacity]).toEqual([1200, 1200]);
    await expect(read(lines)).rejects.toThrow("is ambiguous");
  });
});

it.each([
  ["sums and means in one row", ["Total,4,10,0.5"]],
  ["a row of each", ["Total,12,10,1.5", "Average,4,3.33,0.5"]],
  ["Excel's German label", ["Gesamtergebnis,12,10,1.5"]],
  ["its French one", ["Total général,12,10,1.5"]],
])("leaves out a footer with %s", async (_, footer) => {
  expect((await read([HEADER, "a,2,4,0.5", "b,3,4,0.6", "c,7,2,0.4", ...footer])).id).toEqual(["a", "b", "c"]);
});

it("warns of a last row that is called Total and is kept", async () => {
  const options = listening();
  await readFleet(file([HEADER, "a,1,1,0.5", "b,2,1,0.4", "Total,7,9,0.3"]), options);
  expect(options.warnings).toEqual([expect.stringContaining('row 4 is called "Total" but does not add up')]);
});

it.each([
  ["SANT", true],
  ["PRAWDA", true],
  ["FALSKT", false],
  ["", false],
])("takes synthetic = %j for %s", async (word, expected) => {
  expect((await read([`${HEADER},synthetic`, `a,1,1,1,${word}`])).synthetic).toBe(expected);
});

describe("optional columns", () => {
  it("give groups and caps, an empty cap being NaN", async () => {
    expect(await read([`${HEADER},Group,Season cap`, "a,1,1,1,rented,12.5", "b,1,1,1,owned,"])).toMatchObject({
      group: ["rented", "owned"],
      seasonCap: Float64Array.of(12.5, Number.NaN),
    });
  });

  it.each([
    ["a blank", ["a,1,1,1,x", "b,1,1,1,"], 'row 3, column "group" is empty'],
    ["51 values", Array.from({ length: 51 }, (_, row) => `${row},1,1,1,${row}`), "has 51 values"],
  ])("pass over a group with %s", async (_, rows, warning) => {
    const options = listening();
    expect(await readFleet(file([`${HEADER},group`, ...rows]), options)).not.toHaveProperty("group");
    expect(options.warnings).toEqual([expect.stringContaining(warning)]);
  });

  it("may count one consumer to a row", async () => {
    expect((await read([`${HEADER},count`, "a,1,1,1,1"])).id).toEqual(["a"]);
  });
});

it("keeps control characters out of its messages", async () => {
  const id = "a\u001b[2J\u009b\u202e";
  await expect(read([HEADER, `${id},1,1,1`, `${id},1,1,1`])).rejects.toThrow(/^[ -~\ufffd]+$/);
});

describe("a workbook with a cell far from its table", () => {
  async function withFarCell(cell) {
    const parts = unzipSync(await workbook({ Fleet: ROWS }));
    const sheet = "xl/worksheets/sheet1.xml";
    const xml = Buffer.from(parts[sheet]).toString().replace("</sheetData>", `<row r="1048576">${cell}</row>$&`);
    return zipSync({ ...parts, [sheet]: Buffer.from(xml) });
  }

  it("is refused if the cell has a value", async () => {
    await expect(read(await withFarCell('<c r="ZZ1048576"><v>1</v></c>'))).rejects.toThrow("as far as ZZ1048576");
  });

  it("is read if it is only formatted", async () => {
    expect(await read(await withFarCell('<c r="ZZ1048576" s="0"/>'))).toEqual(FLEET);
  });
});
